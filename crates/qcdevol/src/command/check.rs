//! `qcdevol check`

use super::options::{MaxTime, Threads, Tolerance};
use super::outcome::{Outcome, announce};
use crate::error::Result;
use crate::{Check, Session, Source};
use formats::{Axis, Conventions, Per, Quantity};
use model::Observable;
use std::path::PathBuf;

/// Judge another program's results against Chebyshev, and write a report
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// A scenario file or a built-in name
    scenario: PathBuf,
    /// A table of points or bins, or a YODA file
    file: PathBuf,
    /// The folder of the report
    #[arg(long, value_name = "DIR", default_value = "reports/latest")]
    out: PathBuf,
    /// What the values are: xf or f [default: as the file names them, or xf]
    #[arg(long, value_name = "WHAT")]
    value: Option<Quantity>,
    /// What they were divided by: x, ln-x, log10-x or bin [default: x; in YODA, the axis]
    #[arg(long, value_name = "UNIT")]
    per: Option<Per>,
    /// The variable of the points and edges: x, ln-x or log10-x [default: as the file names it, or x]
    #[arg(long, value_name = "VARIABLE")]
    axis: Option<Axis>,
    /// The file's scales are Q² in GeV², not Q
    #[arg(long)]
    q_squared: bool,
    /// The scale of values without a column for it [default: a title's, or the scenario's only one]
    #[arg(long, value_name = "GEV")]
    q: Option<f64>,
    /// Names for the table's columns in place of its header, such as x,g,-,singlet; - skips one
    #[arg(long, value_name = "NAMES", value_delimiter = ',', allow_hyphen_values = true)]
    columns: Option<Vec<String>>,
    /// Read only this YODA object, as in /MC_SHOWER/d01-x01-y01=g@100; may be repeated
    #[arg(long, value_name = "PATH=PARTON@Q", value_parser = histogram)]
    histogram: Vec<(String, Observable, f64)>,
    /// The errors of different bins are independent, as when each event fills one bin
    #[arg(long)]
    independent_bins: bool,
    #[command(flatten)]
    tolerance: Tolerance,
    #[command(flatten)]
    max_time: MaxTime,
    #[command(flatten)]
    threads: Threads,
}

fn histogram(text: &str) -> std::result::Result<(String, Observable, f64), String> {
    let parts = text.rsplit_once('=').and_then(|(path, rest)| Some((path, rest.split_once('@')?)));
    let (path, (parton, q)) = parts.ok_or("write it as PATH=PARTON@Q, such as /A/h=g@100")?;
    let parton = formats::parse_observable(parton).map_err(|error| error.to_string())?;
    Ok((path.into(), parton, q.parse().map_err(|_| format!("the scale {q:?} is not a number"))?))
}

pub(super) fn run(args: Args, session: Session) -> Result<Outcome> {
    args.threads.install()?;
    let session = args.max_time.apply(session);
    let mut conventions = Conventions::default();
    (conventions.quantity, conventions.per, conventions.axis) = (args.value, args.per, args.axis);
    (conventions.q, conventions.q_squared) = (args.q, args.q_squared);
    (conventions.columns, conventions.histograms) = (args.columns, args.histogram);
    let check = Check {
        conventions,
        independent_bins: args.independent_bins,
        tolerance: args.tolerance.tolerance,
        out: Some(args.out.clone()),
    };
    announce(check.run(&Source::open(args.scenario)?, args.file, &session), &args.out)
}
