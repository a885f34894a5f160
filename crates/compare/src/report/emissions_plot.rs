//! One channel of the emission test: observed and expected emissions, and their ratio, against z and Q.

use super::legend::Key;
use super::slide;
use super::strip::{BAND, extremes};
use crate::emissions::{self, Subset, Variable};
use crate::plot::{self, ALARM, Axis, Canvas, Drawn, INK, Marker, Panel};
use crate::verdict::Judged;
use crate::{Comparison, Error, Verdict};
use formats::shower::Splitting;
use std::ops::Range;

const WIDTH: i32 = 2880;
const COLUMNS: [Range<i32>; 2] = [290..1390, 1710..2810];
/// The height of the panels of ratios, and the room below them down to the key.
const RATIOS: i32 = 480;
const X_AXIS: i32 = 195;
/// A bin without emissions is drawn if it expects this share of the fullest one's.
const FAINTEST: f64 = 1e-4;

/// The pixels that a panel covers, across and down.
type Frame = (Range<i32>, Range<i32>);

/// A bin as it is drawn.
struct Step<'a> {
    judged: &'a Judged,
    low: f64,
    centre: f64,
    high: f64,
    /// In ln Q, or in ln(z/(1−z)).
    width: f64,
}

pub(super) fn draw(comparison: &Comparison, splitting: Splitting) -> Result<Vec<u8>, Error> {
    let judgement = &comparison.judgement;
    let rows = judgement.rows.iter().filter_map(|judged| Some((judged.row.emissions?, judged)));
    let rows = rows.filter(|(bin, _)| bin.splitting == splitting);
    let total = rows.clone().find(|(bin, _)| bin.subset == Subset::Total);
    let heading = total.map_or(String::new(), |(bin, total)| {
        format!("{}: observed / expected = {}", bin.channel(), emissions::ratio(&total.row))
    });
    let is_wrong = rows.clone().any(|(_, judged)| judged.is_wrong());

    slide::draw(WIDTH, comparison, (&heading, is_wrong), |canvas, _, down| {
        let bottom = down.end - X_AXIS;
        let (upper, lower) = (down.start..bottom - RATIOS, bottom - RATIOS..bottom);
        for (variable, across) in [Variable::Z, Variable::Q].into_iter().zip(COLUMNS) {
            let steps = steps(variable, rows.clone().map(|(bin, judged)| (bin.subset, judged)));
            let (low, high) = extremes(steps.iter().flat_map(|step| [step.low, step.high]));
            let (x, x_title, y_title) = match variable {
                Variable::Z => {
                    (Axis::logit(low.min(0.1), high.max(0.9)), "z", "dN / d ln[z/(1−z)]")
                }
                _ => (Axis::log(low, high).labels(13), "Q / GeV", "dN / d ln Q"),
            };
            counts(canvas, (across.clone(), upper.clone()), x, &steps, y_title)?;
            let frame = (across, lower.clone());
            ratios(canvas, frame, x, &steps, (judgement.rule.tolerance, x_title))?;
        }
        let mut key = Key::new(canvas, COLUMNS[0].clone(), down.end);
        key.marker(Marker::Dot, INK, "observed")?;
        key.swatch(8, plot::colour(0), "expected")?;
        Key::new(canvas, COLUMNS[1].start - 100..WIDTH, down.end).verdicts(judgement)
    })
}

fn steps<'a>(
    variable: Variable,
    rows: impl Iterator<Item = (Subset, &'a Judged)>,
) -> Vec<Step<'a>> {
    let step = |(subset, judged): (Subset, &'a Judged)| {
        let is_drawn = matches!(subset, Subset::Bin(own, _) if own == variable);
        let (low, high) = subset.edges().filter(|_| is_drawn)?;
        // The outermost bins have no end, and are drawn as one decade.
        let odds = |z: f64| z / (1.0 - z);
        let (from, to) =
            if variable == Variable::Z { (odds(low), odds(high)) } else { (low, high) };
        let (from, to) = if from == 0.0 { (0.1 * to, to) } else { (from, to.min(10.0 * from)) };
        let back = |at: f64| if variable == Variable::Z { at / (1.0 + at) } else { at };
        let (low, centre, high) = (back(from), back((from * to).sqrt()), back(to));
        Some(Step { judged, low, centre, high, width: (to / from).ln() })
    };
    let mut steps: Vec<Step> = rows.filter_map(step).collect();
    let (_, fullest) = extremes(steps.iter().map(|step| step.judged.row.reference.value));
    steps.retain(|Step { judged: Judged { row, .. }, .. }| {
        row.candidate.value != 0.0 || row.reference.value > FAINTEST * fullest
    });
    steps
}

