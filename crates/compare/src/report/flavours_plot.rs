//! The valence and every flavour: on the left each bin's ratio, on the right what a pass takes.

use super::legend::{Key, LINE, Title};
use super::strip::{self, ACROSS, Series, Shown, Strip, WIDTH};
use crate::plot::{self, HPos};
use crate::verdict::Judged;
use crate::{Comparison, Error};
use model::Observable;
use std::ops::Range;

const LEFT: Range<i32> = ACROSS.start..1280;
const RIGHT: Range<i32> = 1560..ACROSS.end;
const STRIP: i32 = 300;

pub(super) fn draw(comparison: &Comparison) -> Result<Vec<u8>, Error> {
    let judgement = &comparison.judgement;
    let (series, scales) = Series::chosen(judgement.rows.iter().filter(|one| one.row.is_flavour()));
    let is_there =
        |judged: &Judged, flavour| judged.row.observable == flavour && !judged.row.is_zero();
    let flavours: Vec<Observable> = Observable::all(6)
        .filter(|&flavour| {
            series.iter().flat_map(|one| &one.rows).any(|row| is_there(row, flavour))
        })
        .collect();
    let (x, tolerance) = (strip::x_axis(&series), judgement.rule.tolerance);
    let title = Title::new(&comparison.caption());
    let edge = |index: usize| title.bottom() + LINE + 10 + STRIP * index as i32;
    let key_top = edge(flavours.len()) + 195;
    let height = key_top + 45 + LINE * series.len().div_ceil(3) as i32;

    plot::png((WIDTH as u32, height as u32), |canvas| {
        title.draw(canvas)?;
        let ([observed, expected], y) = (comparison.sides(), edge(0) - 45);
        let heading = format!("{observed} / {expected}, by bin");
        plot::label(canvas, &heading, (LEFT.start, y), HPos::Left)?;
        plot::label(canvas, "difference Δ, by decade", (RIGHT.end, y), HPos::Right)?;
        for (index, &flavour) in flavours.iter().enumerate() {
            let (down, is_lowest) = (edge(index)..edge(index + 1), index + 1 == flavours.len());
            let only = |kept: fn(&Judged) -> bool| -> Vec<Series> {
                series
                    .iter()
                    .map(|one| one.only(|row| is_there(row, flavour) && kept(row)))
                    .collect()
            };
            // The ratio of a bin with too few entries says nothing.
            let bins =
                only(|one| !one.row.region.is_decade() && (one.row.has_pull() || one.is_wrong()));
            let ratios = Strip::new(&bins, Shown::Ratio, tolerance);
            let ratios =
                Strip { band: false, caption: &flavour.to_string(), y_title: "ratio", ..ratios };
            ratios.draw(canvas, (LEFT, down.clone()), x, is_lowest)?;

            let decades = only(|one| one.row.region.is_decade());
            let differences = Strip::new(&decades, Shown::Deviation, tolerance);
            let differences = Strip { y_title: "Δ / singlet", ..differences };
            differences.draw(canvas, (RIGHT, down), x.labels(4), is_lowest)?;
        }
        let mut key = Key::new(canvas, ACROSS, key_top);
        key.verdicts(judgement)?;
        key.selection(&series, scales)?;
        key.new_line();
        key.colours(&series)
    })
}
