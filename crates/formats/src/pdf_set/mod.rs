//! One member of an LHAPDF6 set, as a starting distribution and as a source of model settings.

mod coupling;
mod grid;
mod info;
mod interpolation;
mod locate;
mod numbers;
mod scheme;
mod sum_rules;

pub use interpolation::PdfGrid;
pub(crate) use locate::locate;
pub(crate) use scheme::Scheme;

use crate::error::quoted;
use crate::{Error, limits, text};
use grid::{ROUNDING, Subgrid};
use info::Info;
use locate::Location;
use model::{Parton, Start};
use std::path::PathBuf;

const MOST_MEMBERS: usize = 10_000;

/// Parts of a `SetType` whose distributions obey other equations.
const OTHER_TYPES: &[&str] = &["frag", "ff", "time", "pol", "helic", "transvers", "tmd", "gpd"];

/// A set's `.info`, and where its members lie.
#[derive(Debug, Clone)]
pub(crate) struct PdfSet {
    path: PathBuf,
    lone: Option<PathBuf>,
    name: String,
    info: Info,
    members: usize,
}

/// A member's grids, and its header, which overrides the set's `.info`.
#[derive(Debug)]
pub(crate) struct Member {
    file: String,
    info: Info,
    header: Info,
    subgrids: Vec<Subgrid>,
}

/// x·f at one scale: the x knots, and a column for each PDG code.
pub(crate) struct Slice {
    pub(crate) xs: Vec<f64>,
    pub(crate) columns: Vec<(i32, Vec<f64>)>,
}

impl PdfSet {
    /// A set without a `.info` has no keys but those of its members' headers.
    pub(crate) fn open(Location { info: path, lone, member }: Location) -> Result<Self, Error> {
        let text =
            if path.exists() { text::read(&path, limits::SETTINGS_BYTES)? } else { String::new() };
        let info = Info::parse(&path.display().to_string(), (1..).zip(text.lines()))?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let mut set = Self { path, lone, name, info, members: 0 };
        let exists = |&index: &usize| set.member_file(index).exists();
        set.members = match set.info.number("NumMembers")? {
            _ if set.lone.is_some() => 1,
            Some(count) if (1.0..=MOST_MEMBERS as f64).contains(&count) => count as usize,
            Some(_) => return Err(set.info.invalid("NumMembers", "must be from 1 to 10000")),
            None => {
                1 + (1..MOST_MEMBERS)
                    .take_while(exists)
                    .count()
                    .max(member.filter(exists).unwrap_or(0))
            }
        };
        Ok(set)
    }

    pub(crate) fn has_info(&self) -> bool {
        self.path.exists()
    }

    pub(crate) fn require_member(&self, index: usize) -> Result<(), String> {
        let last = self.members - 1;
        if index <= last {
            Ok(())
        } else {
            Err(format!("{} has the members 0 to {last}, and no {index}", self.name))
        }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn members(&self) -> usize {
        self.members
    }

    pub(crate) fn info(&self, key: &str) -> Option<&str> {
        self.info.text(key)
    }

    pub(crate) fn files(&self) -> impl Iterator<Item = PathBuf> {
        (0..self.members).map(|index| self.member_file(index)).chain([self.path.clone()])
    }

    fn member_file(&self, index: usize) -> PathBuf {
        let plain = self.path.with_file_name(format!("{}_{index:04}.dat", self.name));
        let packed = plain.with_extension("dat.gz");
        self.lone.clone().unwrap_or(if !plain.exists() && packed.exists() { packed } else { plain })
    }

    pub(crate) fn member(&self, index: usize) -> Result<Member, Error> {
        let path = self.member_file(index);
        let (file, text) = (path.display().to_string(), text::read(&path, limits::DATA_BYTES)?);
        let (header, subgrids) = grid::parse(&file, &text)?;
        let member = Member { file: file.clone(), info: self.info.clone(), header, subgrids };
        if member.text("Format").is_some_and(|format| !format.eq_ignore_ascii_case("lhagrid1")) {
            return Err(member.holder("Format").invalid("Format", "only lhagrid1 is read"));
        }
        let kind = member.text("SetType").unwrap_or_default();
        if OTHER_TYPES.iter().any(|other| kind.to_lowercase().replace("unpol", "").contains(other))
        {
            let cause = format!(
                "{} obeys other equations than the parton distributions that are evolved here",
                quoted(kind)
            );
            return Err(member.holder("SetType").invalid("SetType", &cause));
        }
        if !member.has_partons() {
            let ids = &member.subgrids[0].ids;
            let cause = format!(
                "the set holds no quark or gluon, or only zeros for them; its codes are {ids:?}"
            );
            return Err(Error::invalid(&file, None, cause));
        }
        if member.lacks_a_subgrid()? {
            let cause =
                "the grid ends at a quark mass, below the set's QMax; the file is truncated";
            return Err(Error::invalid(&file, text.lines().count(), cause));
        }
        Ok(member)
    }
}

impl Member {
    fn holder(&self, key: &str) -> &Info {
        if self.header.text(key).is_some() { &self.header } else { &self.info }
    }

