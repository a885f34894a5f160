//! Whole runs of a made-up Monte Carlo that is correct, analysed as `validate` analyses it.

use crate::bin;
use compare::{Rule, Validation, Verdict};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use rayon::prelude::*;

const BINS: usize = 12;
const MOST_BATCHES: u64 = 300;

/// One batch's bins, each of mean 1.
type Batch = fn(&mut Random) -> [f64; BINS];

fn normal(random: &mut Random) -> f64 {
    (-2.0 * (1.0 - random.random::<f64>()).ln()).sqrt()
        * (std::f64::consts::TAU * random.random::<f64>()).cos()
}

const INDEPENDENT: Batch = |random| [(); BINS].map(|()| 1.0 + normal(random));
const CORRELATED: Batch = |random| [1.0 + normal(random); BINS];
/// Most batches miss a bin, and the rest bring it a weight with an exponential tail.
const SKEWED: Batch = |random| {
    [(); BINS].map(|()| (-(1.0 - random.random::<f64>()).ln() * 2.0 - 2.0 * 2f64.ln()).max(0.0))
};

/// The tolerance is so small that no run escapes a later analysis by passing.
fn fails(seed: u64, batch: Batch, bias: f64) -> bool {
    let mut random = Random::seed_from_u64(seed);
    let (mut sums, mut done) = ([(0.0, 0.0, 0); BINS], 0);
    while done < MOST_BATCHES {
        let analysis = Validation::next_look(done);
        for _ in done..analysis {
            for (sum, value) in sums.iter_mut().zip(batch(&mut random)) {
                *sum = (sum.0 + value, sum.1 + value * value, sum.2 + u32::from(value != 0.0));
            }
        }
        done = analysis;
        let count = done as f64;
        let rows = sums.map(|(sum, squares, filled)| {
            let error = ((squares - sum * sum / count) / count / (count - 1.0)).sqrt();
            let mut row = bin(sum / count + bias, error);
            row.candidate = row.candidate.trusted(filled >= 48);
            row
        });
        // Judging takes longer than drawing, and nothing fails this close.
        if rows.iter().all(|row| row.pull().abs() < 3.0) {
            continue;
        }
        // Only the analyses that are taken share the allowance, which is harsher than `validate`.
        let rule = Rule::new(1e-9).within_errors().batches(done).one_of(analyses());
        if rule.judge(rows.to_vec()).verdict() == Verdict::Fail {
            return true;
        }
    }
    false
}

fn analyses() -> u64 {
    let schedule = std::iter::successors(Some(0), |&done| Some(Validation::next_look(done)));
    schedule.take_while(|&done| done < MOST_BATCHES).count() as u64
}

fn failures(runs: u64, batch: Batch, bias: f64) -> usize {
    (0..runs).into_par_iter().filter(|&seed| fails(seed, batch, bias)).count()
}

#[test]
fn a_correct_program_fails_less_than_once_in_1000_runs() {
    for (kind, batch) in
        [("independent", INDEPENDENT), ("correlated", CORRELATED), ("skewed", SKEWED)]
    {
        // At a rate of 1 in 1000, so few failures would come in 3% of such tests.
        let failed = failures(7000, batch, 0.0);
        assert!(failed <= 2, "{kind}: {failed} of 7000");
    }
}

#[test]
fn a_biased_program_is_caught() {
    for batch in [INDEPENDENT, CORRELATED, SKEWED] {
        // For skewed bins that come out low, that is 7 of their doubled errors at the last analysis.
        assert_eq!([failures(50, batch, 1.4), failures(50, batch, -1.4)], [50, 50]);
    }
}
