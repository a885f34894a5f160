//! Seeded pairs of a law and a guide or histories that do not belong to it. Each run must end.
//!
//! Most pairs differ by far more than the tolerance, and must not pass. Under a hard cut a few differ
//! by less. So a pass is held against ten times as many histories, which must find it earned.

use crate::START;
use compare::closure::{BackwardRun, Closure, Steering};
use compare::{Comparison, Region, Verdict};
use formats::Scenario;
use formats::histories::Histories;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const TOLERANCE: f64 = 0.03;
/// Enough for a correct shower to pass.
const EVENTS: u64 = 40_000;

#[derive(Debug, Clone, Copy)]
struct SetUp {
    evolution: &'static str,
    order: &'static str,
    cut: f64,
    charm: f64,
    alpha_s: f64,
    start: &'static str,
    q: f64,
}

impl SetUp {
    fn random(random: &mut Xoshiro256PlusPlus) -> Self {
        Self {
            evolution: ["A", "B", "B'", "C", "C'"][random.random_range(0..5)],
            order: "LO",
            cut: random.random_range(0.8..1.3),
            charm: random.random_range(1.2..1.8),
            alpha_s: random.random_range(0.26..0.32),
            start: [START, "q = 1\ng = [[2, -0.1, 5]]\nu = [[3, 0.6, 3]]"]
                [random.random_range(0..2)],
            q: random.random_range(15.0..60.0),
        }
    }

    /// With one gross mistake in its law, cut, thresholds or coupling.
    fn mistaken(self, mistake: u64) -> Self {
        let is_dglap = self.evolution == "A";
        match mistake % 4 {
            0 => Self { evolution: if is_dglap { "C'" } else { "A" }, ..self },
            1 if !is_dglap => Self { cut: 2.5 * self.cut, ..self },
            2 => Self { charm: 7.0 * self.charm, ..self },
            _ => Self { alpha_s: 0.4 * self.alpha_s, ..self },
        }
    }

    /// The nearest law that has higher orders, at the next one or the one after.
    fn beyond_lo(self, seed: u64) -> Self {
        let (evolution, order) = match self.evolution {
            "A" => ("A", if seed.is_multiple_of(2) { "NLO" } else { "NNLO" }),
            _ => ("B'", "NLO"),
        };
        Self { evolution, order, ..self }
    }

    fn scenario(self) -> Scenario {
        let Self { evolution, order, cut, charm, alpha_s, start, q } = self;
        let text = format!(
            "[model]\nevolution = {evolution:?}\norder = {order:?}\nkt_min = {cut}
            masses = [{charm}, {}]\nalpha_s = {{ value = {alpha_s}, q = 2 }}\n[start]\n{start}
            [output]\nq = {q}\nx_min = 0.01\n[check]\ntolerance = {TOLERANCE}",
            3.0 * charm,
        );
        Scenario::parse("s", &text, ".").unwrap()
    }
}

/// The set-up's chain under a mistaken guide, and its histories under that mistaken scenario. Every
/// third mistaken one lies beyond LO.
fn mismatches(seed: u64, events: u64, searches: bool) -> [Comparison; 2] {
    let right = SetUp::random(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
    let mut wrong = right.mistaken(seed);
    if seed % 3 == 2 {
        wrong = wrong.beyond_lo(seed);
    }
    println!("seed {seed}, {events} histories\n{right:?}\n{wrong:?}");
    let (law, other, folder) = (right.scenario(), wrong.scenario(), tempfile::tempdir().unwrap());
    let path = folder.path().join("histories.csv");
    let run = || BackwardRun::new(&law).seed(seed + events).events(events);

    let correct = run().save(&path).compare().unwrap();
    assert_ne!(correct.verdict(), Verdict::Fail, "{}", correct.reason());
    let misguided = run().guide(Steering::Scenario(&other)).compare().unwrap();
    let histories = Histories::open(&path).unwrap();
    let judged = Closure::new(&other, &histories).judge().unwrap();
    let misjudged =
        if searches { judged.diagnose(&Default::default()) } else { judged.comparison().clone() };
    for comparison in [&misguided, &misjudged] {
        println!("{}: {}", comparison.verdict(), comparison.reason());
    }
    [misguided, misjudged]
}

/// The largest difference that is shown beyond four errors, in the decades that a pass speaks for.
fn shown_difference(comparison: &Comparison) -> f64 {
    let rows = comparison.judgement().rows().map(|(row, _)| row);
    let trusted = rows.filter(|row| {
        row.candidate.trusted && !row.optional && matches!(row.region, Region::Decade(..))
    });
    trusted.map(|row| row.deviation().abs() - 4.0 * row.candidate.error).fold(0.0, f64::max)
}

#[test]
fn a_few_mismatches_end_and_do_not_pass() {
    for seed in 0..3 {
        let [misguided, misjudged] = mismatches(seed, EVENTS, false).map(|one| one.verdict());
        assert!(misguided != Verdict::Pass && misjudged == Verdict::Fail, "seed {seed}");
    }
}

#[test]
#[ignore = "takes some minutes"]
fn many_mismatches_end_and_none_passes_beyond_the_tolerance() {
    let set_ups = std::env::var("SWEEP_SETUPS").map_or(24, |count| count.parse().unwrap());
    let mut verdicts = Vec::new();
    for seed in 0..set_ups {
        let pair = mismatches(seed, EVENTS, true).map(|one| one.verdict());
        if pair.contains(&Verdict::Pass) {
            for (verdict, again) in pair.into_iter().zip(mismatches(seed, 10 * EVENTS, false)) {
                let difference = shown_difference(&again);
                println!("{verdict}, with a difference of at least {difference:.3}");
                assert!(verdict != Verdict::Pass || difference < TOLERANCE, "seed {seed}");
            }
        }
        verdicts.extend(pair);
    }
    let count = |verdict| verdicts.iter().filter(|&&one| one == verdict).count();
    let (failed, passed) = (count(Verdict::Fail), count(Verdict::Pass));
    println!(
        "of {} mismatches, {failed} fail and {passed} lie within the tolerance",
        verdicts.len()
    );
    assert!(2 * failed > verdicts.len());
}
