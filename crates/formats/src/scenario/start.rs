//! The `[start]` table, which together with `[model]` gives the model and the start.

use super::document::{Document, Entry, Section};
use super::model_keys::ModelKeys;
use super::{from_set, tabulated, terms};
use crate::Error;
use crate::pdf_set::PdfSet;
use model::{Model, Start};
use std::path::{Path, PathBuf};

const KEYS: &[&str] = &["q", "intrinsic_kt", "lhapdf", "member", "table"];

/// What reading `[start]` takes from the rest of the scenario.
pub(super) struct Context<'a> {
    pub(super) document: &'a Document<'a>,
    pub(super) folder: &'a Path,
    pub(super) scales: &'a [f64],
    pub(super) x_min: f64,
    /// Replaces the scenario's own member of a set.
    pub(super) member: Option<usize>,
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
        if let (Some(member), None) = (section.get("member"), section.get("lhapdf")) {
            return Err(member.invalid("belongs to a set, so it needs start.lhapdf"));
        }
        let beginning = match section.get("lhapdf") {
            Some(entry) => self.read_set(entry, &section, keys)?,
            None => self.read_terms_or_table(&section, keys)?,
        };
        let kt = section.optional("intrinsic_kt", Entry::number)?.unwrap_or_default();
        let start =
            beginning.start.with_intrinsic_kt(kt).map_err(|cause| self.document.refusal(cause))?;
        Ok(Beginning { start, ..beginning })
    }

    fn read_terms_or_table(&self, section: &Section, keys: &ModelKeys) -> Result<Beginning, Error> {
        let refusal = |cause| self.document.refusal(cause);
        let model = keys.build().map_err(refusal)?;
        let q = section.required("q", "give the starting scale in GeV")?.number()?;
        let nf = model.flavours().at(q);
        let (mut notices, mut source) = (Vec::new(), None);
        let mut start = Start::from_terms(q, terms::read(section, nf)?).map_err(refusal)?;
        if let Some(entry) = section.get("table") {
            let path = self.folder.join(relative_path(entry)?);
            let file = path.display().to_string();
            let slice = tabulated::read_table(&path, q, &mut notices)?;
            let (table, remarks) = tabulated::interpolate(slice, q, nf, self.x_min)
                .map_err(|cause| Error::Model { file: file.clone(), line: None, cause })?;
            notices.extend(remarks.iter().map(|remark| format!("{file}: {remark}")));
            (start, source) = (table, Some(path));
        } else if !terms::KEYS.iter().any(|key| section.get(key).is_some()) {
            section.required("g", "give terms for at least one parton, or lhapdf, or table")?;
        }
        Ok(Beginning { model, start, set: None, table: source, notices })
    }

    fn read_set(
        &self,
        entry: &Entry,
        section: &Section,
        keys: &mut ModelKeys,
    ) -> Result<Beginning, Error> {
        let path = PdfSet::locate(&relative_path(entry)?.to_string_lossy(), self.folder);
        let set = PdfSet::open(path.map_err(|cause| entry.invalid(cause))?)?;
        let index = self.member.or(section.optional("member", Entry::count)?).unwrap_or(0);
        if index >= set.members() {
            let cause = format!(
                "{} has the members 0 to {}, and no {index}",
                set.name(),
                set.members() - 1
            );
            return Err(section.get("member").unwrap_or(entry).invalid(cause));
        }
        let member = set.member(index)?;
        let (lowest, highest) = member.q_range();
        let q = section.optional("q", Entry::number)?.unwrap_or(lowest);
        let slice = member.slice(q).ok_or_else(|| {
            let range = format!(
                "within the set's grid, from {lowest} to {highest} GeV, which is not extrapolated"
            );
            section.get("q").unwrap_or(entry).expected(&range)
        })?;

        let mut taken =
            Vec::from_iter(section.get("q").is_none().then(|| format!("start.q = {q}")));
        taken.extend(from_set::complete(keys, &member, q)?);
        if !keys.has_coupling() {
            let one_loop = keys.order.unwrap_or_default().loops().max(keys.loops.unwrap_or(1)) == 1;
            return Err(entry.invalid(format!(
                "{} has no AlphaS_Vals or AlphaS_MZ; give {}alpha_s = {{ value, q }} in [model]",
                set.name(),
                if one_loop { "lambda_qcd or " } else { "" }
            )));
        }
        let mut notices =
            Vec::from_iter((!taken.is_empty()).then(|| format!("taking {}", taken.join("; "))));
        let model = keys.build().map_err(|cause| match self.document.refusal(cause) {
            Error::Model { line: None, cause, .. } => {
                entry.invalid(format!("with the settings of {}: {cause}", set.name()))
            }
            placed => placed,
        })?;
        let (low, high) =
            self.scales.iter().fold((q, q), |(low, high), &q| (low.min(q), high.max(q)));
        notices.extend(from_set::coupling_mismatch(&model, &member, low, high)?);
        if !member.has_knot(q) {
            notices
                .push(format!("{q} GeV is no knot of the set, so the start is interpolated in Q"));
        }
        if member.forces_positive()
            && slice.columns.iter().flat_map(|column| &column.1).any(|&xf| xf < 0.0)
        {
            notices.push(
                "negative values are kept, though ForcePositive asks LHAPDF to hide them".into(),
            );
        }
        let (start, remarks) = tabulated::interpolate(slice, q, model.flavours().at(q), self.x_min)
            .map_err(|cause| entry.invalid(cause))?;
        let notices = notices
            .iter()
            .chain(&remarks)
            .map(|notice| format!("{}: {notice}", set.name()))
            .collect();
        Ok(Beginning { model, start, set: Some(set), table: None, notices })
    }
}

/// A path that was typed on Windows works elsewhere too.
fn relative_path(entry: &Entry) -> Result<PathBuf, Error> {
    Ok(entry.text()?.trim().replace('\\', "/").into())
}
