//! What a pass proves, and the smallest bias that would have prevented it.

use super::rule::SmallBias;
use super::{Judged, Judgement};
use crate::numbers::{percent, short};

/// A bias is caught if it lies this many σ beyond what prevents a pass: in 97.7% of runs.
const SURE: f64 = 2.0;

/// The smallest biases that are caught, as shares of a value; `None` if none is sure to be.
#[derive(Debug, Clone, Copy, serde::Serialize)]
pub(crate) struct Sensitivity {
    /// Shared by all values.
    pub(crate) overall: Option<f64>,
    /// In one bin or point, whichever it is. Flavours are left out.
    pub(crate) one_bin: Option<f64>,
}

impl Judgement {
    pub(crate) fn sensitivity(&self) -> Sensitivity {
        let pools = self.pools.iter().map(|pool| (self.pool_limits.doubt + SURE) * pool.error);
        let overall = self.main_rows().map(|judged| self.caught_in(judged)).chain(pools);
        let one_bin = self.finest_rows().map(|judged| self.caught_in(judged));
        let finite = |bias: Option<f64>| bias.filter(|bias| bias.is_finite());
        Sensitivity {
            overall: finite(overall.reduce(f64::min)),
            one_bin: finite(one_bin.reduce(f64::max)),
        }
    }

    fn caught_in(&self, Judged { row, required, .. }: &Judged) -> f64 {
        let error = if row.has_pull() { row.deviation_error() } else { f64::INFINITY };
        let by_error = if self.rule.small_bias == SmallBias::Fails {
            (self.pull_limits.doubt + SURE) * error
        } else {
            self.rule.tolerance + (self.pull_limits.failure + SURE) * error
        };
        // A required row passes only 2σ inside the tolerance.
        if *required { by_error.min(self.rule.tolerance) } else { by_error }
    }

    fn main_rows(&self) -> impl Iterator<Item = &Judged> {
        self.rows
            .iter()
            .filter(|Judged { row, .. }| !(row.optional || row.is_flavour() || row.is_zero()))
    }

    /// The bins and points, or the decades if there is nothing else.
    fn finest_rows(&self) -> impl Iterator<Item = &Judged> {
        let only_decades = self.main_rows().all(|judged| judged.row.noun() == "decade");
        self.main_rows().filter(move |judged| only_decades || judged.row.noun() != "decade")
    }

    /// What a pass shows, and what it would have caught. Nothing if there can be no pass.
    pub(crate) fn proof(&self) -> Option<String> {
        let tolerance = self.share(self.rule.tolerance);
        if self.counts_emissions() && self.obstacle.is_none() {
            let channels =
                self.required().filter_map(|one| Some(one.row.emissions?.splitting.name()));
            return Some(format!(
                "a pass shows that the totals of {} lie within {tolerance} of the law's, and that no \
                 single bin is shown to differ by more",
                Vec::from_iter(channels).join(", ")
            ));
        }
        let counted = |kind: &str, flavours: bool| {
            let rows = self.required().map(|judged| &judged.row).filter(|row| !row.is_zero());
            match rows.filter(|row| row.noun() == kind && row.is_flavour() == flavours).count() {
                0 => None,
                1 => Some(format!("1 {kind}")),
                count => Some(format!("{count} {kind}s")),
            }
        };
        let kinds: Vec<String> = ["point", "bin", "decade", "mean"]
            .iter()
            .filter_map(|kind| counted(kind, false))
            .collect();
        if kinds.is_empty() || self.obstacle.is_some() {
            return None;
        }
        let mut proof =
            format!("a pass shows agreement within {tolerance} in {}", kinds.join(" and "));
        if let Some(decades) = counted("decade", true) {
            proof += &format!(
                " of g and singlet, and within {tolerance} of the singlet in {decades} of the valence and the flavours"
            );
        }
        let unproved = self.finest_rows().filter(|judged| !judged.required).count();
        if unproved > 0 {
            proof += &format!(", but not in each of the {unproved} bins");
        }

        let Sensitivity { overall, one_bin } = self.sensitivity();
        let kind = self.finest_rows().next().map_or("bin", |judged| judged.row.noun());
        proof += &format!(". It would catch a bias of {} overall", self.share(overall?));
        proof += &match one_bin {
            Some(bias) => format!(", and of {} in any one {kind}", self.share(bias)),
            None => format!(", but none in a {kind} with too few entries"),
        };
        if let Some(chain) = self.chain.as_ref().map(|chain| &chain.judgement)
            && let (Some(events), Some(bias)) = (chain.events, chain.sensitivity().overall)
        {
            let (events, bias) = (short(events as f64), percent(bias));
            proof += &format!("; and of {bias} overall in {events} plain events of the veto chain");
        }
        Some(proof)
    }
}
