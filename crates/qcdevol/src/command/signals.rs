//! Ctrl-C and SIGTERM, for the commands that have something to save or to tidy up.

use crate::Session;
use crate::error::Result;
use signal_hook::consts::{SIGINT, SIGTERM};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

static LAST: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// From here on a signal cancels the session, and does not kill the process.
pub(super) fn cancelling(session: Session) -> Result<Session> {
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_usize(signal, LAST.clone(), signal as usize)?;
    }
    Ok(session.cancel_when(|| caught().is_some()))
}

/// The number of the signal that has come, if one has.
pub(super) fn caught() -> Option<u8> {
    Some(LAST.load(Ordering::Relaxed) as u8).filter(|&signal| signal != 0)
}
