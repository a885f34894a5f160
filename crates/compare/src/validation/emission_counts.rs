//! The emissions of the veto chain, counted against the law.
//!
//! A rate that is 2% off moves x·f by a few tenths of a per cent, which a short run cannot see.
//! Counting sees it directly. The chain is held at one parton and one u, so that its emissions are
//! a Poisson process whose [mean](super::expected_emissions) μ is known. A count n then has the pull
//!
//! r = ±√(2·[n·ln(n/μ) − n + μ]),
//!
//! which exceeds a size R with a chance below 2·exp(−R²/2), however small μ is (Chernoff's bound).

use super::expected_emissions::expected;
use crate::numbers::{percent, range, rounded, short};
use crate::{Error, Measurement};
use mmc::{FormFactor, Generator, Settings};
use model::splitting::Channel;
use model::{Monitor, Parton, Problem};
use rayon::prelude::*;

/// About so many are counted. On C, that shows flavour changes that are 2% off, or g → g that is
/// 10% off below z = 0.01, with a pull of 11 or more.
const EMISSIONS: f64 = 7e6;
/// A law without a closed form factor has a slower chain, and gets fewer in the same time.
const EMISSIONS_OF_OTHER_LAWS: f64 = 2.5e6;
/// Bounds the work where hardly anything is emitted.
const MOST_PASSES: f64 = 5e5;
/// The passes are run in so many parts, between which they can be stopped.
const PARTS: usize = 8;
/// R. With 53 sums, a correct chain fails in fewer than 1 run in 1e7.
const LARGEST_PULL: f64 = 6.5;
/// μ may be off by this share, beside twice its estimated error. The rule is slow at a kink.
const LEAST_ERROR: f64 = 1e-3;

/// The edges in y = 1 − z. Softer emissions hardly move x, and evolution A leaves some of them out.
const Y_EDGES: [f64; 6] = [1e-5, 0.01, 0.1, 0.9, 0.99, 1.0];
/// The values of u are these powers of x_min.
const U_POWERS: [f64; 4] = [0.01, 0.1, 0.3, 0.6];
/// The time is cut into so many equal parts.
const PERIODS: usize = 3;
/// The partons that are held, each with the channel that keeps it and the one that changes it.
const EMITTERS: [(Parton, [Channel; 2]); 2] = [
    (Parton::G, [Channel::GluonToGluon, Channel::GluonToQuark]),
    (Parton::U, [Channel::QuarkToQuark, Channel::QuarkToGluon]),
];
const CELLS_OF_A_CHANNEL: usize = PERIODS * (Y_EDGES.len() - 1);

/// The emissions of one channel, at one u and in one range of t and of y.
#[derive(Debug, Clone)]
pub(super) struct Count {
    parton: Parton,
    pub(super) channel: Channel,
    u: f64,
    times: [f64; 2],
    pub(super) ys: [f64; 2],
    pub(super) observed: u64,
    pub(super) expected: Measurement,
}

#[derive(Debug, Clone)]
pub(super) struct EmissionCounts(pub(super) Vec<Count>);

impl EmissionCounts {
    /// Counts the chain of `run` against the law of `meant`. `None` if `run` can make no events.
    pub(super) fn take(
        run: &Problem,
        meant: &Problem,
        seed: u64,
        monitor: &Monitor,
    ) -> Result<Option<Self>, Error> {
        let Ok(generator) = Generator::new(run, &Settings::new().seed(seed), 1.0) else {
            return Ok(None);
        };
        let mut counts = in_one_pass(meant, monitor)?;
        let per_pass: f64 = counts.iter().map(|count| count.expected.value).sum();
        let is_closed = FormFactor::new(run.model()).is_ok();
        let emissions = if is_closed { EMISSIONS } else { EMISSIONS_OF_OTHER_LAWS };
        let passes = (emissions / per_pass).min(MOST_PASSES);
        let passes_of_a_part = (passes / PARTS as f64).ceil();
        let held = counts.par_chunks_mut(2 * CELLS_OF_A_CHANNEL).enumerate();
        held.try_for_each(|(index, counts)| {
            for number in index * PARTS..(index + 1) * PARTS {
                monitor.report(number as f64 / (EMITTERS.len() * U_POWERS.len() * PARTS) as f64)?;
                observe(&generator, number as u64, passes_of_a_part as u64, counts);
            }
            Ok::<(), Error>(())
        })?;
        let passes = passes_of_a_part * PARTS as f64;
        for Count { expected, .. } in &mut counts {
            *expected = Measurement::new(passes * expected.value, passes * expected.error);
        }
        Ok(Some(Self(counts)))
    }

    pub(super) fn total(&self) -> u64 {
        self.0.iter().map(|count| count.observed).sum()
    }

