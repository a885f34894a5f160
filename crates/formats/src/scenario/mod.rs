//! Scenarios: a problem, and how to judge it, in TOML.

mod check_keys;
mod document;
mod from_set;
mod model_keys;
mod require;
mod set_coupling;
mod set_start;
mod shower;
mod source;
mod spline;
mod start;
mod tabulated;
mod terms;
mod threshold;
mod tidy;
mod unfold;

pub use require::Require;
pub use shower::ShowerScenario;
pub use start::GivenStart;

use crate::Error;
use crate::pdf_set::PdfSet;
use check_keys::{
    CHECK_KEYS, DEFAULT_TOLERANCE, FRACTION, is_fraction, read_fraction, read_partons,
};
use document::{Document, Entry, Section};
use mmc::{Algorithm, Sampling};
use model::{Bins, Observable, Problem};
use model_keys::ModelKeys;
use source::ScenarioText;
use std::path::{Path, PathBuf};

const VERSION: usize = 1;
const TABLES: &[&str] =
    &["version", "model", "shower", "start", "output", "check", "monte_carlo", "control"];

/// A problem, and the rules by which two solutions of it are compared.
#[derive(Debug, Clone)]
pub struct Scenario {
    name: String,
    problem: Problem,
    control: Option<Problem>,
    tolerance: f64,
    require: Require,
    precision: Option<f64>,
    partons: Vec<Observable>,
    algorithm: Option<Algorithm>,
    sampling: Option<Sampling>,
    notices: Vec<String>,
    set: Option<PdfSet>,
    table: Option<PathBuf>,
    source: ScenarioText,
}

