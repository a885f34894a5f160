//! Correct showers do not fail, and their pulls have the width 1.

use crate::shower::Shower;
use crate::{row, try_judge};
use compare::{Row, Verdict};
use formats::legs::Legs;
use qcdevol::{Emissions, Session, ShowerSource};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

fn random_shower(random: &mut impl Rng) -> Shower {
    let weights: [fn(f64) -> f64; 4] = [
        |_| 1.0,
        |uniform| if uniform < 0.2 { -3e-9 } else { 3e-9 },
        |uniform| 0.5 + uniform,
        |uniform| uniform.powf(-0.4),
    ];
    let formats: [fn(f64) -> String; 3] =
        [|value| format!("{value:.5e}"), |value| format!("{value:.6}"), |value| value.to_string()];
    Shower {
        is_final: random.random_bool(0.3),
        q_power: random.random_range(0.5..2.0),
        u_power: [0.0, 0.0, 0.5, 1.0][random.random_range(0..4)],
        kappa: 10_f64.powf(random.random_range(-1.5..0.0)),
        scale_factor: random.random_range(0.5..2.0),
        scale_power: random.random_range(0.0..1.0),
        q_hard: random.random_range(10.0..300.0),
        q_end: random.random_range(1.2..6.0),
        weight: weights[random.random_range(0..4)],
        print: formats[random.random_range(0..3)],
        ..Shower::INITIAL
    }
}

/// What some correct showers have given.
#[derive(Default)]
struct Sweep {
    /// Of the bins that expect over 30 emissions. They are not chosen by their errors, which grow
    /// with the observed counts.
    pulls: Vec<f64>,
    largest_pull: f64,
    /// Over all channels' totals, in units of each shower's mean weight.
    observed: f64,
    expected: f64,
    variance: f64,
}

impl Sweep {
    /// Judges at a tolerance that forgives nothing.
    fn of(showers: u64, most_events: f64) -> Self {
        crate::shower::pdfs();
        let judge = |seed: u64| {
            let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
            let shower = random_shower(random);
            let legs = shower.legs(most_events.powf(random.random_range(0.3..1.0)) as usize, seed);
            let comparison =
                try_judge(&shower.scenario(1e-6), &legs, shower.guide()).expect("a verdict");
            let (reason, notes) = (comparison.reason(), comparison.notes());
            assert_eq!(
                comparison.verdict(),
                Verdict::Undecided,
                "{seed}: {reason} {notes:?} {shower:?}"
            );
            (shower, comparison)
        };
        let mut sweep = Self::default();
        for (shower, comparison) in (0..showers).into_par_iter().map(judge).collect::<Vec<_>>() {
            let weights = (0..1000).map(|step| (shower.weight)((f64::from(step) + 0.5) / 1000.0));
            let weight = weights.sum::<f64>() / 1000.0;
            for (row, _) in comparison.judgement().rows() {
                sweep.add(row, weight);
            }
        }
        sweep
    }

    fn add(&mut self, row: &Row, weight: f64) {
        self.largest_pull = self.largest_pull.max(row.pull().abs());
        if row.reference.value > 30.0 * weight {
            self.pulls.push(row.pull());
        }
        if !row.optional {
            self.observed += row.candidate.value / weight;
            self.expected += row.reference.value / weight;
            self.variance += (row.candidate.error / weight).powi(2);
        }
    }

    fn width(&self) -> f64 {
        (self.pulls.iter().map(|pull| pull * pull).sum::<f64>() / self.pulls.len() as f64).sqrt()
    }

    /// Observed/expected − 1 of all showers together, and its error. The mean pull would not show
    /// a bias, since an excess brings a larger error than a deficit.
    fn bias(&self) -> (f64, f64) {
        (self.observed / self.expected - 1.0, self.variance.sqrt() / self.expected)
    }
}

#[test]
fn random_showers_do_not_fail() {
    let sweep = Sweep::of(24, 1000.0);
    let ((bias, error), width) = (sweep.bias(), sweep.width());
    assert!(sweep.pulls.len() > 300, "{}", sweep.pulls.len());
    assert!(bias.abs() < 3.5 * error && (width - 1.0).abs() < 0.15, "{bias} ± {error}, {width}");
}

#[test]
#[ignore = "takes minutes; the nightly workflow runs it"]
fn long_sweep_of_random_showers() {
    let showers = std::env::var("SWEEP_SETUPS").map_or(400, |count| count.parse().unwrap());
    let sweep = Sweep::of(showers, 10_000.0);
    let (count, (bias, error), width) = (sweep.pulls.len(), sweep.bias(), sweep.width());
    let tail = sweep.pulls.iter().filter(|pull| pull.abs() > 3.0).count() as f64 / count as f64;
    println!("observed/expected − 1 = {bias:.4} ± {error:.4}");
    println!(
        "{count} pulls: width {width:.3}, {tail:.5} beyond 3σ, largest {:.1}",
        sweep.largest_pull
    );
    assert!(bias.abs() < 3.5 * error && (width - 1.0).abs() < 0.05 && tail < 0.004);
}

