//! How fast a counter-term's negative emissions drown a result in noise.
//!
//! Where the kernel is negative, an emission flips the sign of the weight, and the weights grow to
//! keep their mean. After N such emissions on average, their sizes sum to exp(2N).

use super::limits::Limits;
use crate::Error;
use model::Problem;
use model::splitting::Channel;

/// With a larger N, no number of events could tell the result from zero.
const MOST_NEGATIVE_EMISSIONS: f64 = 25.0;
/// The midpoint rule has this many points in t and in ln(1−z), and this many values of u are tried.
const POINTS: u32 = 24;
const FRACTIONS: u32 = 4;

/// Refuses a law under which a gluon's weight would grow beyond all use.
pub(crate) fn require_tame_signs(problem: &Problem) -> Result<(), Error> {
    let model = problem.model();
    let Some(limits) = model.law().counter_term.and(Limits::new(model)) else { return Ok(()) };
    let t_from = problem.start().q().ln();
    let length = problem.scales().iter().fold(t_from, |last, q| last.max(q.ln())) - t_from;
    let midpoints = || (0..POINTS).map(|point| (f64::from(point) + 0.5) / f64::from(POINTS));
    let negative_rate = |t: f64, u: f64| {
        let (depth, nf) = (limits.depth(t, u.ln()), model.flavours().at(t.exp()));
        if depth <= 0.0 {
            return 0.0;
        }
        let density =
            |y: f64| y * (1.0 - y) * model.real_kernel(Channel::GluonToGluon, nf, t, u, y);
        let inside = midpoints().map(|share| (-share * depth).exp());
        inside.map(|y| (-density(y)).max(0.0)).sum::<f64>() * depth / f64::from(POINTS)
    };
    let emissions = |step: u32| {
        let u = problem.bins().x_min().powf(f64::from(step) / f64::from(FRACTIONS - 1));
        let rates = midpoints().map(|share| negative_rate(t_from + share * length, u));
        rates.sum::<f64>() * length / f64::from(POINTS)
    };
    if (0..FRACTIONS).all(|step| emissions(step) < MOST_NEGATIVE_EMISSIONS) {
        return Ok(());
    }
    let reason = "it makes so many soft emissions negative that the Monte Carlo's signed weights \
                  would drown the result. Take a harder cut or a lower output.q, or use solve";
    Err(model::Error::Unsupported { key: "model.counter_term", reason }.into())
}
