//! Everything that can show a regression, on a fresh seed.

use crate::budget::Budget;
use crate::error::{About, Error, Result};
use crate::inputs::Inputs;
use crate::requirements::{FEWEST_SCENARIOS, Requirements};
use crate::scenario_run::{RunRequest, ScenarioRun};
use crate::suite::Suite;
use crate::{Closure, Findings, Session, Source, baselines, source};
use compare::TableCheck;
use formats::{Checkpoint, History, Night, Require, RunOptions};
use mmc::{Algorithm, Sampling};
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
        let mut suite = Suite::new(&format!("Nightly run of {}, seed {seed}", night.time), session);
        if !self.no_tables {
            suite.add_references(&TableCheck::reference_names());
        }
        let mut scenarios = Vec::new();
        for ((file, name), source) in files.iter().zip(&names).zip(&sources) {
            match source {
                Ok(source) => scenarios.push((file.as_path(), request(name, source, seed))),
                Err(error) => {
                    suite.add_not_run(name, session.proceed().as_ref().err().unwrap_or(error))
                }
            }
        }
        add_scenarios(&mut suite, scenarios, seed, session)?;
        let outcome = suite.judge(Budget::UNLIMITED, Some(seed))?;
        let mut report = outcome.report;

        let mut appended = Ok(());
        if let Some(history) = &mut history {
            appended = history.append(report.night(night));
            report = report.with_history(history.nights().to_vec());
        }
        let findings = Findings::publish(report, inputs, self.out.as_deref())?;
        let findings = findings.unless(appended.map_err(Error::from))?;
        findings.unless(match &session.checkpoint {
            Some(file) if outcome.is_finished => std::fs::remove_file(file).about(file.display()),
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

/// Adds each scenario's run and baseline, and the tests of the two chains that go with them.
fn add_scenarios(
    suite: &mut Suite,
    scenarios: Vec<(&Path, RunRequest)>,
    seed: u64,
    session: &Session,
) -> Result<()> {
    let (files, mut requests): (Vec<_>, Vec<_>) = scenarios.into_iter().unzip();
    for request in &requests {
        request.source.announce(session);
    }
    let closures = closures(requests.iter().map(|request| request.source), seed)?;
    let standard =
        requests.iter().filter(|own| own.source.is_standard() && has_chain_tests(own.source));
    requests.extend(Vec::from_iter(standard.map(|own| chain_request(own, seed))));

    // A control cannot raise a false alarm, and the closure tests count as one scenario.
    let judged = requests.iter().filter(|request| !request.must_fail).count();
    let bonferroni = FEWEST_SCENARIOS.max(judged + usize::from(!closures.is_empty()));
    let closure_bonferroni = (bonferroni * closures.len()) as u64;
    for (source, closure) in closures {
        let must_fail = closure.guide.is_some();
        let kind = if must_fail { "guided-by-a" } else { "closure" };
        suite.add_test(&format!("{}-{kind}", source.scenario().name()), move |session| {
            Ok(closure.compare(&source, closure_bonferroni, session)?.must_fail(must_fail))
        });
    }

    let runs = ScenarioRun::prepare_all(&requests, bonferroni, session);
    for (index, (request, run)) in requests.iter().zip(runs).enumerate() {
        if let (Ok(run), Some(file)) = (&run, files.get(index))
            && !request.must_fail
        {
            let table = baselines::check(file, &run.validation);
            suite.add_table(&format!("baseline of {}", request.name), table);
        }
        suite.add_run(&request.name, run);
    }
    Ok(())
}

/// A file may bear a standard name and hold anything.
fn has_chain_tests(source: &Source) -> bool {
    !source.scenario().is_control() && source.scenario().problem().model().order() == Order::Lo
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
        if is_chosen && has_chain_tests(source) {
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
fn request<'a>(name: &str, source: &'a Source, seed: u64) -> RunRequest<'a> {
    let require = source.is_standard().then_some(Require::Bins);
    let options = RunOptions::of(source.scenario(), Some(seed), None, None);
    RunRequest {
        name: name.into(),
        must_fail: source.scenario().is_control(),
        ..RunRequest::new(source, options, Requirements { require, ..Requirements::default() })
    }
}

/// The veto chain that `events` ships must pass in the decades of the scenario of `own`.
fn chain_request<'a>(own: &RunRequest<'a>, seed: u64) -> RunRequest<'a> {
    let (algorithm, sampling) = (Some(Algorithm::Veto), Some(Sampling::Chain));
    let options = RunOptions::of(own.source.scenario(), Some(seed), algorithm, sampling);
    let requirements = Requirements { require: Some(Require::Decades), ..Requirements::default() };
    // NAME-chain.csv is taken by the short run of the chain that goes with every scenario.
    let name = format!("{}-veto-chain", own.name);
    RunRequest { name, ..RunRequest::new(own.source, options, requirements) }
}
