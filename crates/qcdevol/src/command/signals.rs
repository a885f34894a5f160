//! Ctrl-C and SIGTERM, for the commands that have something to save or to tidy up.
//!
//! Until a command catches them, they end the process as they end any other.

use crate::Session;
use crate::error::Result;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};
use std::thread;
use std::time::Duration;

/// `timeout` and launchers send one signal by two ways. A repeat within this time is the same signal.
const ECHO: Duration = Duration::from_millis(25);

static LAST: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
static IS_CATCHING: AtomicBool = AtomicBool::new(false);

/// From here on a signal cancels the session, and does not kill the process.
pub(super) fn cancelling(session: Session) -> Result<Session> {
    catch().map(|()| session)
}

/// From here on the first signal is only noted. A Ctrl-C after it ends the process at once.
pub(super) fn catch() -> Result<()> {
    if IS_CATCHING.swap(true, Ordering::Relaxed) {
        return Ok(());
    }
    let is_fatal = Arc::new(AtomicBool::new(false));
    flag::register_conditional_default(SIGINT, is_fatal.clone())?;
    for signal in [SIGINT, SIGTERM] {
        flag::register_usize(signal, LAST.clone(), signal as usize)?;
    }
    thread::Builder::new().spawn(move || {
        while caught().is_none() {
            thread::sleep(ECHO);
        }
        thread::sleep(ECHO);
        is_fatal.store(true, Ordering::Relaxed);
    })?;
    Ok(())
}

/// The number of the signal that has come, if one has.
pub(super) fn caught() -> Option<u8> {
    Some(LAST.load(Ordering::Relaxed) as u8).filter(|&signal| signal != 0)
}
