//! A start from a member of a PDF set.

use super::document::{Entry, Section};
use super::model_keys::ModelKeys;
use super::start::{Beginning, Context, relative_path};
use super::{from_set, set_coupling, spline, threshold};
use crate::Error;
use crate::pdf_set::{self, Member, PdfSet};

impl Context<'_> {
    pub(super) fn read_set(
        &self,
        entry: &Entry,
        section: &Section,
        keys: &mut ModelKeys,
    ) -> Result<Beginning, Error> {
        let (set, member) = self.open_member(entry, section)?;
        let (lowest, highest) = member.q_range();
        let q = section.optional("q", Entry::number)?.unwrap_or(lowest);
        let mut slice = member.slice(q).ok_or_else(|| {
            let range = format!(
                "within the set's grid, from {lowest} to {highest} GeV, which is not extrapolated"
            );
            section.get("q").unwrap_or(entry).expected(&range)
        })?;

        let from_set::Taken { mut settings, mut notices, unmatched } =
            from_set::complete(keys, &member, q)?;
        if !keys.has_coupling() {
            let one_loop = keys.order.unwrap_or_default().loops().max(keys.loops.unwrap_or(1)) == 1;
            return Err(entry.invalid(format!(
                "{} has no {}; give {}alpha_s = {{ value, q }} in [model]",
                set.name(),
                if set.has_info() { "AlphaS_Vals or AlphaS_MZ" } else { ".info" },
                if one_loop { "lambda_qcd or " } else { "" }
            )));
        }
        if section.get("q").is_none() {
            settings.insert(0, format!("start.q = {q}"));
        }
        if !settings.is_empty() {
            notices.insert(0, format!("taking {}", settings.join("; ")));
        }
        let model = keys.build().map_err(|cause| match self.document.refusal(cause) {
            Error::Model { line: None, cause, .. } => {
                entry.invalid(format!("with the settings of {}: {cause}", set.name()))
            }
            placed => placed,
        })?;

        let (low, high) =
            self.scales.iter().fold((q, q), |(low, high), &q| (low.min(q), high.max(q)));
        for (threshold, phrase) in unmatched {
            let lack = format!(
                "{phrase}; beyond LO that takes a matching of α_s and the partons which is missing here"
            );
            if low < threshold && threshold <= high {
                let remedy = "stay on one side of it, or give model.masses to evolve without";
                return Err(entry.invalid(format!("in {}, {lack}; {remedy}", set.name())));
            }
            notices.push(format!("{lack}, so results across it are not the set's"));
        }
        notices.extend(set_coupling::notice(&model, &member.alpha_s_table()?, low, high));
        let nf = threshold::start_flavours(section, &model, q)?;
        if nf < model.flavours().at(q) {
            slice = member.slice_below(q).unwrap_or(slice);
        }
        notices.extend(member.notices(q, &slice));
        let (start, remarks) =
            spline::interpolate(slice, q, nf, self.x_min).map_err(|cause| entry.invalid(cause))?;
        let notices = notices
            .iter()
            .chain(&remarks)
            .map(|notice| format!("{}: {notice}", set.name()))
            .collect();
        Ok(Beginning { model, start, set: Some(set), table: None, notices })
    }

    fn open_member(&self, entry: &Entry, section: &Section) -> Result<(PdfSet, Member), Error> {
        // A set's number needs no quotes.
        let name = match (relative_path(entry), entry.count()) {
            (Ok(path), _) => path.to_string_lossy().into_owned(),
            (_, Ok(number)) => number.to_string(),
            (Err(error), _) => return Err(error),
        };
        let location = pdf_set::locate(&name, self.folder);
        let location = location.map_err(|cause| entry.invalid(cause))?;
        let (named, own) = (location.member, section.optional("member", Entry::count)?);
        let at_fault = section.get("member").unwrap_or(entry);
        if let Some((named, _)) = named.zip(own).filter(|(named, own)| named != own) {
            return Err(at_fault
                .invalid(format!("start.lhapdf names member {named}; give only one of them")));
        }
        let set = PdfSet::open(location)?;
        let index = self.member.or(named).or(own).unwrap_or(0);
        set.require_member(index).map_err(|cause| at_fault.invalid(cause))?;
        let member = set.member(index)?;
        Ok((set, member))
    }
}