    fn text(&self, key: &str) -> Option<&str> {
        self.holder(key).text(key)
    }

    fn number(&self, key: &str) -> Result<Option<f64>, Error> {
        self.holder(key).number(key)
    }

    /// The lowest and the highest Q knot.
    pub(crate) fn q_range(&self) -> (f64, f64) {
        (self.subgrids[0].qs[0], self.subgrids[self.subgrids.len() - 1].q_max())
    }

    /// The scales at which two sub-grids meet.
    pub(crate) fn boundaries(&self) -> Vec<f64> {
        self.subgrids[1..].iter().map(|grid| grid.qs[0]).collect()
    }

    /// Whether a `knot` of a file is the scale `q`, but for its rounding.
    pub(crate) fn is_knot(q: f64, knot: f64) -> bool {
        (q / knot - 1.0).abs() <= ROUNDING
    }

    /// A file that was cut between two sub-grids is well formed, but ends on a threshold.
    fn lacks_a_subgrid(&self) -> Result<bool, Error> {
        let end = self.q_range().1;
        let masses = self.given_thresholds()?;
        Ok(self.number("QMax")?.is_some_and(|q_max| q_max > 1.01 * end)
            && masses.into_iter().flatten().any(|(_, mass)| (mass / end - 1.0).abs() < 1e-3))
    }

    /// The values at `q`, if the set reaches it. A boundary belongs to the sub-grid above it.
    pub(crate) fn slice(&self, q: f64) -> Option<Slice> {
        self.subgrids.iter().rev().find_map(|grid| grid.slice(q))
    }

    /// The same, but on a boundary from the sub-grid below it.
    pub(crate) fn slice_below(&self, q: f64) -> Option<Slice> {
        self.subgrids.iter().find_map(|grid| grid.slice(q))
    }

    /// The gluon and all quarks at `q`, interpolated in x.
    pub(crate) fn start_at(&self, q: f64) -> Result<Start, Error> {
        let Slice { xs, columns } = self.slice(q).ok_or_else(|| {
            let (lowest, highest) = self.q_range();
            let cause = format!(
                "the grid runs from {lowest} to {highest} GeV, and is not extrapolated to {q} GeV"
            );
            Error::invalid(&self.file, None, cause)
        })?;
        let partons =
            columns.into_iter().filter_map(|(id, xf)| Some((Parton::from_pdg_id(id)?, xf)));
        Start::from_table(q, &xs, partons).map_err(|cause| Error::Model {
            file: self.file.clone(),
            line: None,
            cause,
        })
    }

    /// The member at any x and Q, as LHAPDF gives it.
    pub(crate) fn interpolated(&self) -> Result<PdfGrid, Error> {
        if self.text("Interpolator").is_some_and(|name| !name.eq_ignore_ascii_case("logcubic")) {
            return Err(self
                .holder("Interpolator")
                .invalid("Interpolator", "only logcubic is known"));
        }
        let least = match self.text("ForcePositive") {
            None | Some("0" | "false") => f64::NEG_INFINITY,
            Some("2") => 1e-10,
            Some(_) => 0.0,
        };
        let mut whole = PdfGrid::new(self.subgrids.iter().flat_map(|grid| grid.ids.clone()), least);
        for grid in &self.subgrids {
            whole.push(&grid.xs, &grid.qs, |x, q, id| grid.value(x, q, id));
        }
        Ok(whole)
    }

    /// What the user of the `slice` at `q` should be told.
    pub(crate) fn notices(&self, q: f64, slice: &Slice) -> Vec<String> {
        let mut notices = Vec::new();
        if self.subgrids.iter().all(|grid| grid.knot_at(q).is_none()) {
            notices
                .push(format!("{q} GeV is no knot of the set, so the start is interpolated in Q"));
        }
        if self.text("ForcePositive").is_some_and(|mode| !matches!(mode, "0" | "false"))
            && slice.columns.iter().flat_map(|column| &column.1).any(|&xf| xf < 0.0)
        {
            notices.push(
                "negative values are kept, though ForcePositive asks LHAPDF to hide them".into(),
            );
        }
        if let Some(x) = self.subgrids.iter().find_map(|grid| grid.doubtful_x) {
            notices.push(format!(
                "the knot x = {x:e} stands twice with different values; the later ones are taken"
            ));
        }
        let is_usual = |kind: &&str| {
            ["pdf", "parton", "space", "unpol"]
                .iter()
                .any(|part| kind.to_lowercase().contains(part))
        };
        if let Some(kind) = self.text("SetType").filter(|kind| !is_usual(kind)) {
            let kind = quoted(kind);
            notices.push(format!("SetType {kind} is unknown, and taken for parton distributions"));
        }
        notices.extend(self.sum_rule_notice());
        notices
    }
}
