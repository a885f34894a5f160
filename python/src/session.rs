//! Runs a job on threads of its own, while the calling thread listens to it and to signals.
//!
//! The job's threads never touch Python. So nothing can deadlock on the GIL, and a job that is
//! left behind cannot harm an interpreter that is shutting down.

use crate::errors::{exception, refusal};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use qcdevol::{Error, Event, Session, model::Monitor};
use std::any::Any;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// How often the calling thread polls the signals and the job's messages.
const POLL_INTERVAL: Duration = Duration::from_millis(50);
/// That of a main thread, on which the command runs its jobs.
const STACK_BYTES: usize = 8 << 20;

/// What surrounds one call without changing its numbers. Times are in seconds.
pub(crate) struct Call<'py> {
    /// Has the methods `notice(text)`, `status(text)` and `progress(name, share, state)`.
    listener: Bound<'py, PyAny>,
    settings: Settings,
}

#[derive(FromPyObject)]
struct Settings {
    threads: Option<usize>,
    max_time: Option<f64>,
    checkpoint: Option<PathBuf>,
    checkpoint_every: f64,
}

impl<'py> FromPyObject<'_, 'py> for Call<'py> {
    type Error = PyErr;

    fn extract(call: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self { settings: call.extract()?, listener: call.to_owned() })
    }
}

/// What passes between a job and the calling thread.
#[derive(Default)]
pub(crate) struct Link {
    messages: Mutex<Messages>,
    cancelled: AtomicBool,
}

#[derive(Default)]
struct Messages {
    /// Each with the listener's method for it.
    lines: Vec<(&'static str, String)>,
    /// Only the latest counts.
    progress: Option<(String, f64, String)>,
}

impl Link {
    fn messages(&self) -> MutexGuard<'_, Messages> {
        self.messages.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn record(&self, event: Event) {
        match event {
            Event::Notice(text) => self.warn([text]),
            Event::Status(text) => self.messages().lines.push(("status", text.into())),
            Event::Progress { name, share, state, .. } => self.advance(name, share, state),
            _ => {}
        }
    }

    fn advance(&self, name: &str, share: f64, state: &str) {
        self.messages().progress = Some((name.into(), share, state.into()));
    }

    fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    pub(crate) fn warn(&self, warnings: impl IntoIterator<Item: ToString>) {
        self.messages().lines.extend(warnings.into_iter().map(|text| ("notice", text.to_string())));
    }

    /// For a step that calls a solver with no job of the library around it.
    pub(crate) fn monitor(self: &Arc<Self>, name: &str, step: &'static str) -> Monitor {
        let (link, name) = (self.clone(), name.to_owned());
        Monitor::new(move |share| {
            link.advance(&name, share, step);
            if link.is_cancelled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })
    }
}

impl Call<'_> {
    /// Does `job` with the GIL released.
    ///
    /// An exception from a signal handler or from the listener cancels the job, and is raised once
    /// the job has saved its checkpoint and ended. A second signal does not wait for that.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce(&Session, &Arc<Link>) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let (py, link) = (self.listener.py(), Arc::new(Link::default()));
        let (session, jobs_link) = (self.session(&link)?, link.clone());
        // Rayon's global pool would have no threads in a child that `multiprocessing` has forked.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.settings.threads.unwrap_or(0));
        let pool = pool.stack_size(STACK_BYTES).build();
        let pool = pool.map_err(|cause| refusal(format!("threads: {cause}")))?;
        let (sender, mut receiver) = channel();
        pool.spawn(move || {
            // Nobody listens to a job that was left behind.
            let _ = sender.send(catch_unwind(AssertUnwindSafe(|| job(&session, &jobs_link))));
        });

        let mut raised = None;
        let outcome = loop {
            let receiver = &mut receiver;
            let ended = py.detach(move || receiver.recv_timeout(POLL_INTERVAL));
            if raised.is_some() {
                py.check_signals()?;
            } else {
                raised = py.check_signals().and_then(|()| self.deliver(&link)).err();
                link.cancelled.store(raised.is_some(), Ordering::Relaxed);
            }
            match ended {
                Ok(outcome) => break outcome,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break Err(Box::new("the job is lost")),
            }
        };
        if let Some(raised) = raised {
            return Err(raised);
        }
        outcome.map_err(|panic| fault(&*panic))?.map_err(exception)
    }

    fn session(&self, link: &Arc<Link>) -> PyResult<Session> {
        let time = |seconds| {
            Duration::try_from_secs_f64(seconds).map_err(|cause| refusal(cause.to_string()))
        };
        let (observed, polled) = (link.clone(), link.clone());
        let mut session = Session::new()
            .observe(move |event| observed.record(event))
            .cancel_when(move || polled.is_cancelled());
        if let Some(seconds) = self.settings.max_time {
            session = session.deadline(Instant::now() + time(seconds)?);
        }
        if let Some(file) = &self.settings.checkpoint {
            session = session.checkpoint(file, time(self.settings.checkpoint_every)?);
        }
        Ok(session)
    }

    fn deliver(&self, link: &Link) -> PyResult<()> {
        let Messages { lines, progress } = std::mem::take(&mut *link.messages());
        if let Some(progress) = progress {
            self.listener.call_method1("progress", progress)?;
        }
        for (method, text) in lines {
            self.listener.call_method1(method, (text,))?;
        }
        Ok(())
    }
}

/// PyO3's own exception for a panic would get past `except Exception`.
fn fault(panic: &(dyn Any + Send)) -> PyErr {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause is known");
    PyRuntimeError::new_err(format!("a fault in qcdevol itself: {text}"))
}
