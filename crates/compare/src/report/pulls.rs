//! The distribution of the pulls, as SVG for the page.

use crate::{Judgement, Row};
use maud::{Markup, html};

const BARS: usize = 24;
const REACH: f64 = 6.0;

/// A histogram under the unit normal, with the outliers in its end bars. Nothing if there are no pulls.
pub(super) fn figure(judgement: &Judgement) -> Option<Markup> {
    let counted = |row: &&Row| {
        row.has_pull()
            && (row.tag.is_some() || !row.region.is_decade())
            && row.candidate.error > 0.0
    };
    let pulls: Vec<f64> =
        judgement.rows().map(|(row, _)| row).filter(counted).map(Row::pull).collect();
    if pulls.is_empty() {
        return None;
    }
    let (count, width) = (pulls.len() as f64, 2.0 * REACH / BARS as f64);
    let mut bars = [0.0_f64; BARS];
    for pull in &pulls {
        bars[(((pull + REACH) / width) as usize).min(BARS - 1)] += 1.0;
    }
    let normal = |z: f64| count * width * libm::exp(-0.5 * z * z) / std::f64::consts::TAU.sqrt();
    let top = bars.iter().copied().fold(normal(0.0), f64::max);
    let (x, y) = (|z: f64| 200.0 + 30.0 * z, |height: f64| 150.0 - 140.0 * height / top);

    let places = (-60..=60).map(|tenths| f64::from(tenths) / 10.0);
    let curve: String = places.map(|z| format!("{:.1},{:.1} ", x(z), y(normal(z)))).collect();

    let mean = pulls.iter().sum::<f64>() / count;
    let spread = (pulls.iter().map(|pull| (pull - mean).powi(2)).sum::<f64>() / count).sqrt();
    let tenth = |pixels: f64| format!("{pixels:.1}");
    Some(html! { figure {
        svg viewBox="0 0 400 175" role="img" aria-label="Histogram of the pulls" {
            @for (index, height) in bars.into_iter().enumerate() {
                rect x=(x(index as f64 * width - REACH)) y=(tenth(y(height))) width="14" height=(tenth(y(0.0) - y(height))) {}
            }
            @for tick in [-6, -4, -2, 0, 2, 4, 6] { text x=(x(f64::from(tick))) y="168" { (tick) } }
            polyline points=(curve) {}
        }
        figcaption {
            (format!("{count} pulls: mean {mean:.2}, width {spread:.2}. "))
            "The curve is the unit normal; correlated bins stray from it together."
        }
    } })
}
