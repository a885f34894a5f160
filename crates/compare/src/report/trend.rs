//! Verdicts, worst pulls and speeds from night to night.

use crate::Error;
use crate::plot::{self, ALARM, Axis, Canvas, Drawn, GREY, HPos, INK, Marker, Panel, RGBColor};
use formats::{Night, NightResult};
use std::ops::Range;

const MOST_NIGHTS: usize = 90;
const ACROSS: Range<i32> = 270..1900;
/// A larger pull is drawn on the edge.
const LARGEST_PULL: f64 = 8.0;

pub(super) fn draw(history: &[Night]) -> Result<Vec<u8>, Error> {
    let skipped = history.len().saturating_sub(MOST_NIGHTS);
    let nights = &history[skipped..];
    let latest_first = nights.iter().rev().flat_map(|night| &night.scenarios);
    let names = super::distinct(latest_first.map(|result| result.name.as_str()));
    let first = skipped as f64 + 1.0;
    let x = Axis::linear(first - 0.5, first + nights.len().max(7) as f64 - 0.5);
    let speeds = nights.iter().flat_map(|night| &night.scenarios).filter_map(speed);
    let (slowest, fastest) = speeds.fold((f64::MAX, 0.0_f64), |(a, b), v| (a.min(v), b.max(v)));

    plot::png((2700, 1700), |canvas| {
        let panel = |down, x, y| Panel::new(canvas, (ACROSS, down), x, y);
        let verdicts = panel(110..230, x.labels(0), Axis::linear(-1.0, 1.0));
        let pulls = panel(
            230..880,
            x.labels(0),
            Axis::linear(0.0, LARGEST_PULL + 1.0).without_end_labels(),
        );
        let speeds =
            panel(880..1530, x, Axis::log(slowest / 3.2, fastest * 3.2).without_end_labels());
        for (run, night) in (skipped + 1..).zip(nights) {
            let (marker, colour) = style(&night.verdict, INK);
            verdicts.marker((run as f64, 0.0), marker, 13, colour)?;
        }
        for (index, name) in names.iter().enumerate() {
            let own: Vec<(f64, &NightResult)> = ((skipped + 1..).zip(nights))
                .filter_map(|(run, night)| {
                    Some((run as f64, night.scenarios.iter().find(|result| result.name == *name)?))
                })
                .collect();
            let pull = |result: &NightResult| Some(result.largest_pull?.abs().min(LARGEST_PULL));
            trace(&pulls, &own, pull, colour(index))?;
            trace(&speeds, &own, speed, colour(index))?;
        }
        plot::label(canvas, "verdict", (ACROSS.start - 16, 170), HPos::Right)?;
        pulls.frame("", "largest |pull|")?;
        speeds.frame("run number", "events a second")?;
        let dates = [nights.first(), nights.last()].map(|night| night.map_or("", |n| &n.time));
        plot::label(canvas, &dates.join(" to "), (ACROSS.start, 60), HPos::Left)?;
        legend(canvas, &names)
    })
}

fn speed(result: &NightResult) -> Option<f64> {
    Some(result.events as f64 / result.seconds).filter(|speed| speed.is_normal())
}

/// The palette, then the same in paler tints.
fn colour(index: usize) -> RGBColor {
    match index / 6 % 3 {
        0 => plot::colour(index),
        1 => plot::paler(plot::colour(index)),
        _ => RGBColor(
            plot::colour(index).0 / 2,
            plot::colour(index).1 / 2,
            plot::colour(index).2 / 2,
        ),
    }
}

fn style(verdict: &str, colour: RGBColor) -> (Marker, RGBColor) {
    match verdict {
        "pass" => (Marker::Dot, colour),
        "undecided" => (Marker::Ring, colour),
        _ => (Marker::Cross, ALARM),
    }
}

fn trace(
    panel: &Panel,
    results: &[(f64, &NightResult)],
    value: impl Fn(&NightResult) -> Option<f64>,
    colour: RGBColor,
) -> Drawn {
    let points: Vec<_> =
        results.iter().map(|(run, one)| (*run, value(one).unwrap_or(f64::NAN))).collect();
    panel.line(&points, colour, 4)?;
    points.iter().zip(results).try_for_each(|(&at, (_, result))| {
        let (marker, colour) = style(&result.verdict, colour);
        panel.marker(at, marker, 11, colour)
    })
}

fn legend(canvas: &Canvas, names: &[&str]) -> Drawn {
    let verdicts = ["pass", "undecided", "fail"].map(|verdict| (verdict, style(verdict, GREY)));
    let scenarios =
        names.iter().enumerate().map(|(index, name)| (*name, (Marker::Dot, colour(index))));
    let rows = (130..1660).step_by(62).filter(|&y| y != 130 + 3 * 62);
    for ((name, (marker, colour)), y) in verdicts.into_iter().chain(scenarios).zip(rows) {
        marker.draw(canvas, (ACROSS.end + 60, y), 13, colour)?;
        plot::label(canvas, name, (ACROSS.end + 95, y), HPos::Left)?;
    }
    Ok(())
}
