//! The settings of the solver, and the way from a problem to its solution.

use crate::grid::logit;
use crate::input::Input;
use crate::pair::GridPair;
use crate::refinement::refine;
use crate::series::SolvedSeries;
use crate::task::Task;
use crate::{Error, Operator, Solution};
use model::{Monitor, Problem, require};
use std::sync::Arc;

/// The largest b·Q. The work grows in proportion to it.
const MOST_RADIANS: f64 = 1000.0;
/// Without a cut, J0 − 1 must vanish at z = 1, and at least as fast as this power of 1 − z allows.
const LEAST_RECOIL_POWER: f64 = 0.05;

/// The Chebyshev solver.
#[derive(Debug, Clone)]
#[must_use]
pub struct Solver {
    accuracy: f64,
    covered: Vec<f64>,
    has_real_term: bool,
    monitor: Monitor,
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl Solver {
    /// A solver with an accuracy of 1e-6.
    pub fn new() -> Self {
        Self {
            accuracy: 1e-6,
            covered: Vec::new(),
            has_real_term: true,
            monitor: Monitor::default(),
        }
    }

    /// The relative error to stay below, from 1e-12 to 0.01.
    ///
    /// It holds for every observable and output scale, in every bin of the problem and at every x
    /// from the lowest bin edge to 0.7. An observable that is smaller than 1e-3 of the summed sizes
    /// of all partons is measured against that instead. Where the start is too rough for this,
    /// the best result is returned, and [`Solution::shortfall`] says so.
    pub fn accuracy(self, accuracy: f64) -> Self {
        Self { accuracy, ..self }
    }

    /// Widens the range of the accuracy to hold `x`, which may lie below the bins, down to 1e-30,
    /// or above 0.7.
    pub fn covering(mut self, x: f64) -> Self {
        self.covered.push(x);
        self
    }

    /// Leaves only the partons that have not emitted: F(x, Q0)·exp(−Φ), with the Sudakov exponent
    /// Φ = ∫V dt of `eq:phidef`. The law must have a cut.
    pub fn without_real_term(self) -> Self {
        Self { has_real_term: false, ..self }
    }

    /// Reports progress to `monitor`, which can end the work with [`Error::Cancelled`].
    /// An [`Operator`] inherits it.
    pub fn monitor(self, monitor: Monitor) -> Self {
        Self { monitor, ..self }
    }

    /// Evolves the problem's start to each of its scales.
    pub fn solve(&self, problem: &Problem) -> Result<Solution, Error> {
        let (task, input) = self.task(problem)?;
        let evolved = self.refine(&task, &input)?.map(|(_, series)| series).unwrap_or_default();
        Ok(Solution::new(&task, problem.scales(), input, evolved))
    }

    /// The evolution as an object that takes many starts. Its grid is fitted to the problem's own.
    pub fn operator(&self, problem: &Problem) -> Result<Operator, Error> {
        let (task, input) = self.task(problem)?;
        let pair = self.refine(&task, &input)?.map(|(pair, _)| pair);
        Ok(Operator::new(task, problem.scales(), pair, self.monitor.clone()))
    }

    /// `None` if nothing evolves.
    fn refine(
        &self,
        task: &Task,
        input: &Arc<Input>,
    ) -> Result<Option<(GridPair, Vec<SolvedSeries>)>, Error> {
        if task.scales.is_empty() {
            return Ok(None);
        }
        refine(task, input, &self.monitor).map(Some)
    }

    fn task(&self, problem: &Problem) -> Result<(Task, Arc<Input>), Error> {
        let accuracy = self.accuracy;
        require("accuracy", accuracy, (1e-12..=0.01).contains(&accuracy), "from 1e-12 to 0.01")?;
        if problem.model().has_non_sudakov() {
            return Err(Error::NonSudakov);
        }
        let impact = problem.impact().unwrap_or(0.0);
        let law = problem.model().law();
        let limit = MOST_RADIANS / law.recoil.factor;
        if let Some(&q) = problem.scales().iter().find(|&q| impact * q > limit) {
            return Err(Error::ImpactTooLarge { impact, q, limit });
        }
        let refuse = |key, reason| Err(model::Error::Unsupported { key, reason }.into());
        if law.cut.is_none() && !self.has_real_term {
            return refuse(
                "model.cut",
                "without a cut every parton emits, and none is left without the real term",
            );
        }
        if law.cut.is_none() && impact > 0.0 && law.recoil.one_minus_z_power < LEAST_RECOIL_POWER {
            return refuse(
                "model.recoil",
                "without a cut, soft emissions add up to an endless recoil unless it holds (1-z)^0.05 or a higher power",
            );
        }
        let bins = problem.bins();
        let (mut x_low, mut x_high) =
            (bins.x_min().min(0.5), bins.edges()[bins.count() - 1].max(0.7));
        for &x in &self.covered {
            require("x", x, (1e-30..1.0).contains(&x), "below 1, and at least 1e-30")?;
            Input::require_known(problem.start(), x)?;
            (x_low, x_high) = (x_low.min(x), x_high.max(x));
        }
        let x_low = x_low.max(problem.start().knots().first().copied().unwrap_or(0.0));
        let input = Input::new(problem.start(), impact);
        let mut task = Task {
            has_hard_end: input.power() < 3.0 && problem.start().knots().is_empty(),
            model: problem.model().clone(),
            impact,
            has_real_term: self.has_real_term,
            q_start: problem.start().q(),
            start_flavours: problem.start_flavours(),
            scales: Vec::new(),
            accuracy,
            x_low,
            reach: logit(x_high),
        };
        task.scales = problem.scales().iter().copied().filter(|&q| task.evolves_to(q)).collect();
        Ok((task, Arc::new(input)))
    }
}
