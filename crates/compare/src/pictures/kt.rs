//! The gluon and the singlet in x and kT at one scale: a map of each, above its kT spectra.

use super::caption::state_model;
use super::density::{Cell, draw_density};
use crate::Error;
use crate::numbers::short;
use crate::plot::{Axis, Canvas, Drawn, HPos, Marker, Panel, colour, label, png};
use mmc::{Estimate, KtDistribution};
use model::Observable;
use std::ops::Range;

const SIZE: (u32, u32) = (3400, 2580);
const COLUMNS: [Range<i32>; 2] = [260..1410, 1980..3130];
const MAP: Range<i32> = 130..1080;
const SPECTRA: Range<i32> = 1300..2320;
/// As many as there are colours. Beyond that, neighbouring decades of x are joined.
const MOST_SPECTRA: usize = 6;
const DENSITY: &str = "d(x·f) / d ln kT";

/// The PNG of `distribution.scales()[scale]`; `None` if there is no such scale.
pub fn kt_picture(distribution: &KtDistribution, scale: usize) -> Result<Option<Vec<u8>>, Error> {
    let draw = |canvas: &Canvas, q: f64| {
        state_model(canvas, distribution.model(), SIZE)?;
        KtDistribution::OBSERVABLES.iter().zip(COLUMNS).try_for_each(|(&observable, across)| {
            let title = format!("{DENSITY} of {observable} at Q = {} GeV", short(q));
            label(canvas, &title, ((across.start + across.end) / 2, MAP.start - 60), HPos::Center)?;
            let column = Column { distribution, scale, observable, across };
            column.draw_map(canvas)?;
            column.draw_spectra(canvas)
        })
    };
    distribution.scales().get(scale).map(|&q| png(SIZE, |canvas| draw(canvas, q))).transpose()
}

struct Column<'a> {
    distribution: &'a KtDistribution,
    scale: usize,
    observable: Observable,
    across: Range<i32>,
}

impl Column<'_> {
    fn kt_axis(&self) -> Axis {
        let edges = self.distribution.kt_edges();
        Axis::log(edges[1], edges[edges.len() - 1])
    }

    fn estimates(&self, bins: Range<usize>) -> impl Iterator<Item = Estimate> {
        (0..).map_while(move |kt_bin| {
            self.distribution.estimate(self.scale, self.observable, bins.clone(), kt_bin)
        })
    }

    /// The edges, the density and its error in each bin of kT but the first, which reaches to 0.
    fn spectrum(&self, bins: Range<usize>) -> impl Iterator<Item = (&[f64], f64, f64)> {
        let kt_bins = self.distribution.kt_edges().windows(2).zip(self.estimates(bins)).skip(1);
        kt_bins.map(|(kt, found)| {
            let width = (kt[1] / kt[0]).ln();
            (kt, found.value / width, found.error / width)
        })
    }

    fn draw_map(&self, canvas: &Canvas) -> Drawn {
        let (bins, place) = (self.distribution.bins(), (self.across.clone(), MAP));
        let panel = Panel::new(canvas, place.clone(), Axis::log(bins.x_min(), 1.0), self.kt_axis());
        let mut cells: Vec<Cell> = Vec::new();
        for (bin, x) in bins.edges().windows(2).enumerate() {
            let spectrum = self.spectrum(bin..bin + 1);
            cells
                .extend(spectrum.map(|(kt, density, _)| ([(x[0], kt[0]), (x[1], kt[1])], density)));
        }
        draw_density(canvas, &panel, place, &cells)?;
        panel.frame("x", "kT / GeV")
    }

    fn draw_spectra(&self, canvas: &Canvas) -> Drawn {
        let decades = self.distribution.bins().decades();
        let join = |group: &[Range<usize>]| group[0].start..group[group.len() - 1].end;
        let ranges: Vec<_> =
            decades.chunks(decades.len().div_ceil(MOST_SPECTRA)).map(join).collect();
        let densities = ranges.iter().flat_map(|bins| self.spectrum(bins.clone()).map(|bin| bin.1));
        let highest = densities.fold(0.0, f64::max);
        // The legend goes above the curves, and takes this share of the height.
        let legend = 0.06 * (ranges.len() as f64 + 1.0);
        let lowest = 1e-5 * highest;
        let density = Axis::log(lowest, lowest * 2e5f64.powf(1.0 / (1.0 - legend)));
        let panel = Panel::new(canvas, (self.across.clone(), SPECTRA), self.kt_axis(), density);
        for (index, bins) in ranges.into_iter().enumerate() {
            for (kt, value, error) in self.spectrum(bins.clone()).filter(|bin| bin.1 > 0.0) {
                let centre = (kt[0] * kt[1]).sqrt();
                panel.line(&[(kt[0], value), (kt[1], value)], colour(index), 6)?;
                panel.line(
                    &[(centre, value - error), (centre, value + error)],
                    colour(index),
                    4,
                )?;
            }
            let height = 1.0 - 0.06 * (index as f64 + 1.0);
            let y = SPECTRA.end - (height * f64::from(SPECTRA.end - SPECTRA.start)) as i32;
            Marker::Dot.draw(canvas, (self.across.start + 60, y), 14, colour(index))?;
            panel.caption(&self.legend(bins), (0.08, height), HPos::Left)?;
        }
        panel.frame("kT / GeV", DENSITY)
    }

    /// Names a range of x, and the share of it that lies off the picture at small kT.
    fn legend(&self, bins: Range<usize>) -> String {
        let edges = self.distribution.bins().edges();
        let range = format!("{} < x < {}", short(edges[bins.start]), short(edges[bins.end]));
        let parts: Vec<f64> = self.estimates(bins).map(|found| found.value).collect();
        let hidden = 100.0 * parts[0] / parts.iter().sum::<f64>();
        let first_edge = short(self.distribution.kt_edges()[1]);
        if hidden >= 0.5 { format!("{range} ({hidden:.0}% below {first_edge} GeV)") } else { range }
    }
}
