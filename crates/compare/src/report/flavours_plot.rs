//! The valence and every flavour: on the left each bin's ratio, on the right what a pass takes.

use super::legend::{self, LINE, Title};
use super::strip::{self, ACROSS, Series, Shown, Strip, WIDTH};
use crate::plot::{self, HPos};
use crate::verdict::Judged;
use crate::{Comparison, Error};
use model::Observable;
use std::ops::Range;

const LEFT: Range<i32> = ACROSS.start..1330;
const RIGHT: Range<i32> = 1550..ACROSS.end;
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
    let (title, x) = (Title::new(&comparison.caption()), strip::x_axis(&series));
    let top = title.bottom() + LINE + 10;
    let bottom = top + STRIP * flavours.len() as i32;

    plot::png(
        (WIDTH as u32, (bottom + 240 + LINE * series.len().div_ceil(2) as i32) as u32),
        |canvas| {
            title.draw(canvas)?;
            let ratio = format!("{} / {}, by bin", comparison.candidate, comparison.reference);
            plot::label(canvas, &ratio, (LEFT.start, top - 45), HPos::Left)?;
            plot::label(
                canvas,
                "difference / singlet, by decade",
                (RIGHT.end, top - 45),
                HPos::Right,
            )?;
            for (index, &flavour) in (0..).zip(&flavours) {
                let down = top + STRIP * index..top + STRIP * (index + 1);
                let (last, name) = (down.end == bottom, flavour.to_string());
                let columns =
                    [(Shown::Ratio, LEFT, x, &*name), (Shown::Deviation, RIGHT, x.labels(4), "")];
                for (shown, across, x, caption) in columns {
                    let band = shown == Shown::Deviation;
                    // The ratio of a bin with too few entries says nothing.
                    let kept = |judged: &Judged| {
                        is_there(judged, flavour)
                            && judged.row.region.is_decade() == band
                            && (band || judged.row.has_pull() || judged.is_wrong())
                    };
                    let series: Vec<Series> = series.iter().map(|one| one.only(kept)).collect();
                    let tolerance = judgement.rule.tolerance;
                    let strip = Strip { series: &series, shown, tolerance, band, caption };
                    strip.draw(canvas, (across, down.clone()), x, last)?;
                }
            }
            legend::key(canvas, bottom + 195, &judgement.share(judgement.rule.tolerance))?;
            legend::selection(canvas, bottom + 195, &series, scales)?;
            legend::colours(canvas, bottom + 195 + LINE, &series)
        },
    )
}
