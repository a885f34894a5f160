//! One evolution for many starts.

use crate::errors::refusal;
use crate::scenario::Scenario;
use crate::session::Call;
use crate::solve::{Solution, SolveOptions};
use pyo3::prelude::*;
use qcdevol::apcheb::{self, Solver};
use qcdevol::model::{Model, require};
use std::sync::{Arc, Mutex, PoisonError};

/// The grid is fitted to one start, and just suffices for it. This leaves room for the others.
const MARGIN: f64 = 10.0;
const BEST_ACCURACY: f64 = 1e-12;

/// The evolution of one scenario's model between its scales.
#[pyclass(frozen, module = "qcdevol._core")]
pub(crate) struct Operator {
    name: String,
    model: Model,
    accuracy: f64,
    /// Each call takes it out to give it its own monitor, so calls take turns.
    operator: Arc<Mutex<Option<apcheb::Operator>>>,
}

#[pymethods]
impl Operator {
    #[new]
    fn new(
        scenario: &Scenario,
        options: SolveOptions,
        tabulate: bool,
        call: Call,
    ) -> PyResult<Self> {
        let (source, SolveOptions { x, accuracy, impact }) = (scenario.source.clone(), options);
        call.run(move |_, link| {
            let (scenario, name) = (source.scenario(), source.scenario().name());
            link.warn(scenario.notices());
            let mut problem = scenario.problem().clone();
            if let Some(impact) = impact {
                problem = problem.with_impact(impact)?;
            }
            let is_offered = (BEST_ACCURACY..=0.01).contains(&accuracy);
            require("accuracy", accuracy, is_offered, "from 1e-12 to 0.01")?;
            let mut solver = Solver::new().accuracy((accuracy / MARGIN).max(BEST_ACCURACY));
            for x in x {
                problem.start().require_known_at("x", x)?;
                solver = solver.covering(x);
            }
            let mut operator = solver.monitor(link.monitor(name, "the grid")).operator(&problem)?;
            if tabulate {
                operator = operator.monitor(link.monitor(name, "the table")).tabulated()?;
            }
            let operator = Arc::new(Mutex::new(Some(operator)));
            Ok(Self { name: name.into(), model: problem.model().clone(), accuracy, operator })
        })
    }

    /// Evolves the start of each scenario.
    fn apply(&self, scenarios: Vec<PyRef<'_, Scenario>>, call: Call) -> PyResult<Vec<Solution>> {
        if let Some(other) = scenarios.iter().find(|own| *own.problem().model() != self.model) {
            let (name, model) = (other.name(), other.problem().model());
            return Err(refusal(format!(
                "{name}: its model is {model}, but this operator's is {}",
                self.model
            )));
        }
        let starts = Vec::from_iter(scenarios.iter().map(|own| own.problem().start().clone()));
        let notices = scenarios.iter().flat_map(|own| own.source.scenario().notices().to_vec());
        let (notices, name, shared) =
            (Vec::from_iter(notices), self.name.clone(), self.operator.clone());
        let accuracy = self.accuracy;
        call.run(move |_, link| {
            link.warn(notices);
            let mut slot = shared.lock().unwrap_or_else(PoisonError::into_inner);
            let operator = slot.take().expect("nothing can fail before it is put back");
            let operator = slot.insert(operator.monitor(link.monitor(&name, "the starts")));
            let solutions = operator.apply_all(&starts)?;
            link.warn(largest_drop(&solutions));
            link.warn(worst_shortfall(&solutions, accuracy));
            Ok(solutions.into_iter().map(Solution).collect())
        })
    }
}

/// One warning stands for all starts, of which there may be thousands.
fn worst_shortfall(solutions: &[apcheb::Solution], accuracy: f64) -> Option<String> {
    let short = solutions.iter().enumerate().filter_map(|(at, own)| Some((at, own.shortfall()?)));
    let short = Vec::from_iter(short.filter(|(_, shortfall)| shortfall.reached > accuracy));
    let (index, worst) =
        short.iter().max_by(|one, other| one.1.reached.total_cmp(&other.1.reached))?;
    Some(format!(
        "{} of {} starts miss the accuracy {:e} on the operator's grid, which is fitted to the \
         scenario's own start; the worst has the index {index}, and an estimated error of {:.1e}",
        short.len(),
        solutions.len(),
        accuracy,
        worst.reached
    ))
}

fn largest_drop(solutions: &[apcheb::Solution]) -> Option<String> {
    let dropped = solutions.iter().enumerate();
    let dropped = dropped.flat_map(|(at, own)| own.dropped().iter().map(move |quark| (at, quark)));
    let significant = dropped.filter(|(_, quark)| quark.is_significant());
    let (index, quark) = significant.max_by(|one, other| one.1.share.total_cmp(&other.1.share))?;
    Some(format!("most of all in the start with the index {index}: {quark}"))
}
