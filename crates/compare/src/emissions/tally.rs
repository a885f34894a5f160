//! Counts the observed and the expected emissions of events, bin by bin.

use super::bins::{BINS, Subset, Variable};
use super::counts::Counts;
use super::forbidden::{self, Forbidden};
use super::lattice;
use super::rate::{LegInEvent, PointRates, Rate, Undefined};
use formats::Error;
use formats::legs::{ShowerEvent, ShowerLeg};
use formats::shower::{ShowerKind, Splitting};
use model::Parton;

/// The legs that lie in part where the law has no rate, and the emissions there.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct LeftOut {
    pub(super) legs: u64,
    pub(super) emissions: u64,
}

#[derive(Debug, Clone)]
pub(super) struct EmissionTally {
    /// In the order of [`EmissionBin::all`](super::EmissionBin).
    pub(super) bins: Vec<Counts>,
    pub(super) events: u64,
    /// The emissions that are in the bins.
    pub(super) emissions: u64,
    /// By splitting, those of them that the law forbids; and the first of all.
    pub(super) forbidden: [u64; 4],
    pub(super) first_forbidden: Option<Forbidden>,
    /// By [`Undefined`].
    pub(super) left_out: [LeftOut; 2],
}

impl Default for EmissionTally {
    fn default() -> Self {
        Self {
            bins: vec![Counts::default(); BINS],
            events: 0,
            emissions: 0,
            forbidden: [0; 4],
            first_forbidden: None,
            left_out: Default::default(),
        }
    }
}

impl EmissionTally {
    /// The observed and the expected emissions of `events`.
    pub(super) fn of(events: &[ShowerEvent], rate: &Rate) -> Result<Self, Error> {
        let mut tally = Self::default();
        for event in events {
            let (mut observed, mut expected) = ([0.0; BINS], [0.0; BINS]);
            for leg in &event.legs {
                let of = LegInEvent { leg, hard_scale: event.hard_scale };
                tally.expect(rate, of, lattice::density(leg.number), &mut expected)?;
                tally.observe(rate, of, &mut observed);
            }
            tally.add_event(event.weight, &observed, &expected);
        }
        Ok(tally)
    }

    /// Only the expected ones, on the coarsest lattice.
    pub(super) fn expected_of(events: &[&ShowerEvent], rate: &Rate) -> Result<Self, Error> {
        let mut tally = Self::default();
        for event in events {
            let mut expected = [0.0; BINS];
            for leg in &event.legs {
                let of = LegInEvent { leg, hard_scale: event.hard_scale };
                tally.expect(rate, of, lattice::FEWEST_POINTS, &mut expected)?;
            }
            tally.add_event(event.weight, &[0.0; BINS], &expected);
        }
        Ok(tally)
    }

    fn add_event(&mut self, weight: f64, observed: &[f64; BINS], expected: &[f64; BINS]) {
        self.events += 1;
        for (bin, counts) in self.bins.iter_mut().enumerate() {
            if observed[bin] + expected[bin] > 0.0 {
                counts.add_event(weight, observed[bin], expected[bin]);
            }
        }
    }

    fn expect(
        &mut self,
        rate: &Rate,
        of: LegInEvent,
        density: f64,
        bins: &mut [f64; BINS],
    ) -> Result<(), Error> {
        let (parton, splittings) = (of.leg.parton, rate.splittings(of.leg.parton));
        let (mut by_next, mut is_left_out) = ([0.0; Parton::COUNT], [false; 2]);
        lattice::integrate(rate, of, density, |q, z, emissions| match emissions {
            Ok(PointRates { by_next: mut emissions, alpha_s_scale }) => {
                by_next.iter_mut().zip(emissions).for_each(|(sum, more)| *sum += more);
                let keeping = std::mem::take(&mut emissions[parton.index()]);
                let changing = emissions.iter().sum::<f64>();
                for subset in subsets_by_point(q, z, alpha_s_scale) {
                    bins[subset.index(splittings[0])] += keeping;
                    bins[subset.index(splittings[1])] += changing;
                }
            }
            Err(undefined) => is_left_out[undefined as usize] = true,
        })?;
        for (next, count) in Parton::active(6).zip(by_next).filter(|next| next.1 > 0.0) {
            add_by_leg(bins, rate, of.leg, next, count);
        }
        for (left_out, is_left_out) in self.left_out.iter_mut().zip(is_left_out) {
            left_out.legs += u64::from(is_left_out);
        }
        Ok(())
    }

