//! The `[start]` table, which together with `[model]` gives the model and the start.

use super::document::{Document, Entry, Section};
use super::model_keys::ModelKeys;
use super::{spline, tabulated, terms, threshold};
use crate::pdf_set::PdfSet;
use crate::{Conventions, Error, Results};
use model::{Model, Start};
use std::path::{Path, PathBuf};

const KEYS: &[&str] = &["q", "flavours", "intrinsic_kt", "lhapdf", "member", "table", "columns"];

/// A start from memory, which takes the place of a scenario's terms, table or set.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum GivenStart {
    /// Any start. Its scale wins over `start.q`.
    Start(Start),
    /// The names and the cells of a table's columns, which are read as a file's would be.
    Columns(Vec<(String, Vec<String>)>),
}

impl From<Start> for GivenStart {
    fn from(start: Start) -> Self {
        Self::Start(start)
    }
}

/// What reading `[start]` takes from the rest of the scenario.
pub(super) struct Context<'a> {
    pub(super) document: &'a Document<'a>,
    pub(super) folder: &'a Path,
    pub(super) scales: &'a [f64],
    pub(super) x_min: f64,
    /// Replaces the scenario's own member of a set.
    pub(super) member: Option<usize>,
    pub(super) given: Option<&'a GivenStart>,
}

/// The model and the start.
pub(super) struct Beginning {
    pub(super) model: Model,
    pub(super) start: Start,
    pub(super) set: Option<PdfSet>,
    pub(super) table: Option<PathBuf>,
    pub(super) notices: Vec<String>,
}

impl Context<'_> {
    /// A PDF set fills in the `keys` that the scenario leaves out.
    pub(super) fn read(&self, root: &Section, keys: &mut ModelKeys) -> Result<Beginning, Error> {
        let section = root.section("start", &[KEYS, terms::KEYS].concat())?;
        let first_term = terms::KEYS.iter().find_map(|key| section.get(key));
        let sources = [first_term, section.get("lhapdf"), section.get("table")];
        if let Some(second) = sources.iter().flatten().nth(1) {
            return Err(second.invalid("give only one of terms, lhapdf and table"));
        }
        for (key, owner, what) in [("member", "lhapdf", "set"), ("columns", "table", "table")] {
            if let (Some(entry), None) = (section.get(key), section.get(owner)) {
                return Err(
                    entry.invalid(format!("belongs to a {what}, so it needs start.{owner}"))
                );
            }
        }
        let has_own_coupling = keys.has_coupling();
        let from_set = section.optional("lhapdf", |entry| self.read_set(entry, &section, keys))?;
        let mut beginning = match (from_set, self.given) {
            (Some(beginning), None) => beginning,
            (from_set, _) => self.read_own(&section, keys, from_set.map(|set| set.start.q()))?,
        };
        if let Some(kt) = section.optional("intrinsic_kt", Entry::number)? {
            beginning.start = beginning
                .start
                .with_intrinsic_kt(kt)
                .map_err(|cause| self.document.refusal(cause))?;
        }
        if let Some(nf) = section.optional("flavours", Entry::count)? {
            beginning.start = beginning.start.with_flavours(nf);
        }
        // A set says itself on which side of a threshold its values lie.
        let (model, file) = (&beginning.model, self.document.file());
        if beginning.set.is_none() {
            beginning.notices.extend(threshold::start_notice(file, model, &beginning.start));
        }
        if has_own_coupling && keys.alpha_s_flavours.is_none() {
            beginning.notices.extend(threshold::coupling_notice(file, model));
        }
        Ok(beginning)
    }

    /// Terms, a table, or a start from memory. `q` is the scale of a set that this one replaces.
    fn read_own(
        &self,
        section: &Section,
        keys: &ModelKeys,
        q: Option<f64>,
    ) -> Result<Beginning, Error> {
        let refusal = |cause| self.document.refusal(cause);
        let model = keys.build().map_err(refusal)?;
        let q = match (self.given, q) {
            (Some(GivenStart::Start(start)), _) => start.q(),
            (_, Some(q)) => q,
            _ => section.required("q", "give the starting scale in GeV")?.number()?,
        };
        let nf = threshold::start_flavours(section, &model, q)?;
        let mut start = Start::from_terms(q, terms::read(section, nf)?).map_err(refusal)?;
        let (mut table, mut notices) = (None, Vec::new());
        let results = match (self.given, section.get("table")) {
            (Some(GivenStart::Start(given)), _) => {
                start = given.clone();
                None
            }
            (Some(GivenStart::Columns(columns)), _) => {
                Some(Results::from_columns("start", columns, &Conventions::of_start(q, None))?)
            }
            (None, Some(entry)) => {
                let path = table.insert(self.folder.join(relative_path(entry)?));
                let names = |entry: &Entry| {
                    entry.items().iter().map(|name| Ok(name.text()?.into())).collect()
                };
                Some(Results::read(
                    path,
                    &Conventions::of_start(q, section.optional("columns", names)?),
                )?)
            }
            (None, None) => {
                if !terms::KEYS.iter().any(|key| section.get(key).is_some()) {
                    section
                        .required("g", "give terms for at least one parton, or lhapdf, or table")?;
                }
                None
            }
        };
        if let Some(results) = results {
            let (file, slice) = (&results.file, tabulated::slice(&results, q, nf, &mut notices)?);
            let (interpolated, remarks) = spline::interpolate(slice, q, nf, self.x_min)
                .map_err(|cause| Error::Model { file: file.clone(), line: None, cause })?;
            notices.extend(remarks.iter().map(|remark| format!("{file}: {remark}")));
            start = interpolated;
        }
        Ok(Beginning { model, start, set: None, table, notices })
    }
}

/// A path that was typed on Windows works elsewhere too.
pub(super) fn relative_path(entry: &Entry) -> Result<PathBuf, Error> {
    Ok(entry.text()?.trim().replace('\\', "/").into())
}
