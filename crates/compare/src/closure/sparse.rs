//! The groups that a pass does not wait for. They can still fail.
//!
//! Any hard process leaves a few events in some far decade, and no run is long enough for those.

use super::tags::AncestorTag;
use super::tally::{Kind, Mean};

/// A group is sparse below this share of the histories in the fullest group of its kind.
const SPARSE_GROUP: f64 = 0.1;
/// All gluons, or all quarks, are sparse below this share of the histories.
const SPARSE_KIND: f64 = 0.01;

/// For gluons and for quarks: the histories in all, and in the fullest group.
#[derive(Debug, Clone, Copy)]
pub(super) struct Fullness([(f64, f64); 2]);

/// One mean of each group by decade, which together count every history once.
pub(super) fn counts_histories(mean: &Mean) -> bool {
    mean.tag == AncestorTag::Ratio && mean.group.decade.is_some()
}

impl Fullness {
    pub(super) fn of(means: &[Mean]) -> Self {
        Self([Kind::Gluons, Kind::Quarks].map(|kind| {
            let own = means.iter().filter(|mean| counts_histories(mean) && mean.group.kind == kind);
            let counts = own.map(|mean| mean.sums.count as f64);
            counts.fold((0.0, 0.0), |(all, most), count| (all + count, count.max(most)))
        }))
    }

    pub(super) fn is_sparse(self, mean: &Mean) -> bool {
        let [gluons, quarks] = self.0;
        let (all, most) = match mean.group.kind {
            Kind::Gluons => gluons,
            Kind::Quarks => quarks,
            Kind::Flavour(_) => return true,
        };
        all < SPARSE_KIND * (gluons.0 + quarks.0) || (mean.sums.count as f64) < SPARSE_GROUP * most
    }
}
