//! How many quark flavours are active at each scale.

use crate::Error;
use crate::error::{require_count, require_scale};

/// A fixed number of flavours, or three light ones and a zero-mass threshold for each heavy one.
#[derive(Debug, Clone, PartialEq)]
pub struct Flavours {
    light: u8,
    masses: Vec<f64>,
}

/// A stretch of evolution with one number of flavours.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct FlavourRange {
    /// The scale at which the stretch starts.
    pub q_from: f64,
    /// The scale at which it ends; below `q_from` when evolving downwards.
    pub q_to: f64,
    /// The number of active flavours.
    pub nf: u8,
}

impl Flavours {
    /// `nf` flavours at every scale, from 3 to 6.
    pub fn fixed(nf: usize) -> Result<Self, Error> {
        require_count("model.flavours", nf, 3, 6)?;
        Ok(Self { light: nf as u8, masses: Vec::new() })
    }

    /// Thresholds at the masses of charm, bottom and top. A quark left out never becomes active.
    pub fn variable(masses: &[f64]) -> Result<Self, Error> {
        require_count("model.masses", masses.len(), 1, 3)?;
        for &mass in masses {
            require_scale("model.masses", mass)?;
        }
        if !masses.is_sorted_by(|lighter, heavier| lighter < heavier) {
            return Err(Error::MassOrder { masses: masses.to_vec() });
        }
        Ok(Self { light: 3, masses: masses.to_vec() })
    }

    /// The thresholds, rising; none for fixed flavours.
    pub fn masses(&self) -> &[f64] {
        &self.masses
    }

    /// The number of active flavours at `q`. A quark is active from its threshold on.
    pub fn at(&self, q: f64) -> u8 {
        self.light + self.masses.iter().filter(|&&mass| mass <= q).count() as u8
    }

    /// The flavours of something that is given at `q`: those active there, unless `given` says that
    /// it lies on the lower side of a threshold.
    pub(crate) fn chosen_at(
        &self,
        key: &'static str,
        q: f64,
        given: Option<usize>,
    ) -> Result<u8, Error> {
        let active = self.at(q);
        match given {
            None => Ok(active),
            Some(nf) if nf == usize::from(active) => Ok(active),
            Some(nf) if nf == usize::from(active - 1) && self.masses.contains(&q) => Ok(active - 1),
            Some(given) => Err(Error::FlavoursAtScale { key, given, q, active }),
        }
    }

    /// The number of flavours above all thresholds.
    pub fn most(&self) -> u8 {
        self.at(f64::INFINITY)
    }

    /// The way from `q_from` to `q_to`, up or down, cut at the thresholds. No stretch is empty.
    pub fn ranges(&self, q_from: f64, q_to: f64) -> Vec<FlavourRange> {
        let (low, high) = (q_from.min(q_to), q_from.max(q_to));
        let crossed = self.masses.iter().copied().filter(|&mass| low < mass && mass < high);
        let mut stops: Vec<f64> = [low].into_iter().chain(crossed).chain([high]).collect();
        stops.dedup();
        if q_to < q_from {
            stops.reverse();
        }
        let range = |ends: &[f64]| FlavourRange {
            q_from: ends[0],
            q_to: ends[1],
            nf: self.at(ends[0].min(ends[1])),
        };
        stops.windows(2).map(range).collect()
    }
}
