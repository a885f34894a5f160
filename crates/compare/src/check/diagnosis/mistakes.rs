//! The mistakes in reading or normalising a solution, which take no further solve.

use super::{Pairs, Reading, SampledValues};
use crate::Measurement;
use crate::check::reference::{Probe, Reference};
use crate::check::selection::FileValue;
use crate::numbers::rounded;
use formats::{Axis, Per, Place, Quantity};
use std::collections::HashSet;

impl SampledValues<'_> {
    pub(super) fn conventions(&self, reference: &Reference) -> Vec<Reading> {
        let (x, ln_x, log10_x) =
            (Per::Unit(Axis::X), Per::Unit(Axis::LnX), Per::Unit(Axis::Log10X));
        let meanings = [
            (Quantity::Xf, x, "a factor of x or of the bin width: the values are x·f itself"),
            (Quantity::F, x, "a factor of x is missing: the values are f, not x·f"),
            (Quantity::Xf, ln_x, "a factor of x too many: the values are x·f per ln x"),
            (Quantity::Xf, log10_x, "a factor of x·ln 10 too many: the values are x·f per log10 x"),
            (Quantity::Xf, Per::Bin, "the values are not divided by the widths of their bins"),
            (
                Quantity::F,
                ln_x,
                "the values are partons per ln x, so x·f averaged over ln x and not over x",
            ),
            (
                Quantity::F,
                log10_x,
                "a constant factor of ln 10: the values are partons per log10 x",
            ),
            (Quantity::F, Per::Bin, "the values are the numbers of partons in their bins"),
        ];
        let others = meanings.into_iter().filter(|&(quantity, per, _)| {
            self.entries.iter().any(|entry| entry.record.meaning() != (quantity, per))
        });
        let reading = |(quantity, per, cause): (Quantity, Per, &str)| {
            let pair = |entry: &FileValue| {
                let record = entry.record.read_as(quantity, per);
                let (row, over_ln_x) = (record.row(), record.is_average_over_ln_x());
                let own = Measurement::new(row.xf, row.error.unwrap_or_default());
                let expected = reference.at(Probe { over_ln_x, ..entry.probe }).ok();
                expected.filter(|_| row.xf.is_finite()).map(|expected| (own, expected))
            };
            let cause = format!("{cause} (declare --value {quantity} --per {per})");
            Reading { cause, pairs: self.entries.iter().map(pair).collect() }
        };
        others.map(reading).collect()
    }

    /// A bin's centre taken for the bin: in the value itself, or in a factor of x.
    pub(super) fn at_centres(&self, reference: &Reference) -> Vec<Reading> {
        let mut readings = Vec::new();
        for (name, geometric) in [("geometric", true), ("arithmetic", false)] {
            let centre = |entry: &FileValue| match entry.probe.place {
                Place::Bin(low, high) if geometric => Some((low * high).sqrt()),
                Place::Bin(low, high) => Some(low.midpoint(high)),
                Place::Point(_) => None,
            };
            let pair = |entry: &FileValue| {
                let probe = Probe { place: Place::Point(centre(entry)?), ..entry.probe };
                Some((entry.candidate, reference.at(probe).ok()?))
            };
            let cause = format!(
                "the values are x·f at the {name} centres of the bins, not averages over them"
            );
            readings.push(Reading { cause, pairs: self.entries.iter().map(pair).collect() });
            for (power, fault) in [(1, "too many"), (-1, "is missing")] {
                let pairs = self.entries.iter().zip(&self.pairs);
                let pairs =
                    pairs.map(|(entry, pair)| Some(divided((*pair)?, centre(entry)?.powi(power))));
                let cause =
                    format!("a factor of x {fault}, taken at the {name} centre of each bin");
                readings.push(Reading { cause, pairs: pairs.collect() });
            }
        }
        readings
    }

    /// A histogram that was printed as points at the centres of its bins.
    pub(super) fn as_bins(&self, all: &[FileValue], reference: &Reference) -> Vec<Reading> {
        let mut places = all.iter().map(|entry| entry.probe.place);
        let first = places.next();
        let second = places.find(|&place| Some(place) != first);
        let (Some(Place::Point(first)), Some(Place::Point(second))) = (first, second) else {
            return Vec::new();
        };
        let step = (second / first).max(first / second);
        let reading = |below: f64| {
            let pair = |entry: &FileValue| {
                let low = entry.probe.place.edges().0 * below;
                let probe = Probe { place: Place::Bin(low, (low * step).min(1.0)), ..entry.probe };
                Some((entry.candidate, reference.at(probe).ok()?))
            };
            let cause = "the values are averages over bins around their x (give x_low and x_high)";
            Reading { cause: cause.into(), pairs: self.entries.iter().map(pair).collect() }
        };
        vec![reading(step.sqrt().recip()), reading(2.0 / (1.0 + step))]
    }

    /// A constant factor in all values.
    pub(super) fn scaled(&self) -> Option<Reading> {
        let (factor, pairs) = without_common_factor(&self.pairs)?;
        Some(Reading { cause: format!("a constant factor of {}", rounded(factor, 5)), pairs })
    }

    /// A constant factor on top of another mistake.
    pub(super) fn also_scaled(&self, reading: &Reading) -> Option<Reading> {
        let (factor, pairs) = without_common_factor(&reading.pairs)?;
        let cause = format!("{}, and a constant factor of {}", reading.cause, rounded(factor, 5));
        // A factor of about 1 is no second mistake.
        ((factor - 1.0).abs() > 0.1).then_some(Reading { cause, pairs })
    }

    pub(super) fn scaled_by_parton(&self) -> Option<Reading> {
        let (mut pairs, mut factors) = (self.pairs.clone(), Vec::new());
        let mut seen = HashSet::new();
        let partons = self.entries.iter().map(|entry| entry.probe.observable);
        for parton in partons.filter(|&parton| seen.insert(parton)) {
            let own =
                (0..pairs.len()).filter(|&index| self.entries[index].probe.observable == parton);
            let factor = common_factor(own.clone().filter_map(|index| self.pairs[index].as_ref()));
            if let Some(factor) = factor.filter(|factor| (factor - 1.0).abs() > self.tolerance) {
                own.for_each(|index| pairs[index] = pairs[index].map(|pair| divided(pair, factor)));
                factors.push(format!("{} in {parton}", rounded(factor, 5)));
            }
        }
        let cause = format!("a constant factor of {}", factors.join(", "));
        (!factors.is_empty()).then_some(Reading { cause, pairs })
    }
}

fn without_common_factor(pairs: &Pairs) -> Option<(f64, Pairs)> {
    let factor = common_factor(pairs.iter().flatten())?;
    Some((factor, pairs.iter().map(|pair| pair.map(|pair| divided(pair, factor))).collect()))
}

/// The median of the ratios, if there are enough of them to call it a constant.
fn common_factor<'a>(pairs: impl Iterator<Item = &'a (Measurement, Measurement)>) -> Option<f64> {
    let mut ratios: Vec<f64> = pairs.map(|(own, expected)| own.value / expected.value).collect();
    ratios.sort_by(f64::total_cmp);
    ratios.get(ratios.len() / 2).copied().filter(|factor| ratios.len() >= 3 && factor.is_normal())
}

fn divided((own, expected): (Measurement, Measurement), factor: f64) -> (Measurement, Measurement) {
    (Measurement::new(own.value / factor, own.error / factor.abs()), expected)
}