#[test]
fn a_pass_takes_every_total_within_the_tolerance() {
    let (shower, legs) = (Shower::INITIAL, Shower::INITIAL.legs(2500, 1));
    let verdict = |tolerance| {
        try_judge(&shower.scenario(tolerance), &legs, shower.guide()).unwrap().verdict()
    };
    assert_eq!([verdict(0.2), verdict(0.02)], [Verdict::Pass, Verdict::Undecided]);
}

#[test]
fn a_law_of_the_family_is_its_spelled_out_form() {
    let shower = Shower { u_power: 1.0, q_power: 1.0, kappa: 0.1, ..Shower::INITIAL };
    let family = "
        start = { q = 2, g = [[1.9, -0.2, 5]] }
        output.q = 10
        [model]
        evolution = 'custom'
        cut = 'u*(1-z)*Q > 0.1'
        alpha_s_scale = 'sqrt(1-z)*Q'
        alpha_s_freeze = 0.9
        masses = [1.4, 4.5]
        alpha_s = { value = 0.125, q = 91.0 }";
    let legs = shower.legs(100, 2);
    let [family, spelled] =
        [family, &shower.scenario(0.1)].map(|law| try_judge(law, &legs, shower.guide()).unwrap());
    for total in ["P_gg in total", "P_gq in total", "P_qq in total", "P_qg in total"] {
        let ratio = row(&family, total).reference.value / row(&spelled, total).reference.value;
        assert!((ratio - 1.0).abs() < 1e-12, "{total}: {ratio}");
    }
}

#[test]
fn the_expectation_is_the_integral_of_the_rate() {
    // ∫dz of P_qq and of P_qg from 0.1 to 0.9, and ∫d ln Q of α_s/π = 2/(β0·ln(Q/Λ)) from 2 to 50 GeV.
    let quark = 4.0 / 3.0 * (2.0 * 9_f64.ln() - 1.2);
    let pair = 4.0 * (0.729 - 0.001) / 3.0;
    let coupling = 2.0 / (25.0 / 3.0) * (250_f64.ln() / 10_f64.ln()).ln();
    let law = "model = { flavours = 4, lambda_qcd = 0.2 }
               shower = { kind = 'final', allowed = '0.1 < z < 0.9' }";
    let rows = (0..400).map(|event| format!("{event},{},50,2,,\n", ["g", "ubar"][event % 2]));
    let legs = format!("event,parton,q_from,q_to,next,z\n{}", rows.collect::<String>());
    let comparison = try_judge(law, &legs, None).unwrap();
    for (total, integral) in [("P_qq in total", quark), ("P_qg in total", pair)] {
        let ratio = row(&comparison, total).reference.value / (200.0 * coupling * integral);
        assert!((ratio - 1.0).abs() < 1e-3, "{total}: {ratio}");
    }
}

#[test]
fn pythias_final_state_has_its_reference_counts() {
    let file =
        concat!(env!("CARGO_MANIFEST_DIR"), "/../../reference-data/emissions/pythia-final.csv.gz");
    let (source, legs) = (ShowerSource::open("pythia8-final").unwrap(), Legs::open(file).unwrap());
    let findings = Emissions::default().judge(&source, &legs, &Session::new()).unwrap();
    assert_eq!(findings.verdict(), Verdict::Undecided);
    for (channel, observed, expected) in
        [("P_gg", 1805.0, 1900.6), ("P_qq", 1787.0, 1780.6), ("P_qg", 177.0, 168.0)]
    {
        let total = row(&findings.report().comparisons()[0], &format!("{channel} in total"));
        assert_eq!(total.candidate.value, observed);
        assert!((total.reference.value / expected - 1.0).abs() < 0.003, "{total:?}");
    }
}

#[test]
fn threads_do_not_change_the_report() {
    let (law, legs) = (Shower::FINAL.scenario(0.1), Shower::FINAL.legs(300, 3));
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let comparison = pool.install(|| try_judge(&law, &legs, None)).unwrap();
        comparison.judgement().rows().map(|(row, _)| *row).collect::<Vec<_>>()
    });
    assert!(one.len() > 50 && one == three);
}

#[test]
fn a_long_file_of_quick_legs_is_counted_to_its_end() {
    let rows = (0..600_000).map(|leg| format!("{},u,5,5,,,900\n", leg / 100));
    let legs = format!(
        "event,parton,q_from,q_to,next,z,m2\n{}6000,u,9,5,u,0.5,900\n",
        rows.collect::<String>()
    );
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let comparison = pool.install(|| try_judge(&Shower::FINAL.scenario(0.1), &legs, None)).unwrap();
    assert_eq!(row(&comparison, "P_qq in total").candidate.value, 1.0);
}
