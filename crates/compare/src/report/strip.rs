//! A strip of ratios or differences, and the choice of the scales that are drawn in it.

use crate::numbers::{range, rounded};
use crate::plot::{self, ALARM, Axis, Canvas, Drawn, HPos, INK, Marker, Panel, RGBColor};
use crate::verdict::Judged;
use crate::{Region, Row, Verdict};
use std::ops::Range;

pub(super) const WIDTH: i32 = 2200;
pub(super) const ACROSS: Range<i32> = 270..WIDTH - 50;
const MOST_SERIES: usize = 5;
pub(super) const BAND: RGBColor = RGBColor(226, 230, 234);

/// The rows of one scale.
pub(super) struct Series<'a> {
    pub(super) label: String,
    pub(super) colour: RGBColor,
    pub(super) rows: Vec<&'a Judged>,
}

impl<'a> Series<'a> {
    /// A few of the scales of `rows`, spread evenly, among them the first that fails; and how many
    /// scales there are. Each has its rows by rising x.
    pub(super) fn chosen(rows: impl Iterator<Item = &'a Judged>) -> (Vec<Self>, usize) {
        let key = |Judged { row, .. }: &Judged| {
            [row.q, row.tag.map_or(0.0, |tag| tag.mu), row.region.centre()]
        };
        let mut rows: Vec<_> = rows.collect();
        rows.sort_by_key(|judged| key(judged).map(f64::to_bits));
        let groups: Vec<&[&Judged]> = rows.chunk_by(|a, b| key(a)[..2] == key(b)[..2]).collect();

        let shown = groups.len().min(MOST_SERIES);
        let mut picks: Vec<usize> =
            (0..shown).map(|i| i * (groups.len() - 1) / (shown - 1).max(1)).collect();
        let failing = groups.iter().position(|rows| rows.iter().any(|judged| judged.is_wrong()));
        if let Some(failing) = failing
            && let Some(nearest) = picks.iter_mut().min_by_key(|pick| pick.abs_diff(failing))
        {
            *nearest = failing;
        }
        let series = |(index, pick): (usize, usize)| {
            let (rows, Row { q, tag, .. }) = (groups[pick].to_vec(), groups[pick][0].row);
            let label = match tag {
                Some(tag) => format!(
                    "Q = {} → μ = {} GeV",
                    range(q, tag.q_high, "–"),
                    range(tag.mu, tag.mu_high, "–")
                ),
                None => scale(q),
            };
            Self { label, colour: plot::colour(index), rows }
        };
        (picks.into_iter().enumerate().map(series).collect(), groups.len())
    }

    /// The same scale with fewer rows.
    pub(super) fn only(&self, kept: impl Fn(&Judged) -> bool) -> Self {
        let rows = self.rows.iter().copied().filter(|judged| kept(judged)).collect();
        Self { label: self.label.clone(), colour: self.colour, rows }
    }
}

pub(super) fn scale(q: f64) -> String {
    format!("Q = {} GeV", rounded(q, 4))
}

/// A log axis that holds all of `series`.
pub(super) fn x_axis(series: &[Series]) -> Axis {
    let regions = series.iter().flat_map(|one| &one.rows).map(|judged| judged.row.region);
    let (low, high) = extremes(regions.flat_map(|region| match region {
        Region::Point(x) => [0.8 * x, (1.25 * x).min(1.0)],
        region if region.edges().0 > 0.0 => region.edges().into(),
        region => [0.5 * region.centre(), region.edges().1],
    }));
    Axis::log(low, high)
}

pub(super) fn extremes(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let finite = values.filter(|value| value.is_finite());
    finite.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), v| (low.min(v), high.max(v)))
}

/// What a strip shows of each row.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shown {
    /// Around 1, with the decades as boxes behind the bins.
    Ratio,
    /// Around 0, in the row's own unit.
    Deviation,
}

/// A low panel of some series.
pub(super) struct Strip<'a> {
    pub(super) series: &'a [Series<'a>],
    pub(super) shown: Shown,
    pub(super) tolerance: f64,
    /// Whether the tolerance is drawn as a band.
    pub(super) band: bool,
    pub(super) caption: &'a str,
    pub(super) y_title: &'a str,
}

