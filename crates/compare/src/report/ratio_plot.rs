//! The paper's figure: both solutions on top, and below them their ratio at each scale.

use crate::numbers::{percent, rounded};
use crate::plot::{self, ALARM, Axis, Canvas, Drawn, GREY, HPos, INK, Marker, Panel, RGBColor};
use crate::verdict::Judged;
use crate::{Comparison, Error, Region, Row, Verdict};
use model::Observable;
use std::ops::Range;

const MOST_SCALES: usize = 5;
const WIDTH: i32 = 2200;
const ACROSS: Range<i32> = 270..WIDTH - 50;
const UPPER: Range<i32> = 110..1250;
const STRIP: i32 = 330;
const BAND: RGBColor = RGBColor(226, 230, 234);

/// The rows of one scale, by rising x.
struct Series<'a> {
    q: f64,
    colour: RGBColor,
    rows: Vec<&'a Judged>,
}

impl Series<'_> {
    fn bins(&self) -> impl Iterator<Item = &Judged> {
        self.rows.iter().copied().filter(|judged| !judged.row.region.is_decade())
    }
}

struct Figure<'a> {
    comparison: &'a Comparison,
    observable: Observable,
    series: Vec<Series<'a>>,
    /// How many scales there are, shown or not.
    scales: usize,
    x: Axis,
}

pub(super) fn draw(comparison: &Comparison, observable: Observable) -> Result<Vec<u8>, Error> {
    let figure = Figure::new(comparison, observable);
    let strips = figure.series.len() as i32;
    let bottom = UPPER.end + STRIP * strips;
    plot::png((WIDTH as u32, bottom as u32 + 240), |canvas| {
        figure.distributions(canvas)?;
        for (index, series) in (0..).zip(&figure.series) {
            let top = UPPER.end + STRIP * index;
            figure.ratios(canvas, series, top..top + STRIP, index + 1 == strips)?;
        }
        let title = format!("{} / {}", comparison.candidate, comparison.reference);
        let title = if title.chars().count() as i32 > 12 * strips + 2 { "ratio" } else { &title };
        plot::upright_label(canvas, title, (ACROSS.start - 205, (UPPER.end + bottom) / 2))?;
        figure.key(canvas, bottom + 195)
    })
}

impl<'a> Figure<'a> {
    fn new(comparison: &'a Comparison, observable: Observable) -> Self {
        let all = comparison.judgement.rows.iter();
        let mut rows: Vec<_> = all.filter(|judged| judged.row.observable == observable).collect();
        let place = |judged: &Judged| judged.row.region.centre();
        rows.sort_by(|a, b| a.row.q.total_cmp(&b.row.q).then(place(a).total_cmp(&place(b))));
        let groups: Vec<&[&Judged]> = rows.chunk_by(|a, b| a.row.q == b.row.q).collect();
        let series = (chosen(&groups).into_iter().enumerate())
            .map(|(index, rows)| Series { q: rows[0].row.q, colour: plot::colour(index), rows })
            .collect();

        let edges = rows.iter().flat_map(|judged| match judged.row.region {
            Region::Point(x) => [0.8 * x, (1.25 * x).min(1.0)],
            region if region.edges().0 > 0.0 => region.edges().into(),
            region => [0.5 * region.centre(), region.edges().1],
        });
        let (low, high) = extremes(edges);
        Self { comparison, observable, series, scales: groups.len(), x: Axis::log(low, high) }
    }

    fn distributions(&self, canvas: &Canvas) -> Drawn {
        let comparison = self.comparison;
        let start: Vec<&Row> =
            comparison.start.iter().filter(|row| row.observable == self.observable).collect();
        let (input_q, input) = self.input(start.is_empty()).unzip();
        let rows = self.series.iter().flat_map(Series::bins).map(|judged| &judged.row);
        let values = rows.chain(start.iter().copied()).map(|row| row.reference.value);
        let (y, log) = value_axis(values.collect());
        let panel = Panel::new(canvas, (ACROSS, UPPER), self.x.labels(0), y);

        panel.line(&input.unwrap_or_default(), GREY, 4)?;
        both_sides(&panel, &start, GREY)?;
        for series in &self.series {
            let rows: Vec<&Row> = series.bins().map(|judged| &judged.row).collect();
            both_sides(&panel, &rows, series.colour)?;
        }
        let name = match self.observable {
            Observable::Singlet => "Σ(quarks + antiquarks)".into(),
            Observable::GLUON => "gluon".into(),
            Observable::Parton(parton) if parton.quark_number() > 0 => format!("{parton} quark"),
            other => other.to_string(),
        };
        panel.frame("", "x·f(x)")?;
        plot::label(canvas, &comparison.caption(), (ACROSS.start, 60), HPos::Left)?;
        plot::label(canvas, &name, (ACROSS.end, 60), HPos::Right)?;

        let mut entries: Vec<_> =
            self.series.iter().rev().map(|s| (scale(s.q), s.colour)).collect();
        entries.extend(input_q.map(|q| (format!("{} (start)", scale(q)), GREY)));
        let corner = (
            ACROSS.start + 70,
            if log { UPPER.end - 70 * entries.len() as i32 - 160 } else { UPPER.start + 80 },
        );
        self.legend(canvas, corner, &entries)
    }

