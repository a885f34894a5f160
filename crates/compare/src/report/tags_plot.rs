//! The means of the tags of one kind of parton: a strip of differences for each tag.

use super::legend::{self, LINE, Title};
use super::strip::{self, ACROSS, Series, Shown, Strip, WIDTH};
use crate::plot::{self, HPos};
use crate::verdict::Judged;
use crate::{Comparison, Error};
use model::Observable;

const STRIP: i32 = 300;

pub(super) fn draw(comparison: &Comparison, observable: Observable) -> Result<Vec<u8>, Error> {
    let judgement = &comparison.judgement;
    let drawn =
        |Judged { row, .. }: &&Judged| row.observable == observable && row.region.is_decade();
    let rows = judgement.rows.iter().filter(drawn);
    let name = |judged: &Judged| judged.row.tag.map_or("", |tag| tag.name);
    let mut tags = Vec::new();
    for tag in rows.clone().map(name) {
        if !tags.contains(&tag) {
            tags.push(tag);
        }
    }
    let (series, scales) = Series::chosen(rows);
    let (title, x) = (Title::new(&comparison.caption()), strip::x_axis(&series));
    let top = title.bottom() + LINE + 10;
    let bottom = top + STRIP * tags.len() as i32;

    plot::png(
        (WIDTH as u32, (bottom + 240 + LINE * series.len().div_ceil(2) as i32) as u32),
        |canvas| {
            title.draw(canvas)?;
            let parton = if observable == Observable::GLUON { "gluons" } else { "quarks" };
            let (own, expected) = (&comparison.candidate, &comparison.reference);
            let heading = format!("ancestors of {parton}: {own} − {expected}");
            plot::label(canvas, &heading, (ACROSS.start, top - 45), HPos::Left)?;
            for (index, &tag) in (0..).zip(&tags) {
                let down = top + STRIP * index..top + STRIP * (index + 1);
                let series: Vec<Series> =
                    series.iter().map(|one| one.only(|row| name(row) == tag)).collect();
                let (tolerance, caption) = (judgement.rule.tolerance, &format!("⟨{tag}⟩"));
                let strip = Strip {
                    series: &series,
                    shown: Shown::Deviation,
                    tolerance,
                    band: true,
                    caption,
                };
                strip.draw(canvas, (ACROSS, down.clone()), x, down.end == bottom)?;
            }
            legend::key(canvas, bottom + 195, &judgement.share(judgement.rule.tolerance))?;
            legend::selection(canvas, bottom + 195, &series, scales)?;
            legend::colours(canvas, bottom + 195 + LINE, &series)
        },
    )
}