impl<'a> Strip<'a> {
    /// With the band, and without words.
    pub(super) fn new(series: &'a [Series<'a>], shown: Shown, tolerance: f64) -> Self {
        Self { series, shown, tolerance, band: true, caption: "", y_title: "" }
    }

    /// Only the lowest strip of a column has labels on its x axis.
    pub(super) fn draw(
        &self,
        canvas: &Canvas,
        at: (Range<i32>, Range<i32>),
        x: Axis,
        is_lowest: bool,
    ) -> Drawn {
        let (centre, reach) = (self.centre(), self.reach());
        let y = Axis::linear(centre - reach, centre + reach).labels(6).without_end_labels();
        let panel = Panel::new(canvas, at, if is_lowest { x } else { x.labels(0) }, y);
        if self.band {
            let corners = [(x.low, centre - self.tolerance), (x.high, centre + self.tolerance)];
            panel.rectangle(corners, BAND)?;
        }
        for (_, series, judged) in self.rows().filter(|(.., judged)| self.is_box(judged)) {
            let ((value, error), (low, high)) =
                (self.value(&judged.row), judged.row.region.edges());
            let error = error.max(0.012 * reach);
            if (value + error).is_finite() {
                let colour = plot::paler(if judged.is_wrong() { ALARM } else { series.colour });
                panel.rectangle([(low, value - error), (high, value + error)], colour)?;
            }
        }
        panel.line(&[(x.low, centre), (x.high, centre)], INK, 2)?;
        let points = self.rows().filter(|(.., judged)| !self.is_box(judged));
        let points: Vec<_> = (points.map(|(index, series, judged)| {
            let (value, error) = self.value(&judged.row);
            let x = beside_the_others(judged.row.region, index, self.series.len());
            // What lies outside the frame, or is no number, sits on its edge.
            let at = (x, value.min(y.high).max(y.low));
            let bar = [(x, (value - error).max(y.low)), (x, (value + error).min(y.high))];
            panel.line(&bar, series.colour, 4).map(|()| (at, judged.verdict, series.colour))
        }))
        .collect::<Result<_, _>>()?;

        // The caption takes the emptier of the left corners, and hides no marker.
        let left = points.iter().filter(|(at, ..)| at.0 < x.low * (x.high / x.low).powf(0.3));
        let crowding: f64 = left.map(|(at, ..)| ((at.1 - centre) / (0.4 * reach)).trunc()).sum();
        let corner = (0.04, if crowding > 0.0 { 0.18 } else { 0.82 });
        if !self.caption.is_empty() {
            panel.clear_behind(self.caption, corner)?;
            panel.caption(self.caption, corner, HPos::Left)?;
        }
        for (at, verdict, colour) in points {
            match verdict {
                Verdict::Fail => {
                    panel.marker(at, Marker::Cross, 15, ALARM)?;
                    panel.marker(at, Marker::Dot, 8, colour)?;
                }
                _ if !self.band => panel.marker(at, Marker::Dot, 6, colour)?,
                Verdict::Pass => panel.marker(at, Marker::Dot, 10, colour)?,
                Verdict::Undecided => panel.marker(at, Marker::Ring, 11, colour)?,
            }
        }
        panel.frame(if is_lowest { "x" } else { "" }, self.y_title)
    }

    fn rows(&self) -> impl Iterator<Item = (usize, &Series<'_>, &Judged)> {
        let series = self.series.iter().enumerate();
        series.flat_map(|(index, series)| series.rows.iter().map(move |row| (index, series, *row)))
    }

    fn is_box(&self, judged: &Judged) -> bool {
        self.shown == Shown::Ratio && judged.row.region.is_decade()
    }

    fn centre(&self) -> f64 {
        f64::from(self.shown == Shown::Ratio)
    }

    fn value(&self, row: &Row) -> (f64, f64) {
        match self.shown {
            Shown::Ratio => (row.ratio(), row.ratio_error()),
            Shown::Deviation => (row.deviation(), row.deviation_error()),
        }
    }

    /// Half the height: room for the band, the failures and most of the other points.
    fn reach(&self) -> f64 {
        let extent = |judged: &Judged| {
            let (value, error) = self.value(&judged.row);
            Some((value - self.centre()).abs() + error).filter(|extent| extent.is_finite())
        };
        let points =
            || self.rows().map(|(.., judged)| judged).filter(|judged| !self.is_box(judged));
        let mut extents: Vec<f64> = points().filter_map(extent).collect();
        extents.sort_by(f64::total_cmp);
        let most = extents.get(extents.len() * 3 / 4).copied().unwrap_or(0.0);
        let needed =
            points().filter(|judged| judged.is_wrong()).filter_map(extent).fold(most, f64::max);
        let least = if self.shown == Shown::Ratio { 3.8 } else { 1.9 };
        (1.4 * needed).min(10.0).max(least * self.tolerance)
    }
}

/// The x of the `index`th of `count` points that share a region.
fn beside_the_others(region: Region, index: usize, count: usize) -> f64 {
    let (low, high) = region.edges();
    let offset = 0.6 * ((index as f64 + 0.5) / count as f64 - 0.5);
    region.centre() * if low > 0.0 { (high / low).powf(offset) } else { 1.0 }
}
