//! When an open-ended run is analysed. The schedule is fixed, so the seed alone decides where it ends.

/// Fewer batches give no error that can be trusted.
pub const FIRST_ANALYSIS: u64 = 64;
/// All analyses up to the 2³¹ batches that a tally holds, one where the budget ends, and one of the
/// veto chain.
pub const MOST_ANALYSES: u64 = 150;

/// The batches at the first analysis after `batches`. Each has an eighth more than the one before.
pub fn next_analysis(batches: u64) -> u64 {
    let mut next = FIRST_ANALYSIS;
    while next <= batches && next < u64::MAX {
        next = next.saturating_add(next.div_ceil(8));
    }
    next
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tally::MOST_BATCHES;

    #[test]
    fn every_possible_analysis_is_allowed_for() {
        let all = std::iter::successors(Some(FIRST_ANALYSIS), |&done| Some(next_analysis(done)));
        assert!(all.take_while(|&done| done <= MOST_BATCHES).count() as u64 + 2 <= MOST_ANALYSES);
        assert_eq!([0, 63, 64, 70].map(next_analysis), [64, 64, 72, 72]);
    }
}
