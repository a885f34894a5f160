//! Measures the Monte Carlo against a simple scalar veto loop in the same run, and prints a
//! Markdown table. Run it with `just bench` on an idle machine.

use mmc::{Sampling, Settings, Simulation, Tally};
use model::{Evolution, Model, Observable, Problem};
use rand::{Rng, SeedableRng};
use std::error::Error;
use std::time::Instant;

const PRECISION: f64 = 0.002;

/// The baseline: the textbook loop for the standard B or C, one event at a time, with the standard
/// library's logarithms. Returns the events in each scale, class and bin.
fn scalar_loop(ccfm_like: bool, events: u64) -> [[[u64; 40]; 2]; 3] {
    let (slope, ln_lambda) = (2.0 / 9.0, 0.2457f64.ln());
    let cut = -ln_lambda;
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    let mut counts = [[[0; 40]; 2]; 3];
    // The momentum, the powers of x and 1 − x, and whether it is the gluon.
    let terms = [
        (0.536_869, -0.2, 5, true),
        (0.15, -0.2, 7, false),
        (0.222_222, 0.5, 3, false),
        (1.0, 0.5, 4, false),
    ];
    for _ in 0..events {
        let mut rest: f64 = random.random();
        let chosen = terms.iter().find(|term| {
            rest -= term.0;
            rest < 0.0
        });
        let &(_, a, b, mut gluon) = chosen.unwrap_or(&terms[3]);
        let mut x = loop {
            let x = random.random::<f64>().powf(1.0 / (1.0 + a));
            if random.random::<f64>() < (1.0 - x).powi(b) {
                break x;
            }
        };
        let mut time = cut;
        for (scale, end) in
            [10f64, 100.0, 1000.0].map(|q| q.ln() - ln_lambda).into_iter().enumerate()
        {
            while x >= 1e-4 {
                let shift = if ccfm_like { x.ln() } else { 0.0 };
                let (pole, span) =
                    (if gluon { 6.0 } else { 8.0 / 3.0 }, ((end + shift) / cut).max(1.0).ln());
                time = time.max(cut - shift) - random.random::<f64>().ln() / (slope * pole * span);
                if time >= end {
                    counts[scale][usize::from(!gluon)]
                        [((x.log10() + 4.0) * 10.0).min(39.0) as usize] += 1;
                    break;
                }
                let log = cut * (span * random.random::<f64>()).exp();
                let y = (log - time - shift).exp();
                let z = 1.0 - y;
                let (kept, changed) = if gluon {
                    (z * z + y * y * (1.0 + z * z), 0.5 * y * z * (z * z + y * y))
                } else {
                    (0.5 * z * (1.0 + z * z), 0.5 * y * (1.0 + y * y))
                };
                let uniform: f64 = random.random();
                if z > 0.0 && uniform < kept + changed * log / time {
                    x *= z;
                    gluon ^= uniform >= kept;
                }
            }
            time = end;
        }
    }
    counts
}

/// A result and the seconds that it took on so many threads.
fn timed<T: Send>(
    threads: usize,
    work: impl FnOnce() -> T + Send,
) -> Result<(T, f64), Box<dyn Error>> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
    let start = Instant::now();
    Ok((pool.install(work), start.elapsed().as_secs_f64()))
}

/// What `simulate --precision` does, the pilots included.
fn until_precise(problem: &Problem) -> Result<Tally, mmc::Error> {
    let simulation = Simulation::new(problem, &Settings::new().precision(PRECISION))?;
    let mut tally = simulation.empty_tally();
    while let Some(batches) = tally.batches_for_precision(PRECISION) {
        tally.merge(&simulation.run(tally.batch_count()..batches))?;
    }
    Ok(tally)
}

/// The share of the momentum in each gluon and singlet bin, with its place in the baseline's counts.
fn shares(tally: &Tally) -> Vec<([usize; 3], f64)> {
    let places = (0..240).map(|index| [index / 80, index / 40 % 2, index % 40]);
    let share = |[scale, class, bin]: [usize; 3]| {
        let found = tally.bin(scale, [Observable::GLUON, Observable::Singlet][class], bin)?;
        Some((
            [scale, class, bin],
            found.value * (tally.bins().edges()[bin + 1] - tally.bins().edges()[bin]),
        ))
    };
    places.filter_map(share).collect()
}

