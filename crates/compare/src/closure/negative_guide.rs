//! A guide with negative parts gives no probabilities there, so the backward chain takes them as 0.

use crate::Error;
use crate::numbers::{percent, rounded, short};
use mmc::backward::{Backward, NegativeValue};

/// A negative part below this share of the tolerance moves no mean that matters.
const NEGLIGIBLE: f64 = 0.05;

/// The note on a negative part that is not negligible. If the guide `is_own`, the scenario's solution,
/// the chain is meant to be exact, and such a part is refused.
pub(super) fn remark(
    chain: &Backward,
    tolerance: f64,
    is_own: bool,
) -> Result<Option<String>, Error> {
    let share = chain.negative_share();
    let Some(NegativeValue { parton, x, q, xf, .. }) = chain.negative_value() else {
        return Ok(None);
    };
    if share <= NEGLIGIBLE * tolerance {
        return Ok(None);
    }
    let finding = format!(
        "{parton} has x·f = {} at x = {} and Q = {} GeV, and {} of the guide in that decade of x is \
         negative",
        rounded(xf, 2),
        short(x),
        rounded(q, 4),
        percent(share),
    );
    if !is_own {
        return Ok(Some(format!("{finding}; the chain takes that as 0")));
    }
    // The factor keeps the rounded number above what is needed.
    let enough = 1.06 * share / NEGLIGIBLE;
    let wider = if enough < 0.5 {
        format!("raise the tolerance to {}, ", rounded(enough, 2))
    } else {
        String::new()
    };
    Err(Error::NegativeGuide(format!(
        "{finding}, but a backward chain needs a positive guide. To go on, {wider}start at a higher \
         scale, or give the scenario as --guide too, which takes the negative parts as 0"
    )))
}