    /// The sum that differs most from the law, in words, if chance cannot explain it.
    pub(super) fn wrong_rate(&self) -> Option<String> {
        let worst = self.worst()?;
        let (CountSum { name, observed, expected, .. }, pull) = (&worst, worst.pull());
        if pull.abs() <= LARGEST_PULL {
            return None;
        }
        Some(format!(
            "the veto chain has the wrong rate of {name}: observed {observed}, expected {expected:.1}, \
             which is off by {}, a pull of {}",
            percent(observed / expected - 1.0),
            short(pull),
        ))
    }

    /// Among both flavour changes together, and each channel as a whole and by z, by Q and by u.
    pub(super) fn worst(&self) -> Option<CountSum> {
        let mut sums: Vec<CountSum> = Vec::new();
        for count in &self.0 {
            for name in count.names() {
                if !sums.iter().any(|sum| sum.name == name) {
                    sums.push(CountSum { name: name.clone(), ..CountSum::default() });
                }
                sums.iter_mut().filter(|sum| sum.name == name).for_each(|sum| sum.add(count));
            }
        }
        sums.into_iter().max_by(|a, b| a.pull().abs().total_cmp(&b.pull().abs()))
    }
}

/// What one pass from the start to the last scale expects: by emitter, u, channel, period and y.
fn in_one_pass(problem: &Problem, monitor: &Monitor) -> Result<Vec<Count>, Error> {
    let t_from = problem.start().q().ln();
    let length = problem.scales().iter().fold(t_from, |last, q| last.max(q.ln())) - t_from;
    let time = |edge: usize| t_from + length * edge as f64 / PERIODS as f64;
    let mut counts = Vec::new();
    for (parton, channels) in EMITTERS {
        for u in U_POWERS.map(|power| problem.bins().x_min().powf(power)) {
            for channel in channels {
                for times in (0..PERIODS).map(|period| [time(period), time(period + 1)]) {
                    for ys in Y_EDGES.windows(2).map(|pair| [pair[0], pair[1]]) {
                        let expected = Measurement::new(0.0, 0.0);
                        counts.push(Count { parton, channel, u, times, ys, observed: 0, expected });
                    }
                }
            }
        }
    }
    monitor.report(0.0)?;
    counts.par_iter_mut().for_each(|count| {
        count.expected = expected(problem.model(), count.channel, count.u, count.times, count.ys);
    });
    Ok(counts)
}

/// Adds to the `counts` of one emitter at one u, from the random stream with this `number`.
fn observe(generator: &Generator, number: u64, passes: u64, counts: &mut [Count]) {
    let Count { parton, u, times: [t_from, t_to], .. } = counts[0];
    let per_time = 1.0 / (t_to - t_from);
    let mut count = |t: f64, y: f64, after: Parton| {
        let edges_below = Y_EDGES[..Y_EDGES.len() - 1].iter().filter(|&&edge| edge <= y).count();
        let Some(in_y) = edges_below.checked_sub(1) else { return };
        let period = (((t - t_from) * per_time) as usize).min(PERIODS - 1);
        let channel = usize::from(after != parton);
        counts[channel * CELLS_OF_A_CHANNEL + period * (Y_EDGES.len() - 1) + in_y].observed += 1;
    };
    generator.probe(number, (parton, u), t_from, passes, &mut count);
}

impl Count {
    /// The sums that it belongs to.
    fn names(&self) -> Vec<String> {
        let channel = match self.channel {
            Channel::GluonToGluon => "g → g",
            Channel::GluonToQuark => "g → q",
            Channel::QuarkToQuark => "q → q",
            _ => "q → g",
        };
        let z = self.ys.map(|y| rounded(1.0 - y, 6));
        let mut names = vec![
            channel.into(),
            format!("{channel} at z from {} to {}", z[1], z[0]),
            format!(
                "{channel} at Q = {} GeV",
                range(self.times[0].exp(), self.times[1].exp(), " to ")
            ),
            format!("{channel} off a parton with x = {}", short(self.u)),
        ];
        if !self.channel.keeps_flavour() {
            names.push("flavour changes".into());
        }
        names
    }
}

/// Some counts together.
#[derive(Debug, Default)]
pub(super) struct CountSum {
    name: String,
    observed: f64,
    expected: f64,
    /// Of `expected`.
    error: f64,
}

impl CountSum {
    fn add(&mut self, count: &Count) {
        self.observed += count.observed as f64;
        self.expected += count.expected.value;
        self.error += 2.0 * count.expected.error + LEAST_ERROR * count.expected.value;
    }

    /// r, for the μ within its error that lies nearest to n.
    pub(super) fn pull(&self) -> f64 {
        let n = self.observed;
        let mu = n.max(self.expected - self.error).min(self.expected + self.error);
        let log_term = if n > 0.0 { n * (n / mu).ln() } else { 0.0 };
        (2.0 * (log_term - n + mu)).max(0.0).sqrt().copysign(n - mu)
    }
}