/// The same problem with a threshold that is never reached, so that the chain takes it for any cut.
fn without_closed_form(problem: &Problem) -> Result<Problem, model::Error> {
    let (evolution, alpha_s) =
        (problem.model().evolution(), problem.model().coupling().alpha_s(1.0)?);
    let model = Model::builder(evolution).kt_min(1.0).alpha_s(alpha_s, 1.0).masses(&[1e6]);
    problem.clone().with_model(model.build()?)
}

/// The table's column for one evolution.
fn measure(evolution: Evolution) -> Result<Vec<String>, Box<dyn Error>> {
    const SCALAR_EVENTS: u64 = 1_000_000;
    let problem = Problem::standard(evolution);
    let plain = Simulation::new(&problem, &Settings::new().sampling(Sampling::Plain))?;
    let general = Simulation::new(
        &without_closed_form(&problem)?,
        &Settings::new().sampling(Sampling::Plain),
    )?;
    let scalar = || scalar_loop(evolution.is_ccfm_like(), SCALAR_EVENTS);
    // The contenders take turns, and each keeps its best, since a machine's speed drifts.
    let (mut scalar_rate, mut plain_rate, mut general_rate) = (0f64, 0f64, 0f64);
    let (mut one_thread, mut two_threads) = (f64::INFINITY, f64::INFINITY);
    let (counts, tuned) = (scalar(), until_precise(&problem)?);
    for _ in 0..2 {
        for _ in 0..3 {
            scalar_rate = scalar_rate.max(SCALAR_EVENTS as f64 / timed(1, scalar)?.1);
            let (tally, seconds) = timed(1, || plain.run(0..10))?;
            plain_rate = plain_rate.max(tally.events() as f64 / seconds);
            let (tally, seconds) = timed(1, || general.run(0..5))?;
            general_rate = general_rate.max(tally.events() as f64 / seconds);
        }
        one_thread = one_thread.min(timed(1, || until_precise(&problem))?.1);
        two_threads = two_threads.min(timed(2, || until_precise(&problem))?.1);
    }
    let shares = shares(&tuned);

    for &([scale, class, bin], share) in &shares {
        let (found, expected) = (counts[scale][class][bin] as f64, share * SCALAR_EVENTS as f64);
        let allowed = 6.0 * (expected + (PRECISION * expected).powi(2)).sqrt() + 3.0;
        assert!(
            (found - expected).abs() < allowed,
            "the baseline solves another problem: {found} against {expected}"
        );
    }
    // The baseline's rarest bin is too empty to measure, but its variance is binomial.
    let rarest = shares.iter().map(|(_, share)| *share).fold(1.0, f64::min);
    let merit = 1.0 / (tuned.worst_relative_error().powi(2) * one_thread);
    Ok(vec![
        format!("{:.2e}", scalar_rate),
        format!("{:.2e} ({:.1} ×)", plain_rate, plain_rate / scalar_rate),
        format!("{:.1} ×", plain_rate / general_rate),
        format!("{rarest:.1e}"),
        format!("{:.0} ×", (merit / (rarest * scalar_rate) / 1e3).round() * 1e3),
        format!("{two_threads:.1} s, {:.1e} events", tuned.events() as f64),
        format!("{:.2} ×", one_thread / two_threads),
    ])
}

fn main() -> Result<(), Box<dyn Error>> {
    let rows = [
        "scalar loop, events a second",
        "plain sampling, events a second on one core",
        "its closed trials, over those for any cut",
        "share of plain events in the rarest bin",
        "tuned 1/(σ²·CPU time) in the worst bin, over the scalar loop's",
        "0.2% in every bin, on two threads",
        "two threads against one",
    ];
    let (b, c) = (measure(Evolution::B)?, measure(Evolution::C)?);
    println!("| Monte Carlo | B | C |\n|---|---|---|");
    for ((row, b), c) in rows.iter().zip(b).zip(c) {
        println!("| {row} | {b} | {c} |");
    }
    Ok(())
}