    fn observe(&mut self, rate: &Rate, of: LegInEvent, bins: &mut [f64; BINS]) {
        let Some((next, z)) = emission(rate.law.kind, of.leg) else { return };
        if let Err(undefined) = rate.is_defined(of, z) {
            self.left_out[undefined as usize].emissions += 1;
            return;
        }
        let splitting = rate.splitting(of.leg.parton, next);
        self.emissions += 1;
        let alpha_s_scale = rate.law.alpha_s_scales[0].at(&forbidden::at_emission(of.leg, z))[0];
        for subset in subsets_by_point(of.leg.q_to, z, alpha_s_scale) {
            bins[subset.index(splitting)] += 1.0;
        }
        add_by_leg(bins, rate, of.leg, next, 1.0);
        if forbidden::is_forbidden(rate, of, next, z) {
            self.forbidden[splitting as usize] += 1;
            self.first_forbidden.get_or_insert_with(|| Forbidden::new(rate, of.leg, next, z));
        }
    }

    /// Adds the tally of later events.
    pub(super) fn merge(&mut self, other: Self) {
        self.bins.iter_mut().zip(&other.bins).for_each(|(own, more)| own.merge(more));
        self.events += other.events;
        self.emissions += other.emissions;
        self.forbidden.iter_mut().zip(other.forbidden).for_each(|(own, more)| *own += more);
        self.first_forbidden = self.first_forbidden.take().or(other.first_forbidden);
        for (own, more) in self.left_out.iter_mut().zip(other.left_out) {
            own.legs += more.legs;
            own.emissions += more.emissions;
        }
    }

    pub(super) fn total(&self, splitting: Splitting) -> &Counts {
        &self.bins[Subset::Total.index(splitting)]
    }

    pub(super) fn left_out(&self, why: Undefined) -> LeftOut {
        self.left_out[why as usize]
    }
}

/// The leg's `next` and z. In the final state they become those of the quark, if there is one.
fn emission(kind: ShowerKind, leg: &ShowerLeg) -> Option<(Parton, f64)> {
    let (next, z) = leg.emission?;
    Some(match (kind, leg.parton.is_gluon(), next.quark_number()) {
        (ShowerKind::Final, false, 0) => (leg.parton, 1.0 - z),
        (ShowerKind::Final, true, -1) => (next.anti(), 1.0 - z),
        _ => (next, z),
    })
}

fn subsets_by_point(q: f64, z: f64, alpha_s_scale: f64) -> impl Iterator<Item = Subset> {
    let subsets =
        [Variable::Z.subset(z), Variable::Q.subset(q), Variable::AlphaSScale.subset(alpha_s_scale)];
    // Where α_s is taken at Q, its bins would only repeat those of Q.
    subsets.into_iter().take(if alpha_s_scale == q { 2 } else { 3 })
}

/// Adds to the subsets that depend on neither z nor Q.
fn add_by_leg(bins: &mut [f64; BINS], rate: &Rate, leg: &ShowerLeg, next: Parton, count: f64) {
    let splitting = rate.splitting(leg.parton, next);
    bins[Subset::Total.index(splitting)] += count;
    if rate.law.kind == ShowerKind::Initial {
        bins[Variable::X.subset(leg.x).index(splitting)] += count;
    }
    if let Some(quark) = [leg.parton, next].into_iter().find(|parton| !parton.is_gluon()) {
        bins[Subset::Flavour(quark).index(splitting)] += count;
    }
}
