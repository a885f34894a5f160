//! The evolution as an object that is applied to many starts.

use crate::discretisation::part;
use crate::input::Input;
use crate::pair::GridPair;
use crate::task::Task;
use crate::{Error, Solution};
use model::{Monitor, Start, require};
use std::sync::Arc;

/// Starts that are integrated together; more would not stay in the cache.
const BATCH: usize = 16;
const MOST_MEGABYTES: usize = 500;

/// The evolution of one model from one starting scale to a list of scales.
///
/// ```
/// use apcheb::Solver;
/// use model::{Evolution, Observable, Parton, Problem, Start, Term};
///
/// let solver = Solver::new().accuracy(1e-4);
/// let operator = solver.operator(&Problem::standard(Evolution::A))?.tabulated()?;
/// for power in [4.0, 5.0, 6.0] {
///     let gluon = (Parton::G, Term::new("g", [1.0, -0.1, power])?);
///     let solution = operator.apply(&Start::from_terms(1.0, [gluon])?)?;
///     assert!(solution.point(0, Observable::Singlet, 0.1)?.value > 0.0);
/// }
/// # Ok::<(), apcheb::Error>(())
/// ```
#[derive(Debug)]
pub struct Operator {
    task: Task,
    scales: Vec<f64>,
    /// `None` if nothing evolves.
    pair: Option<GridPair>,
    monitor: Monitor,
}

impl Operator {
    pub(crate) fn new(
        task: Task,
        scales: &[f64],
        pair: Option<GridPair>,
        monitor: Monitor,
    ) -> Self {
        Self { task, scales: scales.to_vec(), pair, monitor }
    }

    /// Replaces the [solver's monitor](crate::Solver::monitor). Each call reports from 0 to 1.
    #[must_use]
    pub fn monitor(self, monitor: Monitor) -> Self {
        Self { monitor, ..self }
    }

    /// Integrates the evolution once for every node, after which a start costs only a matrix
    /// product. That pays from some hundred starts on.
    pub fn tabulated(mut self) -> Result<Self, Error> {
        let Some(pair) = &mut self.pair else { return Ok(self) };
        let megabytes = pair.table_bytes() / 1_000_000;
        if megabytes > MOST_MEGABYTES {
            return Err(Error::TableTooLarge { megabytes, limit: MOST_MEGABYTES });
        }
        pair.tabulate(&self.monitor)?;
        Ok(self)
    }

    /// Evolves one start. The solution has its own errors, and a
    /// [`shortfall`](Solution::shortfall) if the start needs a finer grid than the operator has.
    /// On a threshold it lies on the same side as the operator's own start.
    pub fn apply(&self, start: &Start) -> Result<Solution, Error> {
        Ok(self.apply_all(std::slice::from_ref(start))?.remove(0))
    }

    /// Evolves several starts together, so that they share the work of building A_ki(t).
    pub fn apply_all(&self, starts: &[Start]) -> Result<Vec<Solution>, Error> {
        let mut solutions = Vec::new();
        for (index, batch) in starts.chunks(BATCH).enumerate() {
            let monitor = part(&self.monitor, index, starts.len().div_ceil(BATCH));
            let inputs: Vec<_> =
                batch.iter().map(|start| self.input(start)).collect::<Result<_, _>>()?;
            let evolved = match &self.pair {
                Some(pair) => pair.evolve(&inputs, &monitor)?.0,
                None => vec![Vec::new(); inputs.len()],
            };
            let solution =
                |(input, evolved)| Solution::new(&self.task, &self.scales, input, evolved);
            solutions.extend(inputs.into_iter().zip(evolved).map(solution));
        }
        Ok(solutions)
    }

    fn input(&self, start: &Start) -> Result<Arc<Input>, Error> {
        if start.q() != self.task.q_start {
            return Err(Error::OtherStartingScale { q: start.q(), expected: self.task.q_start });
        }
        if let Some(nf) = start.flavours() {
            let is_same = nf == usize::from(self.task.start_flavours);
            require("start.flavours", nf as f64, is_same, "that of the operator's own start")?;
        }
        Input::require_known(start, self.task.x_low)?;
        Ok(Arc::new(Input::new(start, self.task.impact)))
    }
}