impl Scenario {
    /// Reads a scenario, which takes its name from the file's.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::solvable(
            &path.file_stem().unwrap_or_default().to_string_lossy(),
            &ScenarioText::read(path)?,
        )
    }

    /// Parses a scenario whose relative paths start from `folder`.
    pub fn parse(name: &str, text: &str, folder: impl AsRef<Path>) -> Result<Self, Error> {
        Self::solvable(name, &ScenarioText::new(name, text, folder.as_ref(), None)?)
    }

    /// The same with a start from memory. `[start]` then needs no terms, table or set.
    ///
    /// ```
    /// use formats::{GivenStart, Scenario};
    ///
    /// let text = "model = { evolution = 'A', flavours = 3, lambda_qcd = 0.2 }
    ///             start.q = 1
    ///             output = { q = 10, x_min = 0.01 }";
    /// let xs = (1..=100).map(|step| f64::from(step) / 100.0);
    /// let x = xs.clone().map(|x| x.to_string()).collect();
    /// let gluon = xs.map(|x| (1.0 - x).powi(5).to_string()).collect();
    /// let start = GivenStart::Columns(vec![("x".into(), x), ("xg".into(), gluon)]);
    /// let scenario = Scenario::parse_with_start("mine", text, ".", start)?;
    /// assert_eq!(scenario.problem().start().knots().len(), 100);
    /// # Ok::<(), formats::Error>(())
    /// ```
    pub fn parse_with_start(
        name: &str,
        text: &str,
        folder: impl AsRef<Path>,
        start: impl Into<GivenStart>,
    ) -> Result<Self, Error> {
        Self::solvable(name, &ScenarioText::new(name, text, folder.as_ref(), Some(start.into()))?)
    }

    /// The same scenario with a start from memory. What it took from a PDF set stays.
    pub fn with_start(&self, start: impl Into<GivenStart>) -> Result<Self, Error> {
        Self::build(
            &self.name,
            &ScenarioText { given: Some(start.into()), ..self.source.clone() },
            None,
        )
    }

    /// The same scenario from another member of its PDF set, with that member's own α_s if it has one.
    pub fn with_member(&self, member: usize) -> Result<Self, Error> {
        if self.set.is_none() {
            return Err(Error::invalid(
                &self.source.file,
                None,
                "start.lhapdf: missing; only a set has members",
            ));
        }
        Self::build(&self.name, &self.source, Some(member))
    }

    /// The same scenario with `tolerance` in place of its `check.tolerance`.
    pub fn with_tolerance(mut self, tolerance: f64) -> Result<Self, model::Error> {
        self.tolerance = model::require("tolerance", tolerance, is_fraction(tolerance), FRACTION)?;
        self.source.tolerance = Some(tolerance);
        Ok(self)
    }

    /// Refuses a `[shower]` table, which the solvers would ignore.
    fn solvable(name: &str, source: &ScenarioText) -> Result<Self, Error> {
        let document = Document::parse(&source.file, &source.toml)?;
        if let Some(table) = read_root(&document)?.get("shower") {
            return Err(table.invalid(shower::UNSOLVED));
        }
        Self::build(name, source, None)
    }

    fn build(name: &str, source: &ScenarioText, member: Option<usize>) -> Result<Self, Error> {
        let document = Document::parse(&source.file, &source.toml)?;
        let root = read_root(&document)?;
        let mut keys = ModelKeys::read(&root)?;
        let output = root.section("output", &["q", "x_min", "bins", "impact"])?;
        let scales = output.required("q", "give the output scales in GeV")?.numbers()?;
        let x_min = output.optional("x_min", Entry::number)?.unwrap_or(1e-4);
        let context = start::Context {
            document: &document,
            folder: &source.folder,
            scales: &scales,
            x_min,
            member,
            given: source.given.as_ref(),
        };
        let start::Beginning { model, start, set, table, mut notices } =
            context.read(&root, &mut keys)?;
        if output.get("q").is_some_and(Entry::has_doubtful_comma) {
            let file = &source.file;
            notices.push(format!(
                "{file}: output.q is read as {scales:?}; decimals need a point here"
            ));
        }

        let bins = output.optional("bins", Entry::count)?.unwrap_or(40);
        let impact = output.optional("impact", Entry::number)?;
        let problem = Bins::logarithmic(x_min, bins)
            .and_then(|bins| Problem::new(model, start, &scales, bins))
            .and_then(|problem| match impact {
                Some(b) => problem.with_impact(b),
                None => Ok(problem),
            })
            .map_err(|cause| document.refusal(cause))?;

        let check = root.section("check", CHECK_KEYS)?;
        let own_tolerance = check.optional("tolerance", read_fraction)?;
        let monte_carlo = root.section("monte_carlo", &["algorithm", "sampling"])?;
        Ok(Self {
            name: name.into(),
            algorithm: monte_carlo.optional("algorithm", Entry::name)?,
            sampling: monte_carlo.optional("sampling", Entry::name)?,
            control: root.optional("control", |entry| read_control(entry, &keys, &problem))?,
            tolerance: source.tolerance.or(own_tolerance).unwrap_or(DEFAULT_TOLERANCE),
            require: check.optional("require", Entry::name)?.unwrap_or_default(),
            precision: check.optional("precision", read_fraction)?,
            partons: check
                .optional("partons", |entry| read_partons(entry, &problem))?
                .unwrap_or_default(),
            problem,
            notices,
            set,
            table,
            source: source.clone(),
        })
    }

    /// The file's name without folder and extension, or the name given to [`parse`](Self::parse).
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The TOML that it was read from.
    #[doc(hidden)]
    pub fn text(&self) -> &str {
        &self.source.toml
    }

    /// What is to be solved.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// What the Monte Carlo is to solve: the same problem, unless `[control]` changes its model.
    pub fn monte_carlo_problem(&self) -> &Problem {
        self.control.as_ref().unwrap_or(&self.problem)
    }

    /// Whether the scenario has a `[control]` table, and so is meant to fail.
    pub fn is_control(&self) -> bool {
        self.control.is_some()
    }

    /// The largest relative difference that passes.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// What must pass.
    pub fn require(&self) -> Require {
        self.require
    }

    /// The largest relative error of a gluon or singlet bin that a pass allows, if there is one.
    pub fn precision(&self) -> Option<f64> {
        self.precision
    }

    /// The partons to show besides the gluon and the singlet, without repeats.
    pub fn partons(&self) -> &[Observable] {
        &self.partons
    }

    /// The Monte Carlo's algorithm, if the scenario chooses one.
    pub fn algorithm(&self) -> Option<Algorithm> {
        self.algorithm
    }

    /// The Monte Carlo's sampling, if the scenario chooses one.
    pub fn sampling(&self) -> Option<Sampling> {
        self.sampling
    }

    /// How many members the start's PDF set has; `None` if the start is not from a set.
    pub fn members(&self) -> Option<usize> {
        self.set.as_ref().map(PdfSet::members)
    }

    /// The text of a key in the `.info` of the start's PDF set, such as `ErrorType`.
    pub fn set_info(&self, key: &str) -> Option<&str> {
        self.set.as_ref()?.info(key)
    }

    /// The files that the start comes from: its table, or its set's `.info` and all members.
    pub fn files(&self) -> Vec<PathBuf> {
        self.set.iter().flat_map(PdfSet::files).chain(self.table.clone()).collect()
    }

    /// What the user should be told: settings taken from a PDF set, values dropped or filled in.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }
}

/// A newer file is refused for its version, not for whichever of its keys is new.
fn read_root<'a>(document: &'a Document<'a>) -> Result<Section<'a>, Error> {
    if let Some(version) = document.root().child("version")
        && version.count()? != VERSION
    {
        return Err(version.expected("1, the only version that this qcdevol reads"));
    }
    document.root().section(TABLES)
}

fn read_control(entry: &Entry, keys: &ModelKeys, problem: &Problem) -> Result<Problem, Error> {
    let model = keys.overridden(&entry.section(model_keys::KEYS)?)?.build();
    model.and_then(|model| problem.clone().with_model(model)).map_err(|cause| entry.invalid(cause))
}
