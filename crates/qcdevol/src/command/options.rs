//! Options that several subcommands share, and the forms in which numbers may be typed.

use super::signals;
use crate::Session;
use crate::error::{About, Result};
use std::path::PathBuf;
use std::time::{Duration, Instant};

type FlagValue<T> = std::result::Result<T, String>;

#[derive(Debug, Clone, clap::Args)]
pub(super) struct Threads {
    /// The number of threads, which never changes a result [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
}

impl Threads {
    /// Sizes the pool on which everything runs.
    pub(super) fn install(&self) -> Result<()> {
        let Some(threads) = self.threads else { return Ok(()) };
        let built = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global();
        built.map_err(std::io::Error::other).about("--threads")
    }
}

#[derive(Debug, Clone, clap::Args)]
pub(super) struct Saving {
    /// Save progress to this file, and resume from it if it exists
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// The time between two saves
    #[arg(long, value_name = "TIME", default_value = "2s", value_parser = duration, requires = "checkpoint")]
    checkpoint_every: Duration,
}

impl Saving {
    /// The session with the checkpoint, which is also saved when a signal comes.
    pub(super) fn apply(&self, session: Session) -> Result<Session> {
        let Some(file) = &self.checkpoint else { return Ok(session) };
        signals::cancelling(session.checkpoint(file, self.checkpoint_every))
    }
}

#[derive(Debug, Clone, Copy, clap::Args)]
pub(super) struct MaxTime {
    /// Stop after this time, such as 90s, 30m or 2h; what is unfinished exits with code 3
    #[arg(long, value_name = "TIME", value_parser = duration)]
    max_time: Option<Duration>,
}

impl MaxTime {
    /// The session, ending after that time from here.
    pub(super) fn apply(self, session: Session) -> Session {
        match self.max_time {
            Some(time) => session.deadline(Instant::now() + time),
            None => session,
        }
    }
}

/// How long a Monte Carlo runs. Each command says in its own help what it counts.
#[derive(Debug, Clone, Copy, clap::Args)]
pub(super) struct RunLength {
    #[arg(long, value_name = "N", value_parser = count, conflicts_with = "max_events")]
    pub(super) events: Option<u64>,
    #[arg(long, value_name = "N", value_parser = count)]
    pub(super) max_events: Option<u64>,
    #[command(flatten)]
    pub(super) max_time: MaxTime,
}

#[derive(Debug, Clone, Copy, clap::Args)]
pub(super) struct Tolerance {
    /// The largest deviation that passes, such as 0.002 for 0.2% [default: the scenario's]
    #[arg(long, value_name = "SHARE", value_parser = fraction)]
    pub(super) tolerance: Option<f64>,
}

/// A positive whole number, such as 5000, 5_000 or 5e3.
pub(super) fn count(text: &str) -> FlagValue<u64> {
    let text = text.replace('_', "");
    let whole = |number: &f64| number.fract() == 0.0 && (1.0..1.8e19).contains(number);
    let number = text.parse().ok().or_else(|| text.parse().ok().filter(whole).map(|n| n as u64));
    number.filter(|&n| n > 0).ok_or("must be a positive whole number, such as 1e7".into())
}

/// A number between 0 and 1.
pub(super) fn fraction(text: &str) -> FlagValue<f64> {
    let number = text.parse().ok().filter(|&number| number > 0.0 && number < 1.0);
    number.ok_or("must be a number between 0 and 1, such as 0.002".into())
}

/// Seconds, or a number with s, m or h after it.
pub(super) fn duration(text: &str) -> FlagValue<Duration> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = match text[number.len()..].to_lowercase().as_str() {
        "" | "s" => 1.0,
        "m" | "min" => 60.0,
        "h" => 3600.0,
        _ => f64::NAN,
    };
    let seconds = number.trim().parse::<f64>().map(|number| number * unit).ok();
    let seconds = seconds.filter(|seconds| (0.0..1e9).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("must be a time, such as 90s, 30m or 2h".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_as_people_type_them() {
        assert_eq!(["2.5e3", "2_500", "2500"].map(count), [Ok(2500), Ok(2500), Ok(2500)]);
        assert!(["0", "1.5", "-3", "nan", "inf", "1e30", ""].iter().all(|bad| count(bad).is_err()));
        assert!(["0", "1", "nan", "-0.1"].iter().all(|bad| fraction(bad).is_err()));
        let times = ["90", "90s", "1.5m", "0.025h"].map(|text| duration(text).unwrap().as_secs());
        assert_eq!(times, [90; 4]);
        assert!(
            ["-1", "nan", "inf", "3 days", "h", "1e99"].iter().all(|bad| duration(bad).is_err())
        );
    }
}
