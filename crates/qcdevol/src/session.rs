//! What surrounds a job without changing its numbers: who watches it, and what may stop it.

use crate::error::{Error, Result};
use crate::monte_carlo::Cluster;
use compare::Comparison;
use model::Monitor;
use std::fmt::{self, Display};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// The name of the step in which Chebyshev works.
pub(crate) const SOLVING: &str = "the Chebyshev solve";

/// What a running job has to say.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// Something that the user should know about the input, such as a value that was dropped.
    Notice(&'a str),
    /// A line for a log, such as the speed of a run that has ended.
    Status(&'a str),
    /// How far a step has come. It may arrive very often, and from any thread.
    #[non_exhaustive]
    Progress {
        /// The scenario or table in hand.
        name: &'a str,
        /// The share of the step that is done, from 0 to 1.
        share: f64,
        /// The step and its state, in words.
        state: &'a str,
    },
}

/// Watches jobs, and stops them. A new session is silent, and lets them run to their end.
///
/// ```
/// use qcdevol::{Error, Session, Solve, Source};
/// use std::sync::Arc;
/// use std::sync::atomic::{AtomicBool, Ordering};
///
/// let stop = Arc::new(AtomicBool::new(false));
/// let seen = stop.clone();
/// let session = Session::new()
///     .observe(move |_| stop.store(true, Ordering::Relaxed))
///     .cancel_when(move || seen.load(Ordering::Relaxed));
/// let solved = Solve::default().run(&Source::open("c")?, &session);
/// assert!(matches!(solved, Err(Error::Cancelled { .. })));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Session {
    observer: Arc<dyn Fn(Event) + Send + Sync>,
    cancelled: Arc<dyn Fn() -> bool + Send + Sync>,
    pub(crate) deadline: Option<Instant>,
    pub(crate) checkpoint: Option<PathBuf>,
    pub(crate) checkpoint_every: Duration,
    pub(crate) cluster: Cluster,
    /// The command's arguments, for a report that says how to repeat it.
    pub(crate) arguments: Option<Vec<String>>,
    /// Is called once there is a verdict to lose. The command then begins to catch signals.
    pub(crate) guard_verdict: fn() -> Result<()>,
}

impl Default for Session {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Session {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Session").field("deadline", &self.deadline))
            .field("checkpoint", &self.checkpoint)
            .finish_non_exhaustive()
    }
}

impl Session {
    /// A session with no observer, deadline or checkpoint.
    pub fn new() -> Self {
        Self {
            observer: Arc::new(|_| {}),
            cancelled: Arc::new(|| false),
            deadline: None,
            checkpoint: None,
            checkpoint_every: Duration::from_secs(2),
            cluster: Cluster::ALONE,
            arguments: None,
            guard_verdict: || Ok(()),
        }
    }

    /// Hands every [`Event`] to `observer`.
    pub fn observe(self, observer: impl Fn(Event) + Send + Sync + 'static) -> Self {
        Self { observer: Arc::new(observer), ..self }
    }

    /// Ends the job with [`Error::Cancelled`] once `cancelled` is true. It is asked often, from
    /// any thread, and also while Chebyshev solves and the pilots run.
    ///
    /// A failure that has been found is still returned, without the search for its cause.
    pub fn cancel_when(self, cancelled: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self { cancelled: Arc::new(cancelled), ..self }
    }

    /// Ends the job at this time. What is unfinished is undecided, or else [`Error::OutOfTime`].
    pub fn deadline(self, deadline: Instant) -> Self {
        Self { deadline: Some(deadline), ..self }
    }

    /// Saves the Monte Carlo's progress to `file` at this interval, and resumes from it if it exists.
    pub fn checkpoint(self, file: impl Into<PathBuf>, every: Duration) -> Self {
        Self { checkpoint: Some(file.into()), checkpoint_every: every, ..self }
    }

    pub(crate) fn notice(&self, text: impl Display) {
        (self.observer)(Event::Notice(&text.to_string()));
    }

    pub(crate) fn status(&self, text: impl Display) {
        (self.observer)(Event::Status(&text.to_string()));
    }

    pub(crate) fn progress(&self, name: &str, share: f64, state: &str) {
        (self.observer)(Event::Progress { name, share, state });
    }

    /// The comparison, with the command that has made it, if there is one.
    pub(crate) fn with_command(&self, comparison: Comparison) -> Comparison {
        match &self.arguments {
            Some(arguments) => comparison.command(arguments),
            None => comparison,
        }
    }

    /// An error if the session is cancelled.
    pub(crate) fn uninterrupted(&self) -> Result<()> {
        if (self.cancelled)() {
            let checkpoint = self.checkpoint.clone().filter(|file| file.exists());
            return Err(Error::Cancelled { checkpoint });
        }
        Ok(())
    }

    /// An error if the session is cancelled, or its time is spent.
    pub(crate) fn proceed(&self) -> Result<()> {
        self.uninterrupted()?;
        let late = self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        if late { Err(Error::OutOfTime) } else { Ok(()) }
    }

    /// The error of work that has failed: this session's stop if there is one, or else its own.
    pub(crate) fn stop_or(&self, error: impl Into<Error>) -> Error {
        self.proceed().err().unwrap_or_else(|| error.into())
    }

    /// The session without its deadline, for work that keeps to that by itself and still gives
    /// what it has.
    pub(crate) fn untimed(&self) -> Self {
        Self { deadline: None, ..self.clone() }
    }

    /// A monitor that obeys this session, and reports nothing.
    pub(crate) fn stop_only(&self) -> Monitor {
        let session = self.clone();
        Monitor::new(move |_| {
            session.proceed().map_or(ControlFlow::Break(()), ControlFlow::Continue)
        })
    }

    /// A monitor for one step of the work on `name`, which reports to this session and obeys it.
    pub(crate) fn monitor(&self, name: &str, step: &'static str) -> Monitor {
        let (session, name) = (self.clone(), name.to_owned());
        Monitor::new(move |share| {
            session.progress(&name, share, step);
            session.proceed().map_or(ControlFlow::Break(()), ControlFlow::Continue)
        })
    }

    /// Does one step of the work on `name`, under such a monitor. A stop becomes the error.
    pub(crate) fn watch<T, E: Into<Error>>(
        &self,
        name: &str,
        step: &'static str,
        work: impl FnOnce(&Monitor) -> std::result::Result<T, E>,
    ) -> Result<T> {
        self.proceed()?;
        let stop = Arc::new(OnceLock::new());
        let (session, label, cause) = (self.clone(), name.to_owned(), stop.clone());
        let result = work(&Monitor::new(move |share| {
            session.progress(&label, share, step);
            if let Err(error) = session.proceed() {
                cause.get_or_init(|| error);
            }
            cause.get().map_or(ControlFlow::Continue(()), |_| ControlFlow::Break(()))
        }));
        // Whatever work has returned after it was told to stop may lack a part.
        match stop.get() {
            Some(Error::Cancelled { checkpoint }) => {
                Err(Error::Cancelled { checkpoint: checkpoint.clone() })
            }
            Some(_) => {
                self.status(format_args!("{name}: the time has run out in {step}"));
                Err(Error::OutOfTime)
            }
            None => result.map_err(Into::into),
        }
    }
}
