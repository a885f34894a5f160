//! The distribution of the pulls, as SVG for the page.

use super::quantity::Quantity;
use crate::Judgement;
use maud::{Markup, html};

const BARS: usize = 24;
/// Larger pulls go to the overflow, which has a bar of its own on either side.
const REACH: f64 = 6.0;
const BAR_WIDTH: f64 = 2.0 * REACH / BARS as f64;
/// Where on the axis the overflow's bars stand.
const OVERFLOW: f64 = REACH + 1.4;

/// A histogram under the unit normal. Nothing if there are no pulls.
pub(super) fn figure(judgement: &Judgement) -> Option<Markup> {
    let quantity = Quantity::of(judgement);
    let rows = judgement.rows().map(|(row, _)| row).filter(|row| quantity.shows_pull(row));
    let pulls: Vec<f64> = rows.map(|row| row.pull()).collect();
    if pulls.is_empty() {
        return None;
    }
    let (bars, [below, above]) = histogram(&pulls);
    let count = pulls.len() as f64;
    let normal =
        |z: f64| count * BAR_WIDTH * libm::exp(-0.5 * z * z) / std::f64::consts::TAU.sqrt();
    let top = bars.into_iter().chain([below, above]).fold(normal(0.0), f64::max).ceil();

    let tenth = |pixels: f64| (10.0 * pixels).round() / 10.0;
    let x = |z: f64| tenth(260.0 + 25.0 * z);
    let y = |height: f64| tenth(160.0 - 140.0 * height / top);
    let bar = |class: &str, left: f64, height: f64| {
        html! { rect class=(class) x=(x(left)) y=(y(height)) width="11.5" height=(tenth(y(0.0) - y(height))) {} }
    };
    let places = (-60..=60).map(|tenths| f64::from(tenths) / 10.0);
    let curve: String = places.map(|z| format!("{},{} ", x(z), y(normal(z)))).collect();
    let overflows =
        [(-OVERFLOW, below, format!("< −{REACH}")), (OVERFLOW, above, format!("> {REACH}"))];
    Some(html! { figure {
        svg viewBox="0 0 470 205" role="img" aria-label="Histogram of the pulls" {
            @for (index, height) in bars.into_iter().enumerate() {
                (bar("inside", index as f64 * BAR_WIDTH - REACH, height))
            }
            @for (centre, height, name) in overflows {
                (bar("overflow", centre - 0.5 * BAR_WIDTH, height))
                text x=(x(centre)) y="177" { (name) }
                @if height > 0.0 { text.overflow x=(x(centre)) y=(y(height) - 5.0) { (height) } }
            }
            polyline points=(curve) {}
            path d="M55 20h-4m4 0V160h-4H465" {}
            @for tick in [-6, -4, -2, 0, 2, 4, 6] {
                text x=(x(f64::from(tick))) y="177" { (tick.to_string().replace('-', "−")) }
            }
            @for tick in [0.0, top] { text.count x="48" y=(y(tick) + 4.0) { (tick) } }
            text x=(x(0.0)) y="198" { "pull = (observed − expected) / σ" }
            text transform="translate(30 90) rotate(-90)" { "comparisons" }
        }
        figcaption { (caption(&pulls, judgement.rows.len(), below + above)) }
    } })
}

/// The counts within the reach, and those below and above it.
fn histogram(pulls: &[f64]) -> ([f64; BARS], [f64; 2]) {
    let (mut bars, mut overflow) = ([0.0; BARS], [0.0; 2]);
    for &pull in pulls {
        if pull.abs() > REACH {
            overflow[usize::from(pull > 0.0)] += 1.0;
        } else {
            bars[(((pull + REACH) / BAR_WIDTH) as usize).min(BARS - 1)] += 1.0;
        }
    }
    (bars, overflow)
}

fn caption(pulls: &[f64], comparisons: usize, overflow: f64) -> String {
    let count = pulls.len() as f64;
    let mean = pulls.iter().sum::<f64>() / count;
    let width = (pulls.iter().map(|pull| (pull - mean).powi(2)).sum::<f64>() / count).sqrt();
    let mut caption = format!(
        "The pulls of {count} of {comparisons} comparisons: mean {mean:.2}, width {width:.2}. "
    );
    if overflow > 0.0 {
        caption += &format!("The red bars are the overflow: {overflow} beyond ±{REACH}. ");
    }
    caption + "The curve is the unit normal; correlated comparisons stray from it together."
}
