//! The precision reached and the time left: a bar in a terminal, and a line each minute in a log.

use super::Plan;
use crate::console;
use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use mmc::Tally;
use std::time::{Duration, Instant};

const LOG_EVERY: Duration = Duration::from_secs(60);

pub(super) struct Progress {
    bar: ProgressBar,
    most: u64,
    deadline: Option<Instant>,
    expected: u64,
    /// The error at the last look.
    precision: Option<f64>,
    begun: Instant,
    batches: u64,
    logged: Instant,
}

impl Progress {
    pub(super) fn new(name: &str, most: u64, deadline: Option<Instant>) -> Self {
        let style = ProgressStyle::with_template("{prefix} [{bar:20}] {wide_msg}");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
        let bar = ProgressBar::new(most).with_style(style).with_prefix(name.to_owned());
        let now = Instant::now();
        Self {
            bar,
            most,
            deadline,
            expected: most,
            precision: None,
            begun: now,
            batches: 0,
            logged: now,
        }
    }

    pub(super) fn expect(&mut self, plan: &Plan) {
        self.expected = (plan.expected as u64).max(plan.next_look).min(self.most);
        self.precision = Some(plan.precision).filter(|error| error.is_normal());
    }

    pub(super) fn advance(&mut self, batches: u64, tally: &Tally) {
        self.batches += batches;
        let to_do = self.expected.saturating_sub(tally.batch_count());
        let left = self.begun.elapsed().mul_f64(to_do as f64 / self.batches as f64);
        let allowed = self.deadline.map(|end| end.saturating_duration_since(Instant::now()));
        let message = format!(
            "{:.2e} events, worst σ {:.3}%, about {} left",
            tally.events() as f64,
            100.0 * self.precision.unwrap_or_else(|| tally.worst_relative_error()),
            HumanDuration(left.min(allowed.unwrap_or(left))),
        );
        if self.bar.is_hidden() && self.logged.elapsed() >= LOG_EVERY {
            console::note(format_args!("{}: {message}", self.bar.prefix()));
            self.logged = Instant::now();
        }
        self.bar.set_length(self.expected);
        self.bar.set_position(tally.batch_count());
        self.bar.set_message(message);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
