//! Faults planted in the results of real runs, which are analysed on the schedule of `validate`. None may pass.

use super::super::targets::{Target, is_main};
use super::{from_environment, rule};
use crate::{Measurement, Rule, Validation, Verdict};
use mmc::{Settings, Simulation, Tally};
use model::{Bins, Evolution, Model, Observable, Parton, Problem, Start};
use rayon::prelude::*;
use std::borrow::Cow;

/// A fault's run is followed until it has this many times the batches of the sound one.
const LONGEST_FOLLOW_UP: u64 = 3;

#[derive(Debug, Clone, Copy, PartialEq)]
enum PlantedFault {
    None,
    EveryQuarkIsU,
    AntiquarksSwapped,
    /// In Chebyshev, which gives all that the antiquarks have gained to u and ubar.
    SeaGoesToU,
    AllBins(f64),
    /// The bin with this place among the targets.
    OneBin(usize, f64),
}

/// The place of another observable at the same scale and x.
fn sibling(validation: &Validation, place: usize, observable: Observable) -> usize {
    let order =
        |wanted| validation.targets.problem.observables().position(|one| one == wanted).unwrap();
    let regions = validation.start.all.len() / validation.targets.problem.observables().count();
    place + regions * order(observable) - regions * order(validation.targets.all[place].observable)
}

fn times(estimate: Measurement, factor: f64) -> Measurement {
    Measurement::new(factor * estimate.value, factor.abs() * estimate.error)
        .trusted(estimate.trusted)
}

impl PlantedFault {
    /// What the faulty Monte Carlo would have found at `place`.
    fn found(self, validation: &Validation, sound: &[Measurement], place: usize) -> Measurement {
        let targets = &validation.targets.all;
        let (own, target) = (sound[place], targets[place]);
        let of = |observable| sound[sibling(validation, place, observable)];
        match (self, target.observable) {
            (Self::AllBins(bias), _) => times(own, 1.0 + bias),
            (Self::OneBin(bin, bias), observable) => {
                let (Target { scale, region, .. }, (low, high)) =
                    (targets[bin], target.region.edges());
                let (from, to) = region.edges();
                let holds = (scale, targets[bin].observable) == (target.scale, observable)
                    && low <= from
                    && to <= high;
                let added = f64::from(holds) * bias * sound[bin].value * (to - from) / (high - low);
                Measurement::new(own.value + added, own.error).trusted(own.trusted)
            }
            (_, observable) if is_main(observable) => own,
            (Self::EveryQuarkIsU, Observable::Valence | Observable::Parton(Parton::U)) => {
                of(Observable::Singlet)
            }
            (Self::EveryQuarkIsU, _) => Measurement::new(0.0, 0.0).trusted(false),
            (Self::AntiquarksSwapped, Observable::Parton(quark)) => of(quark.anti().into()),
            (Self::AntiquarksSwapped, _) => times(own, -1.0),
            _ => own,
        }
    }

    fn chebyshev(self, sound: &Validation) -> Cow<'_, Validation> {
        if self != Self::SeaGoesToU {
            return Cow::Borrowed(sound);
        }
        let (mut faulty, nf) = (sound.clone(), sound.targets.problem.model().flavours().most());
        for (place, target) in faulty.targets.all.iter_mut().enumerate() {
            let strange = sibling(sound, place, Parton::SBAR.into());
            let start = &sound.start.all[strange % sound.start.all.len()];
            let gained =
                (sound.targets.all[strange].reference.value - start.reference.value).max(0.0);
            target.reference.value += match target.observable {
                Observable::Parton(Parton::U | Parton::UBAR) => f64::from(nf - 1) * gained,
                Observable::Parton(quark) if !quark.is_gluon() => -gained,
                _ => 0.0,
            };
        }
        Cow::Owned(faulty)
    }

    fn verdict(self, validation: &Validation, rule: Rule, tally: &Tally) -> Verdict {
        let sound = validation.targets.found(tally).unwrap();
        let found: Vec<_> =
            (0..sound.len()).map(|place| self.found(validation, &sound, place)).collect();
        self.chebyshev(validation).judge_found(rule, &found, tally).verdict()
    }

    fn kind(self) -> String {
        match self {
            Self::OneBin(_, bias) => format!("OneBin({bias})"),
            _ => format!("{self:?}"),
        }
    }
}

