//! The errors are honest: pulls against the reference bins have mean 0, width 1 and no heavy tail.

use mmc::{Sampling, Settings, Simulation, Tally};
use model::{Bins, Evolution, Model, Observable, Problem, Start};

/// The reference's bins for g, singlet and valence at each scale, as rows of 40.
fn reference(evolution: Evolution) -> Vec<(Observable, Vec<f64>)> {
    let path = format!(
        "{}/../../reference-data/{}-bins.csv",
        env!("CARGO_MANIFEST_DIR"),
        evolution.slug()
    );
    let text = std::fs::read_to_string(path).unwrap();
    let rows: Vec<Vec<&str>> = text.lines().skip(1).map(|line| line.split(',').collect()).collect();
    let values = |block: &[Vec<&str>]| block.iter().map(|row| row[4].parse().unwrap()).collect();
    rows.chunks(40).map(|block| (block[0][1].parse().unwrap(), values(block))).collect()
}

/// Pulls of the gluon and singlet, by where they are.
#[derive(Default)]
struct Pulls {
    bins: Vec<f64>,
    /// The last two bins in x, which are the rarest.
    rarest: Vec<f64>,
    decades: Vec<f64>,
    untrusted: usize,
}

impl Pulls {
    fn add(&mut self, tally: &Tally, reference: &[(Observable, Vec<f64>)]) {
        let edges = tally.bins().edges();
        let rows = reference.iter().enumerate().take(3 * tally.scales().len());
        for (index, (observable, expected)) in rows.filter(|(_, row)| row.0 != Observable::Valence)
        {
            for (bin, value) in expected.iter().enumerate() {
                let found = tally.bin(index / 3, *observable, bin).unwrap();
                let pull = found.trusted.then(|| (found.value - value) / found.error);
                self.untrusted += usize::from(!found.trusted);
                self.bins.extend(pull);
                self.rarest.extend(pull.filter(|_| bin >= 38));
            }
            for (decade, bins) in tally.bins().decades().into_iter().enumerate() {
                let momentum: f64 =
                    bins.clone().map(|bin| expected[bin] * (edges[bin + 1] - edges[bin])).sum();
                let found = tally.decade(index / 3, *observable, decade).unwrap();
                self.decades.push(
                    (found.value - momentum / (edges[bins.end] - edges[bins.start])) / found.error,
                );
            }
        }
    }

    fn over_seeds(problem: &Problem, settings: &Settings, seeds: u64, batches: u64) -> Self {
        let (reference, mut pulls) = (reference(problem.model().evolution()), Self::default());
        for seed in 1..=seeds {
            let simulation = Simulation::new(problem, &settings.clone().seed(seed)).unwrap();
            pulls.add(&simulation.run(0..batches), &reference);
        }
        pulls
    }
}

/// The mean, the width, the share beyond 3, and the largest size.
fn shape(pulls: &[f64]) -> [f64; 4] {
    let mean = |of: &dyn Fn(f64) -> f64| {
        pulls.iter().map(|&pull| of(pull)).sum::<f64>() / pulls.len() as f64
    };
    let largest = pulls.iter().fold(0.0, |largest, pull| pull.abs().max(largest));
    [
        mean(&|pull| pull),
        mean(&|pull| pull * pull).sqrt(),
        mean(&|pull| f64::from(pull.abs() > 3.0)),
        largest,
    ]
}

/// Allows for four standard deviations, counting three correlated pulls as one.
#[track_caller]
fn assert_unit_normal(pulls: &[f64], what: &str) {
    let [mean, width, tail, largest] = shape(pulls);
    let noise = 4.0 * (3.0 / pulls.len() as f64).sqrt();
    let fits = mean.abs() < noise
        && (width - 1.0).abs() < 0.02 + noise / 2f64.sqrt()
        && tail < 0.004 + 0.07 * noise
        && largest < 5.5;
    assert!(fits, "{what}: mean {mean}, width {width}, {tail} beyond 3, largest {largest}");
}

fn up_to_10_gev(evolution: Evolution) -> Problem {
    Problem::new(
        Model::standard(evolution),
        Start::standard(),
        &[10.0],
        Bins::logarithmic(1e-4, 40).unwrap(),
    )
    .unwrap()
}

#[test]
fn tuned_pulls_over_many_seeds() {
    for evolution in [Evolution::A, Evolution::B, Evolution::C] {
        let pulls =
            Pulls::over_seeds(&up_to_10_gev(evolution), &Settings::new().events(128_000), 30, 128);
        assert_unit_normal(&pulls.bins, &format!("bins of {evolution}"));
        assert_unit_normal(&pulls.rarest, &format!("rarest bins of {evolution}"));
        assert_unit_normal(&pulls.decades, &format!("decades of {evolution}"));
        assert!(pulls.untrusted < pulls.bins.len() / 100);
    }
}

#[test]
fn plain_pulls_over_many_seeds() {
    let settings = Settings::new().sampling(Sampling::Plain).events(300_000);
    for &evolution in Evolution::ALL {
        let pulls = Pulls::over_seeds(&Problem::standard(evolution), &settings, 5, u64::MAX);
        assert_unit_normal(&pulls.bins, &format!("bins of {evolution}"));
        assert_unit_normal(&pulls.decades, &format!("decades of {evolution}"));
    }
}

/// Just above the cut the soft and hard parts are of one size, so a fault in joining them shows most.
#[test]
fn tuned_sampling_has_no_bias_where_emission_opens() {
    for evolution in [Evolution::BPrime, Evolution::CPrime] {
        let pulls = Pulls::over_seeds(
            &up_to_10_gev(evolution),
            &Settings::new().events(10_000_000),
            1,
            u64::MAX,
        );
        assert_unit_normal(&pulls.bins, &format!("bins of {evolution}"));
    }
}

#[test]
#[ignore = "takes some minutes; `just pulls` runs it"]
fn tuned_pulls_over_a_hundred_seeds() {
    println!(
        "| evolution | pulls of | mean | width | beyond 3σ | largest |\n|---|---|---|---|---|---|"
    );
    for &evolution in Evolution::ALL {
        let pulls = Pulls::over_seeds(
            &Problem::standard(evolution),
            &Settings::new().events(1 << 21),
            100,
            u64::MAX,
        );
        for (name, pulls) in [
            ("all bins", &pulls.bins),
            ("the last two bins", &pulls.rarest),
            ("decades", &pulls.decades),
        ] {
            let [mean, width, tail, largest] = shape(pulls);
            println!(
                "| {evolution} | {name} | {mean:+.3} | {width:.3} | {:.2}% | {largest:.1} |",
                100.0 * tail
            );
            assert_unit_normal(pulls, &format!("{name} of {evolution}"));
        }
    }
}
