//! The time that the search for a failure's cause may take. The verdict does not wait for more.

use model::Monitor;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

/// No solve goes on after this time.
const PATIENCE: Duration = Duration::from_secs(30);

/// Passes the progress on, and stops when the time is spent or the caller has had enough.
pub(crate) fn within_patience(callers: Monitor) -> Monitor {
    let deadline = Instant::now() + PATIENCE;
    Monitor::new(move |done| match callers.report(done).is_ok() && Instant::now() < deadline {
        true => ControlFlow::Continue(()),
        false => ControlFlow::Break(()),
    })
}

/// The note of a search that has found nothing in that time.
pub(crate) fn given_up() -> String {
    format!("the search for a cause was stopped after {} s", PATIENCE.as_secs())
}