/// Plants the faults of the flavours, 1.5 times the tolerance in each bin in turn, and 0.15 times it
/// in all, with every bin required. One run serves them all.
fn plant(problem: &Problem, tolerance: f64, settings: &Settings) {
    let (validation, rule) = (Validation::new(problem, &[]).unwrap(), rule(tolerance));
    let mut faults = vec![
        PlantedFault::None,
        PlantedFault::EveryQuarkIsU,
        PlantedFault::AntiquarksSwapped,
        PlantedFault::SeaGoesToU,
    ];
    for sign in [1.0, -1.0] {
        faults.push(PlantedFault::AllBins(sign * 0.15 * tolerance));
        let targets = validation.targets.all.iter().enumerate();
        let bins = targets.filter(|(_, one)| is_main(one.observable) && !one.region.is_decade());
        faults.extend(bins.map(|(place, _)| PlantedFault::OneBin(place, sign * 1.5 * tolerance)));
    }
    let simulation = Simulation::new(problem, settings).unwrap();
    let (mut tally, mut last) =
        (simulation.empty_tally(), simulation.batches().unwrap_or(u64::MAX));
    let mut verdicts = vec![Verdict::Undecided; faults.len()];
    while verdicts.contains(&Verdict::Undecided) && tally.batch_count() < last {
        let done = tally.batch_count();
        tally.merge(&simulation.run(done..Validation::next_look(done))).unwrap();
        let was_open = verdicts[0] == Verdict::Undecided;
        let open = verdicts
            .par_iter_mut()
            .zip(&faults)
            .filter(|(verdict, _)| **verdict == Verdict::Undecided);
        open.for_each(|(verdict, fault)| *verdict = fault.verdict(&validation, rule, &tally));
        if was_open && verdicts[0] != Verdict::Undecided {
            last = last.min(LONGEST_FOLLOW_UP * tally.batch_count());
            let proof = validation.judge(rule, &tally).unwrap().proof().unwrap_or_default();
            println!(
                "{}: {} after {} events; {proof}",
                problem.model().evolution(),
                verdicts[0],
                tally.events()
            );
        }
    }

    let outcomes: Vec<_> = faults.iter().zip(verdicts).collect();
    for kind in outcomes[1..].chunk_by(|one, other| one.0.kind() == other.0.kind()) {
        let count = |verdict| kind.iter().filter(|outcome| outcome.1 == verdict).count();
        let [failed, undecided, passed] =
            [Verdict::Fail, Verdict::Undecided, Verdict::Pass].map(count);
        println!("  {}: {failed} fail, {undecided} are undecided, {passed} pass", kind[0].0.kind());
    }
    let passed: Vec<_> =
        outcomes.iter().filter(|one| one.1 == Verdict::Pass).map(|one| *one.0).collect();
    assert_eq!(passed, [PlantedFault::None]);
    assert!(
        outcomes[1..4].iter().all(|outcome| outcome.1 == Verdict::Fail),
        "{:?}",
        &outcomes[1..4]
    );
}

#[test]
fn no_planted_fault_passes_a_short_run() {
    let bins = Bins::logarithmic(1e-4, 20).unwrap();
    let problem =
        Problem::new(Model::standard(Evolution::C), Start::standard(), &[10.0, 30.0], bins);
    plant(&problem.unwrap(), 0.02, &Settings::new().events(1 << 20));
}

/// `FAULTS_EVOLUTIONS` limits it to the first few evolutions, and `FAULTS_SEED` is the seed.
#[test]
#[ignore = "takes minutes: just planted-faults"]
fn no_planted_fault_passes_on_the_five_evolutions() {
    let settings = Settings::new().seed(from_environment("FAULTS_SEED", 1));
    for &evolution in Evolution::ALL.iter().take(from_environment("FAULTS_EVOLUTIONS", 5) as usize)
    {
        plant(&Problem::standard(evolution), 0.002, &settings);
    }
}
