//! Everything that can show a regression, on a fresh seed.

use crate::docket::Docket;
use crate::error::{About, Error, Result};
use crate::inputs::Inputs;
use crate::trial::{Budget, Demands, FEWEST_SCENARIOS, Trial};
use crate::{Closure, Findings, Session, Source, baselines, source};
use compare::TableCheck;
use formats::{Checkpoint, History, Night, Require, RunOptions};
use model::Order;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// Runs scenarios, controls, closure tests, reference tables and baselines, and extends a history.
///
/// ```no_run
/// use qcdevol::{Nightly, Session};
/// use std::time::{Duration, Instant};
///
/// let mut nightly = Nightly::default();
/// nightly.out = Some("reports/nightly".into());
/// let session = Session::new().deadline(Instant::now() + Duration::from_secs(3600));
/// print!("{}", nightly.run(&["validation"], &session)?.report().table());
/// # Ok::<(), qcdevol::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Nightly {
    /// The seed of the random numbers; by default the checkpoint's, or else a fresh one.
    pub seed: Option<u64>,
    /// Leaves out the check of Chebyshev against the reference tables.
    pub no_tables: bool,
    /// The folder to write the report to.
    pub out: Option<PathBuf>,
    /// The history to extend; by default `history.jsonl` in `out`.
    pub history: Option<PathBuf>,
}

impl Nightly {
    /// Judges the scenario files among `paths`, and those in the folders among them.
    ///
    /// The run has no budget but the session's deadline. A session that is cancelled ends it in the
    /// same way, with a report and no error. The checkpoint of a run that has finished is removed,
    /// so that the next night takes a fresh seed.
    pub fn run(&self, paths: &[impl AsRef<Path>], session: &Session) -> Result<Findings> {
        let files = source::find(paths)?;
        let sources: Vec<_> = files.iter().map(Source::open).collect();
        let names: Vec<_> = files
            .iter()
            .map(|file| file.file_stem().unwrap_or_default().to_string_lossy())
            .collect();
        let inputs = (Inputs::of(sources.iter().flatten()).and(&files))
            .and(files.iter().map(|file| baselines::path(file)))
            .and_checkpoint(session)?;
        let history =
            self.history.clone().or_else(|| Some(self.out.as_ref()?.join("history.jsonl")));
        inputs.spare(&history)?;
        let inputs = inputs.and(&history);
        Findings::foresee(
            self.out.as_deref(),
            &Vec::from_iter(names.iter().map(|name| &**name)),
            &inputs,
        )?;
        let mut history = history.as_deref().map(open_history).transpose()?;

        let seed = self.seed(session)?;
        let night = Night::new(SystemTime::now(), seed);
        session.status(format_args!("seed {seed}"));
        let mut docket =
            Docket::new(&format!("Nightly run of {}, seed {seed}", night.time), session);
        if !self.no_tables {
            docket = docket.with_references(&TableCheck::reference_names());
        }
        // A control cannot raise a false alarm, and the closure tests count as one scenario.
        let closures = closures(sources.iter().flatten(), seed)?;
        let judged = sources.iter().flatten().filter(|source| !source.scenario().is_control());
        let company = FEWEST_SCENARIOS.max(judged.count() + usize::from(!closures.is_empty()));
        let closure_company = (company * closures.len()) as u64;
        for (source, closure) in closures {
            let must_fail = closure.guide.is_some();
            let kind = if must_fail { "guided-by-a" } else { "closure" };
            let name = format!("{}-{kind}", source.scenario().name());
            docket = docket.with_test(name, move |session| {
                Ok(closure.compare(&source, closure_company, session)?.must_fail(must_fail))
            });
        }
        for ((file, name), source) in files.iter().zip(&names).zip(sources) {
            let trial = (session.proceed().and(source))
                .and_then(|source| prepare(&source, seed, company, session));
            if let Some(trial) = trial.as_ref().ok().filter(|trial| !trial.must_fail) {
                let table = baselines::check(file, &trial.validation);
                docket = docket.with_table(&format!("baseline of {name}"), table);
            }
            docket = docket.with_trial(name, trial);
        }
        let budget = Budget { events: u64::MAX, is_given: false };
        let (mut report, is_finished) = docket.judge(budget, Some(seed))?;

        let mut appended = Ok(());
        if let Some(history) = &mut history {
            appended = history.append(report.night(night));
            report = report.with_history(history.nights().to_vec());
        }
        let findings = Findings::publish(report, inputs, self.out.as_deref())?;
        let findings = findings.unless(appended.map_err(Error::from))?;
        findings.unless(match &session.checkpoint {
            Some(file) if is_finished => std::fs::remove_file(file).about(file.display()),
            _ => Ok(()),
        })
    }

    fn seed(&self, session: &Session) -> Result<u64> {
        let Some(file) = session.checkpoint.as_ref().filter(|file| file.exists()) else {
            // 32 bits survive any reader of JSON.
            return Ok(self.seed.unwrap_or_else(|| rand::random::<u32>().into()));
        };
        let cause = match (Checkpoint::read(file).map_err(Error::Checkpoint)?.seed, self.seed) {
            (None, _) => "belongs to no nightly run".into(),
            (Some(saved), Some(seed)) if saved != seed => {
                format!("has the seed {saved}, not {seed}")
            }
            (Some(saved), _) => return Ok(saved),
        };
        let file = file.display().to_string();
        Err(Error::Checkpoint(formats::Error::Invalid { file, line: None, cause }))
    }
}

fn open_history(file: &Path) -> Result<History> {
    formats::ensure_writable_folder(file.parent().unwrap_or(file))?;
    Ok(History::read(file)?)
}

/// Our backward chain on the five standard scenarios and the angular-ordered one, and as a control
/// on B′ with A as its guide.
fn closures<'a>(
    sources: impl Iterator<Item = &'a Source>,
    seed: u64,
) -> Result<Vec<(Source, Closure)>> {
    let (mut closures, own) = (Vec::new(), Closure { seed: Some(seed), ..Closure::default() });
    for source in sources {
        let scenario = source.scenario();
        let is_chosen = source.is_standard() || scenario.name() == "angular-ordered";
        if is_chosen && !scenario.is_control() && scenario.problem().model().order() == Order::Lo {
            closures.push((source.clone(), own.clone()));
            if scenario.name() == "b-prime" {
                let guide = Some(Source::open("a")?.into());
                closures.push((source.clone(), Closure { guide, ..own.clone() }));
            }
        }
    }
    Ok(closures)
}

/// The five standard scenarios must pass in every bin.
fn prepare(source: &Source, seed: u64, company: usize, session: &Session) -> Result<Trial> {
    let scenario = source.announce(session);
    let demands =
        Demands { require: source.is_standard().then_some(Require::Bins), precision: None };
    let mut options = RunOptions::of(scenario, Some(seed), None, None);
    options.decades_only = demands.decades_only(scenario);
    let mut trial = Trial::new(source, options, demands, company, session)?;
    trial.must_fail = scenario.is_control();
    Ok(trial)
}
