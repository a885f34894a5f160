//! The events that an open-ended run may take.

use compare::run_loop::End;

/// The events after which an open-ended run gives up, unless told otherwise.
pub(crate) const DEFAULT_BUDGET: u64 = 5_000_000_000;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Budget {
    pub(crate) events: u64,
    /// A budget that the user has given is spent, even where no pass can come of it.
    pub(crate) is_given: bool,
}

impl Budget {
    /// Only the deadline ends a run that can pass.
    pub(crate) const UNLIMITED: Self = Self { events: u64::MAX, is_given: false };

    /// The budget of `--max-events`. A deadline also counts as one that is given.
    pub(crate) fn new(max_events: Option<u64>, session: &crate::Session) -> Self {
        Self {
            events: max_events.unwrap_or(DEFAULT_BUDGET),
            is_given: max_events.is_some() || session.deadline.is_some(),
        }
    }
}

/// Why a run has ended early, if it has. `time` is what to call its time limit.
pub(crate) fn early_end(end: End, time: &str) -> Option<String> {
    match end {
        End::Finished => None,
        End::OutOfBatches => Some("--max-events is spent".into()),
        End::OutOfTime => Some(format!("{time} is spent")),
        End::OutOfReach => Some(format!(
            "the default budget of {DEFAULT_BUDGET:e} events is far too small; \
             one that is given with --max-events or --max-time is spent"
        )),
    }
}
