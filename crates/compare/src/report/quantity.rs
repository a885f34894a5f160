//! The three kinds of comparison. Each has its own table, CSV, plots and statement of a pass.

use super::table::Table;
use super::{Plot, emissions_csv, overview, proof, rows_csv};
use crate::emissions::Subset;
use crate::{Comparison, Error, Judgement, Row};

/// What the two sides of a comparison are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Quantity {
    /// x·f, in `validate` and `check`.
    Distributions,
    /// The means of the ancestors' observables, in `closure`.
    AncestorMeans,
    /// The numbers of emissions, in `emissions`.
    EmissionCounts,
}

impl Quantity {
    pub(super) const ALL: [Self; 3] =
        [Self::Distributions, Self::AncestorMeans, Self::EmissionCounts];

    pub(super) fn of(judgement: &Judgement) -> Self {
        if judgement.counts_emissions() {
            Self::EmissionCounts
        } else if judgement.is_tagged() {
            Self::AncestorMeans
        } else {
            Self::Distributions
        }
    }

    /// The figures of some comparisons of this quantity, for the terminal and the page.
    pub(super) fn table(self, comparisons: &[&Comparison]) -> Table {
        match self {
            Self::Distributions => overview::distributions(comparisons),
            Self::AncestorMeans => overview::ancestor_means(comparisons),
            Self::EmissionCounts => overview::channels(comparisons),
        }
    }

    /// What a pass proves, in sentences that hold none of the table's figures.
    pub(super) fn proof(self, judgement: &Judgement) -> Vec<String> {
        match self {
            Self::Distributions => proof::distributions(judgement),
            Self::AncestorMeans => proof::ancestor_means(judgement),
            Self::EmissionCounts => proof::emission_counts(judgement),
        }
    }

    pub(super) fn csv(self, judgement: &Judgement) -> Result<Vec<u8>, Error> {
        match self {
            Self::Distributions => rows_csv::write(judgement, &[]),
            Self::AncestorMeans => rows_csv::write(judgement, &rows_csv::ANCESTOR_HEADER),
            Self::EmissionCounts => emissions_csv::write(judgement),
        }
    }

    pub(super) fn plots(self, comparison: &Comparison) -> Vec<Plot> {
        let observables = comparison.observables().into_iter();
        let mut rows = comparison.judgement.rows().map(|(row, _)| row);
        match self {
            Self::Distributions => {
                let mut plots: Vec<Plot> = observables.map(Plot::Distribution).collect();
                if rows.any(Row::is_flavour) {
                    plots.push(Plot::Flavours);
                }
                plots
            }
            Self::AncestorMeans => observables.map(Plot::Ancestors).collect(),
            Self::EmissionCounts => {
                let bins = rows.filter_map(|row| row.emissions);
                let totals = bins.filter(|bin| bin.subset == Subset::Total);
                totals.map(|bin| Plot::Emissions(bin.splitting)).collect()
            }
        }
    }

    /// Whether the row belongs in the histogram of the pulls. A decade of x·f only repeats its bins.
    pub(super) fn shows_pull(self, row: &Row) -> bool {
        let repeats = self == Self::Distributions && row.region.is_decade();
        row.has_pull() && row.candidate.error > 0.0 && !repeats
    }
}
