//! The paper's figure: both solutions on top, and below them their ratio at each scale.

use super::legend::{Key, Title};
use super::strip::{self, ACROSS, Series, Shown, Strip, WIDTH, extremes, scale};
use crate::plot::{self, Axis, Canvas, Drawn, GREY, HPos, INK, Lettering, Marker, Panel, RGBColor};
use crate::{Comparison, Error, Row};
use model::Observable;
use std::ops::Range;

const UPPER: i32 = 1140;
const STRIP: i32 = 330;

struct Figure<'a> {
    comparison: &'a Comparison,
    observable: Observable,
    series: &'a [Series<'a>],
    x: Axis,
}

pub(super) fn draw(comparison: &Comparison, observable: Observable) -> Result<Vec<u8>, Error> {
    let judgement = &comparison.judgement;
    let rows = judgement.rows.iter().filter(|judged| judged.row.observable == observable);
    let (series, scales) = Series::chosen(rows.clone());
    let (title, x) = (Title::new(&comparison.caption()), strip::x_axis(&series));
    let upper = title.bottom()..title.bottom() + UPPER;
    let strips = series.len() as i32;
    let bottom = upper.end + STRIP * strips;
    // A flavour's tolerance is no band around its own ratio.
    let (tolerance, band) =
        (judgement.rule.tolerance, !rows.clone().any(|one| one.row.is_flavour()));

    plot::png((WIDTH as u32, bottom as u32 + 240), |canvas| {
        title.draw(canvas)?;
        Figure { comparison, observable, series: &series, x }
            .distributions(canvas, upper.clone())?;
        for (index, series) in (0..).zip(series.chunks(1)) {
            let (top, caption) = (upper.end + STRIP * index, &series[0].label);
            let strip = Strip { band, caption, ..Strip::new(series, Shown::Ratio, tolerance) };
            strip.draw(canvas, (ACROSS, top..top + STRIP), x, index + 1 == strips)?;
        }
        let (upwards, title) = (Lettering::USUAL.upwards(), comparison.sides().join(" / "));
        let fits = upwards.length(canvas, &title)? <= STRIP * strips;
        let middle = (ACROSS.start - 225, (upper.end + bottom) / 2);
        upwards.write(canvas, if fits { &title } else { "ratio" }, middle, HPos::Center)?;

        let mut key = Key::new(canvas, ACROSS.start - 150..ACROSS.end, bottom + 195);
        if band {
            key.verdicts(judgement)?;
        }
        if rows.clone().any(|judged| judged.row.region.is_decade()) {
            key.swatch(16, plot::paler(INK), "decade ± σ")?;
        }
        key.selection(&series, scales)
    })
}

fn bins<'a>(series: &Series<'a>) -> impl Iterator<Item = &'a Row> {
    series.rows.iter().map(|judged| &judged.row).filter(|row| !row.region.is_decade())
}

impl Figure<'_> {
    fn distributions(&self, canvas: &Canvas, down: Range<i32>) -> Drawn {
        let comparison = self.comparison;
        let start: Vec<&Row> =
            comparison.start.iter().filter(|row| row.observable == self.observable).collect();
        let (input_q, input) = self.input(start.is_empty()).unzip();
        let rows = self.series.iter().flat_map(bins);
        let values = rows.chain(start.iter().copied()).map(|row| row.reference.value);
        let (y, log) = value_axis(values.collect());
        let panel = Panel::new(canvas, (ACROSS, down.clone()), self.x.labels(0), y);

        panel.line(&input.unwrap_or_default(), GREY, 4)?;
        both_sides(&panel, &start, GREY)?;
        for series in self.series {
            both_sides(&panel, &bins(series).collect::<Vec<_>>(), series.colour)?;
        }
        let name = match self.observable {
            Observable::Singlet => "Σ(quarks + antiquarks)".into(),
            Observable::GLUON => "gluon".into(),
            Observable::Parton(parton) if parton.quark_number() > 0 => format!("{parton} quark"),
            other => other.to_string(),
        };
        panel.frame("", "x·f(x)")?;
        panel.caption(&name, (0.975, 0.94), HPos::Right)?;

        let mut entries: Vec<_> =
            self.series.iter().rev().map(|s| (s.label.clone(), s.colour)).collect();
        if let Some(q) = input_q {
            entries.push((format!("{} (input)", scale(q)), GREY));
        }
        let corner = (
            ACROSS.start + 70,
            if log { down.end - 70 * entries.len() as i32 - 160 } else { down.start + 80 },
        );
        self.legend(canvas, corner, &entries)
    }

    /// The starting scale, unless there is nothing new to draw, and the input as a curve if wanted.
    fn input(&self, curve: bool) -> Option<(f64, Vec<(f64, f64)>)> {
        let problem = self.comparison.problem.as_ref()?;
        let start = problem.start();
        let at = |x| self.observable.combine(|parton| start.xf(parton, x));
        let absent = problem.bins().edges().iter().all(|&x| at(x) == 0.0);
        if absent || self.series.iter().flat_map(bins).any(|row| row.q == start.q()) {
            return None;
        }
        let spread = problem.impact().unwrap_or(0.0) * start.intrinsic_kt();
        let xf = |x| at(x) * (-0.25 * spread * spread).exp();
        let places =
            (0..=400).map(|i| self.x.low * (self.x.high / self.x.low).powf(f64::from(i) / 400.0));
        let known = places.filter(|&x| curve && start.require_known_at("x", x).is_ok());
        Some((start.q(), known.map(|x| (x, xf(x))).collect()))
    }

    fn legend(&self, canvas: &Canvas, (x, y): (i32, i32), entries: &[(String, RGBColor)]) -> Drawn {
        let [observed, expected] = self.comparison.sides();
        let mut lines = (y..).step_by(70);
        let mut entry = |text: &str, colour, line: bool, dot: bool| {
            let y = lines.next().unwrap_or(y);
            if line {
                plot::swatch(canvas, [(x, y - 2), (x + 90, y + 3)], colour)?;
            }
            if dot {
                Marker::Dot.draw(canvas, (x + 45, y), 10, colour)?;
            }
            plot::label(canvas, text, (x + 115, y), HPos::Left)
        };
        entry(observed, INK, false, true)?;
        entry(expected, INK, true, false)?;
        entries.iter().try_for_each(|(text, colour)| entry(text, *colour, true, true))
    }
}

/// The reference as steps through bins or a line through points, and the candidate as dots.
fn both_sides(panel: &Panel, rows: &[&Row], colour: RGBColor) -> Drawn {
    let corners =
        |row: &&Row| <[f64; 2]>::from(row.region.edges()).map(|x| (x, row.reference.value));
    panel.line(&rows.iter().flat_map(corners).collect::<Vec<_>>(), colour, 4)?;
    let dot = |row: &&Row| {
        panel.marker((row.region.centre(), row.candidate.value), Marker::Dot, 9, colour)
    };
    rows.iter().try_for_each(dot)
}

/// A log axis of at most twelve decades, or a linear one if much is negative; and whether it is log.
fn value_axis(values: Vec<f64>) -> (Axis, bool) {
    let (least, most) = extremes(values.iter().copied());
    if most <= 0.0 || least < -1e-3 * most {
        let margin = 0.1 * (most - least);
        return (Axis::linear(least - margin, most + 8.0 * margin).without_end_labels(), false);
    }
    let (least, _) = extremes(values.into_iter().filter(|&value| value > 0.0));
    (
        Axis::log((0.3 * least).clamp(1e-12 * most, 1e-2 * most), 4.0 * most).without_end_labels(),
        true,
    )
}