fn counts(canvas: &Canvas, frame: Frame, x: Axis, steps: &[Step], title: &str) -> Drawn {
    let observed = |step: &Step| step.judged.row.candidate.value / step.width;
    let expected = |step: &Step| step.judged.row.reference.value / step.width;
    let values = steps.iter().flat_map(|step| [observed(step), expected(step)]);
    let (least, most) = extremes(values.filter(|&value| value > 0.0));
    let y = Axis::log((0.5 * least).clamp(FAINTEST * most, 0.1 * most), 2.0 * most);
    let panel = Panel::new(canvas, frame, x.labels(0), y.without_end_labels());
    let corners = |step: &Step| [(step.low, expected(step)), (step.high, expected(step))];
    panel.line(&steps.iter().flat_map(corners).collect::<Vec<_>>(), plot::colour(0), 7)?;
    for step in steps {
        let (value, error) = (observed(step), step.judged.row.candidate.error / step.width);
        if value > 0.0 {
            panel.line(&[(step.centre, value - error), (step.centre, value + error)], INK, 4)?;
            panel.marker((step.centre, value), Marker::Dot, 11, INK)?;
        }
    }
    panel.frame("", title)
}

fn ratios(
    canvas: &Canvas,
    frame: Frame,
    x: Axis,
    steps: &[Step],
    (tolerance, title): (f64, &str),
) -> Drawn {
    let y = ratio_axis(steps, tolerance);
    let panel = Panel::new(canvas, frame, x, y);
    panel.rectangle([(x.low, 1.0 - tolerance), (x.high, 1.0 + tolerance)], BAND)?;
    panel.line(&[(x.low, 1.0), (x.high, 1.0)], plot::colour(0), 4)?;
    for Step { judged, centre, .. } in steps {
        let (ratio, error) = (judged.row.ratio(), judged.row.ratio_error());
        let bar = [(*centre, (ratio - error).max(y.low)), (*centre, (ratio + error).min(y.high))];
        panel.line(&bar, INK, 4)?;
        // What lies outside the frame sits on its edge.
        let at = (*centre, ratio.min(y.high).max(y.low));
        match judged.verdict {
            Verdict::Fail => panel.marker(at, Marker::Cross, 15, ALARM)?,
            Verdict::Pass => panel.marker(at, Marker::Dot, 11, INK)?,
            Verdict::Undecided => panel.marker(at, Marker::Ring, 12, INK)?,
        }
    }
    panel.frame(title, "observed / expected")
}

/// Room for the band, and for the bins that fail or are measured well, up to a ratio of 10.
fn ratio_axis(steps: &[Step], tolerance: f64) -> Axis {
    let (best, _) = extremes(steps.iter().map(|step| step.judged.row.ratio_error()));
    let judged = steps.iter().map(|step| step.judged);
    let telling =
        judged.filter(|judged| judged.is_wrong() || judged.row.ratio_error() < 6.0 * best);
    let bars = telling.flat_map(|Judged { row, .. }| {
        [row.ratio() - row.ratio_error(), row.ratio() + row.ratio_error()]
    });
    let (low, high) = extremes(bars.chain([1.0 - 2.0 * tolerance, 1.0 + 2.0 * tolerance]));
    let (low, high) = (low.max(0.0), high.min(10.0));
    let margin = 0.15 * (high - low);
    Axis::linear(low - margin, high + margin).labels(7).without_end_labels()
}
