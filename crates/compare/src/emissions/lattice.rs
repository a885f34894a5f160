//! The emissions that a leg is expected to make: ∫ d ln Q ∫ dz of its rate.
//!
//! The integral is a sum over a Kronecker lattice with a random shift, which makes it unbiased.
//! One axis is ln Q. The other is v, with y = ln(z/(1−z)) = s·v/(1−v²): rates are nearly flat in y,
//! and v spends few points on its far ends, which most cuts forbid. So dz = z(1−z)·s(1+v²)/(1−v²)² dv.

use super::rate::{LegInEvent, PointRates, Rate, Undefined};
use formats::Error;
use formats::shower::{LANES, Points, ShowerKind};
use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

/// s: half of the points lie within |y| < 3.
const SPREAD: f64 = 5.0;
/// The lattice ends at this |y|, where 1 − z is 1e-13.
const LAST_Y: f64 = 30.0;
/// Beyond this |y| a rate per unit of y must have died out, to below the second number.
const FAR_Y: f64 = 25.0;
const FAR_RATE: f64 = 1e-4;
/// The golden ratio less 1, whose multiples fill an interval most evenly.
const GOLDEN: f64 = 0.618_033_988_749_894_9;

/// The points per unit of ln Q. With the fewest, the lattice adds about a tenth to a bin's variance.
pub(super) const FEWEST_POINTS: f64 = 40.0;
const MOST_POINTS: f64 = 400.0;

/// The first legs of a file get more points, so that a small file's expectations are good to 0.2%.
pub(super) fn density(leg_number: u64) -> f64 {
    (MOST_POINTS * 16_384.0 / leg_number as f64).clamp(FEWEST_POINTS, MOST_POINTS)
}

fn v_of(y: f64) -> f64 {
    2.0 * y / (SPREAD + SPREAD.hypot(2.0 * y))
}

/// Hands `visit` the Q and z of each allowed point, and the emissions that it stands for.
pub(super) fn integrate(
    rate: &Rate,
    of: LegInEvent,
    density: f64,
    mut visit: impl FnMut(f64, f64, Result<PointRates, Undefined>),
) -> Result<(), Error> {
    let leg = of.leg;
    let first_y = match rate.law.kind {
        ShowerKind::Initial => (leg.x / (1.0 - leg.x)).ln().clamp(-LAST_Y, LAST_Y),
        ShowerKind::Final => -LAST_Y,
    };
    let (length, width) = ((leg.q_from / leg.q_to).ln(), v_of(LAST_Y) - v_of(first_y));
    let batches = (density * length / LANES as f64).ceil() as usize;
    let count = (batches * LANES) as f64;
    let [shift_in_v, shift_in_t]: [f64; 2] = SplitMix64::seed_from_u64(leg.number).random();
    let (first_v, steps) = (v_of(first_y), rate.steps(leg.parton));

    let mut points = Points { q: [0.0; LANES], z: [0.0; LANES], x: leg.x, columns: &leg.columns };
    let (mut ys, mut dz_dy, mut areas) = ([0.0; LANES], [0.0; LANES], [0.0; LANES]);
    let mut is_endless = false;
    for batch in 0..batches {
        for lane in 0..LANES {
            let index = (batch * LANES + lane) as f64;
            let v = first_v + width * (index + shift_in_v) / count;
            let stretch = 1.0 / (1.0 - v * v);
            ys[lane] = SPREAD * v * stretch;
            let odds_against = (-ys[lane]).exp();
            let z = 1.0 / (1.0 + odds_against);
            dz_dy[lane] = z * z * odds_against;
            let dy_dv = SPREAD * (1.0 + v * v) * stretch * stretch;
            areas[lane] = dz_dy[lane] * dy_dv * width * length / count;
            points.z[lane] = z;
            points.q[lane] = leg.q_to * (length * (shift_in_t + index * GOLDEN).fract()).exp();
        }
        rate.at(of, &steps, (&points, LANES), |lane, mut rates| {
            if let Ok(PointRates { by_next, .. }) = &mut rates {
                is_endless |=
                    ys[lane].abs() > FAR_Y && dz_dy[lane] * by_next.iter().sum::<f64>() > FAR_RATE;
                by_next.iter_mut().for_each(|rate| *rate *= areas[lane]);
            }
            visit(points.q[lane], points.z[lane], rates);
        })?;
    }
    if is_endless {
        return Err(rate.law.invalid_cut(&format!(
            "lets z come within 1e-11 of 0 or 1 on the leg in line {}, so the soft emissions are \
             endless; give the shower's cut, such as \"(1-z)*Q > 1\"",
            leg.line
        )));
    }
    Ok(())
}
