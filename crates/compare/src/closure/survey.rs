//! The first pass over the histories: where they lie, and a sample of them.

use super::rounding::Rounding;
use model::Flavours;
use model::guide::History;
use std::collections::BTreeMap;

/// So many values of Q, or of μ, are each solved and judged by themselves. More are interpolated.
const MOST_VALUES: usize = 12;
/// The sample holds from half of this many histories to all of them.
const SAMPLE: usize = 1 << 17;

/// One value of a scale, or a class of its values. Keys rise with the scale.
pub(super) type Key = (u64, u64);

/// The ranges of Q and μ that some histories cover.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Extent {
    pub(super) q: (f64, f64),
    pub(super) mu: (f64, f64),
}

impl Extent {
    pub(super) fn of(history: &History) -> Self {
        Self { q: (history.q, history.q), mu: (history.mu, history.mu) }
    }

    pub(super) fn join(self, other: Self) -> Self {
        Self { q: span(self.q, other.q), mu: span(self.mu, other.mu) }
    }
}

pub(super) fn span(one: (f64, f64), other: (f64, f64)) -> (f64, f64) {
    (one.0.min(other.0), one.1.max(other.1))
}

#[derive(Debug, Clone)]
pub(super) struct Survey {
    pub(super) flavours: Flavours,
    opening: f64,
    /// The values of Q and of μ, until there are too many.
    values: [Option<Vec<f64>>; 2],
    /// Within a block the expectations are smooth in Q and μ.
    pub(super) blocks: BTreeMap<Key, Extent>,
    pub(super) x: (f64, f64),
    pub(super) rounding: Rounding,
    pub(super) largest_weight: f64,
    pub(super) count: u64,
    /// Each history with a uniform number. Those are kept whose number starts with `halvings` zeros.
    sample: Vec<(u64, History)>,
    halvings: u32,
}

impl Survey {
    pub(super) fn new(flavours: &Flavours, opening: f64) -> Self {
        Self {
            flavours: flavours.clone(),
            opening,
            values: [Some(Vec::new()), Some(Vec::new())],
            blocks: BTreeMap::new(),
            x: (1.0, 0.0),
            rounding: Rounding::default(),
            largest_weight: 0.0,
            count: 0,
            sample: Vec::new(),
            halvings: 0,
        }
    }

    pub(super) fn include(&mut self, history: &History) {
        for (axis, scale) in [history.q, history.mu].into_iter().enumerate() {
            let Some(values) = self.values[axis].as_mut().filter(|known| !known.contains(&scale))
            else {
                continue;
            };
            values.push(scale);
            if values.len() > MOST_VALUES {
                self.values[axis] = None;
                std::mem::take(&mut self.blocks).into_values().for_each(|block| self.cover(block));
            }
        }
        self.cover(Extent::of(history));
        self.x = span(self.x, (history.x, history.x));
        self.rounding.include(history);
        self.largest_weight = self.largest_weight.max(history.weight.abs());
        self.count += 1;

        // Multiples of the golden ratio, which no periodic order of the rows keeps step with.
        let uniform = self.count.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        if uniform.leading_zeros() >= self.halvings {
            self.sample.push((uniform, *history));
        }
        if self.sample.len() > SAMPLE {
            self.halvings += 1;
            self.sample.retain(|(uniform, _)| uniform.leading_zeros() >= self.halvings);
        }
    }

    fn cover(&mut self, extent: Extent) {
        let key = self.block(extent.q.0, extent.mu.0);
        self.blocks.entry(key).and_modify(|block| *block = block.join(extent)).or_insert(extent);
    }

    pub(super) fn sample(&self) -> impl Iterator<Item = &History> + Clone {
        self.sample.iter().map(|(_, history)| history)
    }

    /// A scale that varies is cut at the thresholds.
    #[inline]
    pub(super) fn block(&self, q: f64, mu: f64) -> Key {
        self.key(q, mu, |scale| self.flavours.at(scale.max(self.opening)).into())
    }

    /// The histories that are judged together. A scale that varies is cut at the powers of ten.
    #[inline]
    pub(super) fn group(&self, q: f64, mu: f64) -> Key {
        self.key(q, mu, |scale| (scale.log10() + 400.0) as u64)
    }

    #[inline]
    fn key(&self, q: f64, mu: f64, class: impl Fn(f64) -> u64) -> Key {
        let one = |axis: usize, scale: f64| match self.values[axis] {
            Some(_) => scale.to_bits(),
            None => class(scale),
        };
        (one(0, q), one(1, mu))
    }

    /// The lowest μ and the highest Q.
    pub(super) fn scales(&self) -> (f64, f64) {
        let ranges = self.blocks.values().map(|block| (block.mu.0, block.q.1));
        ranges.fold((f64::INFINITY, 0.0), span)
    }

    pub(super) fn has_varying_scales(&self) -> bool {
        self.values.iter().any(Option::is_none)
    }
}