    /// The starting scale, unless there is nothing new to draw, and the input as a curve if wanted.
    fn input(&self, curve: bool) -> Option<(f64, Vec<(f64, f64)>)> {
        let problem = self.comparison.problem.as_ref()?;
        let start = problem.start();
        let at = |x| self.observable.combine(|parton| start.xf(parton, x));
        let absent = problem.bins().edges().iter().all(|&x| at(x) == 0.0);
        if absent || self.series.iter().any(|series| series.q == start.q()) {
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
        let comparison = self.comparison;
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
        entry(&comparison.candidate, INK, false, true)?;
        entry(&comparison.reference, INK, true, false)?;
        entries.iter().try_for_each(|(text, colour)| entry(text, *colour, true, true))
    }

    fn ratios(&self, canvas: &Canvas, series: &Series, down: Range<i32>, last: bool) -> Drawn {
        let (tolerance, reach) = (self.comparison.judgement.rule.tolerance, self.reach(series));
        let y = Axis::linear(1.0 - reach, 1.0 + reach).labels(5).without_end_labels();
        let x = if last { self.x } else { self.x.labels(0) };
        let panel = Panel::new(canvas, (ACROSS, down), x, y);
        panel.rectangle([(x.low, 1.0 - tolerance), (x.high, 1.0 + tolerance)], BAND)?;
        for judged in series.rows.iter().filter(|judged| judged.row.region.is_decade()) {
            let (ratio, error) = (judged.row.ratio(), judged.row.ratio_error().max(0.012 * reach));
            let (low, high) = judged.row.region.edges();
            if (ratio + error).is_finite() {
                let colour = plot::paler(if judged.is_wrong() { ALARM } else { series.colour });
                panel.rectangle([(low, ratio - error), (high, ratio + error)], colour)?;
            }
        }
        panel.line(&[(x.low, 1.0), (x.high, 1.0)], INK, 2)?;
        for judged in series.bins() {
            let (x, ratio, error) =
                (judged.row.region.centre(), judged.row.ratio(), judged.row.ratio_error());
            // What lies outside the frame, or is no number, sits on its edge.
            let at = (x, ratio.min(y.high).max(y.low));
            let bar = [(x, (ratio - error).max(y.low)), (x, (ratio + error).min(y.high))];
            panel.line(&bar, series.colour, 4)?;
            match judged.verdict {
                _ if judged.is_wrong() => panel.marker(at, Marker::Cross, 13, ALARM)?,
                Verdict::Pass => panel.marker(at, Marker::Dot, 10, series.colour)?,
                _ => panel.marker(at, Marker::Ring, 11, series.colour)?,
            }
        }
        panel.caption(&scale(series.q), (0.025, 0.84), HPos::Left)?;
        panel.frame(if last { "x" } else { "" }, "")
    }

    /// Half the height of a strip: room for the band, the failures and most of the other points.
    fn reach(&self, series: &Series) -> f64 {
        let extent = |judged: &Judged| (judged.row.ratio() - 1.0).abs() + judged.row.ratio_error();
        let mut extents: Vec<f64> = series.bins().map(extent).filter(|e| e.is_finite()).collect();
        extents.sort_by(f64::total_cmp);
        let most = extents.get(extents.len() * 3 / 4).copied().unwrap_or(0.0);
        let wrong = series.bins().filter(|judged| judged.is_wrong()).map(extent);
        let needed = wrong.filter(|extent| extent.is_finite()).fold(most, f64::max);
        (1.4 * needed).min(10.0).max(3.8 * self.comparison.judgement.rule.tolerance)
    }

    fn key(&self, canvas: &Canvas, y: i32) -> Drawn {
        let text = |text: &str, x| plot::label(canvas, text, (x, y), HPos::Left);
        let markers = [
            (Marker::Dot, INK, "pass", 290),
            (Marker::Ring, INK, "undecided", 500),
            (Marker::Cross, ALARM, "fail", 840),
        ];
        for (marker, colour, name, x) in markers {
            marker.draw(canvas, (x, y), 11, colour)?;
            text(name, x + 30)?;
        }
        plot::swatch(canvas, [(1000, y - 20), (1070, y + 20)], BAND)?;
        text(&format!("±{}", percent(self.comparison.judgement.rule.tolerance)), 1090)?;
        if self.series.iter().flat_map(|series| &series.rows).any(|one| one.row.region.is_decade())
        {
            plot::swatch(canvas, [(1320, y - 8), (1390, y + 8)], plot::paler(INK))?;
            text("decade ± σ", 1410)?;
        }
        if self.scales > self.series.len() {
            text(&format!("{} of {} scales", self.series.len(), self.scales), 1770)?;
        }
        Ok(())
    }
}

/// A few scales, spread evenly, among them the first that fails.
fn chosen<'a>(groups: &[&[&'a Judged]]) -> Vec<Vec<&'a Judged>> {
    let shown = groups.len().min(MOST_SCALES);
    let mut picks: Vec<usize> =
        (0..shown).map(|i| i * (groups.len() - 1) / (shown - 1).max(1)).collect();
    let failing = groups.iter().position(|rows| rows.iter().any(|judged| judged.is_wrong()));
    if let Some(failing) = failing
        && let Some(nearest) = picks.iter_mut().min_by_key(|pick| pick.abs_diff(failing))
    {
        *nearest = failing;
    }
    picks.into_iter().map(|pick| groups[pick].to_vec()).collect()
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

fn extremes(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let finite = values.filter(|value| value.is_finite());
    finite.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), v| (low.min(v), high.max(v)))
}

fn scale(q: f64) -> String {
    format!("Q = {} GeV", rounded(q, 4))
}
