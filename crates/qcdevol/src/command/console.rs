//! Standard output and standard error, without the panics of `println!`.
//!
//! Progress is a bar in a terminal. In a log it is a line after some seconds, and then ever more
//! rarely.

use crate::Event;
use crate::error::{About, Result};
use indicatif::{ProgressBar, ProgressStyle};
use std::fmt::Display;
use std::io::{ErrorKind, Write, stderr, stdout};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A quick job draws no bar.
const BAR_AFTER: Duration = Duration::from_millis(200);
const FIRST_LINE: Duration = Duration::from_secs(3);
const LONGEST_SILENCE: Duration = Duration::from_secs(60);
const BAR_STEPS: f64 = 1000.0;

/// The progress that is being shown, until the next line is written.
static METER: Mutex<Option<Meter>> = Mutex::new(None);

struct Meter {
    bar: ProgressBar,
    begun: Instant,
    next_line: Duration,
}

fn meter() -> MutexGuard<'static, Option<Meter>> {
    METER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Takes the bar off the terminal.
pub(super) fn clear() {
    meter().take().inspect(|meter| meter.bar.finish_and_clear());
}

/// Writes results to standard output. A reader that has gone away, like `head`, is no error.
pub(super) fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    clear();
    let mut out = stdout().lock();
    match out.write_all(bytes.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => written.about("standard output"),
    }
}

/// Writes a line to standard error.
pub(super) fn note(message: impl Display) {
    clear();
    write_line(message);
}

pub(super) fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
}

/// In one piece, so that processes do not interleave.
fn write_line(message: impl Display) {
    // There is nowhere left to report a failure.
    let _ = stderr().write_all(format!("{message}\n").as_bytes());
}

/// The command's observer.
pub(super) fn show(event: Event) {
    match event {
        Event::Notice(text) | Event::Status(text) => note(text),
        Event::Progress { name, share, state } => {
            meter().get_or_insert_with(Meter::new).advance(name, share, state);
        }
    }
}

impl Meter {
    fn new() -> Self {
        let style = ProgressStyle::with_template("{prefix} [{bar:20}] {wide_msg}");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
        let bar = ProgressBar::new(BAR_STEPS as u64).with_style(style);
        Self { bar, begun: Instant::now(), next_line: FIRST_LINE }
    }

    fn advance(&mut self, name: &str, share: f64, state: &str) {
        let elapsed = self.begun.elapsed();
        if self.bar.is_hidden() && elapsed >= self.next_line {
            write_line(format_args!("{name}: {state} ({:.0}% done)", 100.0 * share));
            self.next_line = elapsed + elapsed.min(LONGEST_SILENCE);
        } else if !self.bar.is_hidden() && elapsed >= BAR_AFTER {
            self.bar.set_prefix(name.to_owned());
            self.bar.set_position((BAR_STEPS * share) as u64);
            self.bar.set_message(state.to_owned());
        }
    }
}
