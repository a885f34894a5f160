//! The forward Monte Carlo as work for the [run loop](compare::run_loop).

use crate::error::{Error, Result};
use crate::monte_carlo::MonteCarlo;
use crate::tallies::Tallies;
use compare::run_loop::{Decision, End, Progress, RunLoop, Work};
use mmc::Tally;
use std::ops::{ControlFlow, Range};
use std::time::{Duration, Instant};

/// A core idles for half a batch at the end of each step, so the steps are long. A signal need not
/// wait for one: it costs that step's batches.
pub(crate) const STEP: Duration = Duration::from_secs(2);

pub(crate) struct ForwardRun<'a> {
    pub(crate) name: &'a str,
    pub(crate) monte_carlo: &'a MonteCarlo,
    /// All that the run may have: those of its length, its shard or its budget.
    pub(crate) batches: Range<u64>,
    pub(crate) deadline: Option<Instant>,
    /// Is asked only in an open-ended run.
    pub(crate) analyse: &'a mut dyn FnMut(&Tally) -> Result<Analysis>,
}

/// What an interim analysis has found.
pub(crate) struct Analysis {
    pub(crate) decision: Decision,
    /// The relative error to show as progress, if not that of the worst bin.
    pub(crate) error: Option<f64>,
}

impl ForwardRun<'_> {
    /// Adds batches to the tally `index` until the run ends. It saves even if it is cancelled.
    pub(crate) fn extend(self, tallies: &mut Tallies, index: usize) -> Result<End> {
        let most = self.batches.end - self.batches.start;
        let run_loop = match self.monte_carlo.simulation.batches() {
            Some(_) => RunLoop::fixed(most),
            None => RunLoop::open_ended(most),
        };
        let end = run_loop
            .resuming(tallies.get(index).batch_count(), tallies.next_analysis(index))
            .deadline(self.deadline)
            .step(STEP)
            .processes(tallies.session.cluster.size)
            .run(&mut RunInProgress { run: self, tallies, index, error: None });
        tallies.save()?;
        match end {
            Err(Error::OutOfTime) => Ok(End::OutOfTime),
            end => end,
        }
    }
}

struct RunInProgress<'a, 't, 's> {
    run: ForwardRun<'a>,
    tallies: &'t mut Tallies<'s>,
    index: usize,
    /// From the last analysis.
    error: Option<f64>,
}

impl Work for RunInProgress<'_, '_, '_> {
    type Error = Error;

    fn add(&mut self, batches: Range<u64>) -> Result<ControlFlow<()>> {
        let (session, first) = (self.tallies.session, self.run.batches.start);
        let batches = first + batches.start..first + batches.end;
        let added = (session.cluster.run)(self.run.monte_carlo, batches, &session.stop_only());
        let added = added.map_err(|error| session.stop_or(error))?;
        self.tallies.add(self.index, &added)?;
        Ok(ControlFlow::Continue(()))
    }

    fn analyse(&mut self) -> Result<Decision> {
        let Analysis { decision, error } = (self.run.analyse)(self.tallies.get(self.index))?;
        self.error = error.filter(|error| error.is_normal());
        Ok(decision)
    }

    fn report(&mut self, progress: Progress) -> Result<()> {
        let session = self.tallies.session;
        session.progress(self.run.name, progress.share, &self.state(progress.time_left));
        session.uninterrupted()
    }
}

impl RunInProgress<'_, '_, '_> {
    /// Such as "4.19e6 events, worst σ 0.120%, about 9 s left".
    fn state(&self, time_left: Option<Duration>) -> String {
        let tally = self.tallies.get(self.index);
        let Some(time_left) = time_left else { return "the first events".into() };
        let mut state = format!("{:.2e} events", tally.events() as f64);
        let error = match self.error {
            // Where only the decades count, the worst bin says nothing of the progress.
            None if !self.run.monte_carlo.options.decades_only => {
                Some(tally.worst_relative_error())
            }
            error => error,
        };
        if let Some(error) = error {
            state += &format!(", worst σ {:.3}%", 100.0 * error);
        }
        format!("{state}, about {} left", rough(time_left))
    }
}

fn rough(time: Duration) -> String {
    let seconds = time.as_secs_f64();
    match seconds {
        ..120.0 => format!("{seconds:.0} s"),
        ..7200.0 => format!("{:.0} min", seconds / 60.0),
        _ => format!("{:.0} h", seconds / 3600.0),
    }
}
