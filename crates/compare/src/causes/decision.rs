//! The rule that names a cause: it must explain the data, and the data must tell it from the others.
//!
//! Of the candidates that explain the data, the best is the one with the least χ². Another is
//! excluded if its χ² is higher by more than 16, which is four standard deviations. If that other one
//! explains the data too, its χ² must also be twice the best one's, because a program's own small
//! errors can favour either.

use statrs::distribution::{ChiSquared, ContinuousCDF};

/// The difference of χ² that tells two candidates apart.
const MARGIN: f64 = 16.0;
/// How often the true cause may have a χ² that is too large to explain the data.
const MISSED: f64 = 1e-3;
/// If more candidates than this are left, the data say nothing about the cause.
const MOST_LISTED: usize = 3;

/// How well one candidate accounts for the data.
#[derive(Debug, Clone)]
pub(crate) struct Fit {
    cause: String,
    chi_square: f64,
    explains: bool,
    is_contrived: bool,
    own_margin: Option<f64>,
}

impl Fit {
    /// The `cause` in words, and the χ² that it leaves with so many `degrees` of freedom. It explains
    /// the data if chance can give that χ². All candidates of a search must use the same data.
    pub(crate) fn new(cause: impl Into<String>, chi_square: f64, degrees: usize) -> Self {
        let distribution = ChiSquared::new(degrees as f64).ok().filter(|_| chi_square.is_finite());
        let explains = distribution.is_some_and(|chance| chance.sf(chi_square) > MISSED);
        Self { cause: cause.into(), chi_square, explains, is_contrived: false, own_margin: None }
    }

    /// Whether it explains the data, where χ² alone cannot say so.
    pub(crate) fn explaining(self, explains: bool) -> Self {
        Self { explains: explains && self.chi_square.is_finite(), ..self }
    }

    /// Whether it explains the data.
    pub(crate) fn explains(&self) -> bool {
        self.explains
    }

    /// Marks two mistakes at once, or a general form of a simpler candidate. Such a one fits whatever
    /// the simpler one fits, so it counts only if it does clearly better than all plain candidates.
    pub(crate) fn contrived(self, is_contrived: bool) -> Self {
        Self { is_contrived, ..self }
    }

    /// For a χ² whose errors allow for the program's own small ones. A plain `margin` then excludes it.
    pub(crate) fn excluded_beyond(self, margin: f64) -> Self {
        Self { own_margin: Some(margin), ..self }
    }

    fn excludes(&self, other: &Self) -> bool {
        if let Some(margin) = other.own_margin {
            return other.chi_square > self.chi_square + margin;
        }
        let factor = if other.explains { 2.0 } else { 1.0 };
        other.chi_square > factor * self.chi_square + MARGIN
    }
}

/// What a search has found. `untried` counts the candidates beyond its work limit.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Finding {
    /// These are left, the best first. A single one is the cause.
    Causes { causes: Vec<String>, untried: usize },
    /// No candidate explains the data.
    Unexplained { untried: usize },
    /// The monitor has stopped the search.
    Stopped,
}

pub(super) fn decide(mut fits: Vec<Fit>, untried: usize) -> Finding {
    fits.retain(|fit| fit.chi_square.is_finite());
    fits.sort_by(|one, other| one.chi_square.total_cmp(&other.chi_square));
    let best_of = |contrived| fits.iter().find(|fit| fit.explains && fit.is_contrived == contrived);
    let best = match (best_of(false), best_of(true)) {
        (Some(plain), Some(contrived)) if contrived.excludes(plain) => contrived,
        (Some(best), _) | (None, Some(best)) => best,
        (None, None) => return Finding::Unexplained { untried },
    };
    let mut causes = vec![best.cause.clone()];
    for other in &fits {
        let is_rival = (best.is_contrived || !other.is_contrived) && !best.excludes(other);
        if is_rival && !causes.contains(&other.cause) {
            causes.push(other.cause.clone());
        }
    }
    Finding::Causes { causes, untried }
}

impl Finding {
    /// Whether the data have left one cause, or a few.
    fn has_cause(&self) -> bool {
        matches!(self, Self::Causes { causes, .. } if causes.len() <= MOST_LISTED)
    }

    /// The note for the report. There is none if every candidate was tried, and none explains the data.
    pub(crate) fn note(&self) -> Option<String> {
        let too_long = |count| format!("{count} of the usual mistakes would take too long to try");
        let (causes, untried) = match self {
            Self::Causes { causes, untried } => (causes, *untried),
            Self::Unexplained { untried: 0 } => return None,
            Self::Unexplained { untried } => {
                return Some(format!("no cause is found, but {}", too_long(*untried)));
            }
            Self::Stopped => return Some("the search for a cause was stopped".into()),
        };
        let caveat = if untried > 0 { format!(" ({})", too_long(untried)) } else { String::new() };
        Some(match &causes[..] {
            [cause] if untried == 0 => format!("likely cause: {cause}"),
            [cause] => format!("possible cause{caveat}: {cause}"),
            _ if self.has_cause() => format!(
                "possible causes, which these data cannot tell apart{caveat}: {}",
                causes.join("; or ")
            ),
            _ => format!(
                "no cause is named, because these data cannot tell {} mistakes apart",
                causes.len()
            ),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With 100 degrees of freedom, a χ² up to 149 explains the data.
    fn fit(cause: &str, chi_square: f64) -> Fit {
        Fit::new(cause, chi_square, 100)
    }

    fn left(fits: &[Fit]) -> Vec<String> {
        match decide(fits.to_vec(), 0) {
            Finding::Causes { causes, .. } => causes,
            _ => Vec::new(),
        }
    }

    #[test]
    fn the_best_is_no_cause_unless_it_explains_the_data() {
        assert!(left(&[fit("near", 160.0), fit("far", 1e4), fit("broken", f64::NAN)]).is_empty());
        assert_eq!(left(&[fit("far", 200.0), fit("right", 110.0)]), ["right"]);
    }

    #[test]
    fn a_rival_stays_until_the_data_exclude_it() {
        assert_eq!(left(&[fit("also", 140.0), fit("best", 90.0)]), ["best", "also"]);
        assert_eq!(left(&[fit("nearly", 152.0), fit("barely", 147.0)]), ["barely", "nearly"]);
        assert_eq!(left(&[fit("loose", 140.0), fit("exact", 3.0)]), ["exact"]);
    }

    #[test]
    fn a_contrived_candidate_must_do_clearly_better() {
        let both = |chi_square| fit("both", chi_square).contrived(true);
        assert_eq!(left(&[both(95.0), fit("one", 100.0)]), ["one"]);
        assert_eq!(left(&[both(10.0), fit("one", 100.0)]), ["both"]);
        assert_eq!(left(&[both(100.0), fit("one", 900.0)]), ["both"]);
    }

    #[test]
    fn only_a_single_cause_is_called_likely() {
        let note = |count: usize| {
            let fits = ["a", "b", "c", "d"][..count].iter().map(|cause| fit(cause, 100.0));
            decide(fits.collect(), 0).note()
        };
        assert_eq!(note(0), None);
        assert_eq!(note(1).unwrap(), "likely cause: a");
        assert_eq!(
            note(2).unwrap(),
            "possible causes, which these data cannot tell apart: a; or b"
        );
        assert!(note(4).unwrap().starts_with("no cause is named"));
    }
}
