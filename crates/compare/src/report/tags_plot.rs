//! The means of the tags of one kind of parton: a strip of differences for each tag.

use super::legend;
use super::strip::{self, ACROSS, Series, Shown, Strip};
use crate::plot::{self, HPos};
use crate::verdict::Judged;
use crate::{Comparison, Error};
use model::Observable;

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
    let x = strip::x_axis(&series);

    legend::stack(comparison, (&series, scales), tags.len(), |canvas, y, places| {
        let parton = if observable == Observable::GLUON { "gluons" } else { "quarks" };
        let (own, expected) = (&comparison.candidate, &comparison.reference);
        let heading = format!("ancestors of {parton}: {own} − {expected}");
        plot::label(canvas, &heading, (ACROSS.start, y), HPos::Left)?;
        for (down, &tag) in places.iter().zip(&tags) {
            let series: Vec<Series> =
                series.iter().map(|one| one.only(|row| name(row) == tag)).collect();
            let (tolerance, caption) = (judgement.rule.tolerance, &format!("⟨{tag}⟩"));
            let strip =
                Strip { series: &series, shown: Shown::Deviation, tolerance, band: true, caption };
            strip.draw(canvas, (ACROSS, down.clone()), x, places.last() == Some(down))?;
        }
        Ok(())
    })
}
