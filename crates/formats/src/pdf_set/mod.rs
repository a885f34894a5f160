//! One member of an LHAPDF6 set, as a starting distribution and as a source of model settings.

mod grid;
mod info;
mod theory;

pub(crate) use theory::Scheme;

use crate::{Error, limits, text};
use grid::{ROUNDING, Subgrid};
use info::Info;
use std::path::{Path, PathBuf};

/// A set's `.info`, and where its members lie.
#[derive(Debug, Clone)]
pub(crate) struct PdfSet {
    path: PathBuf,
    name: String,
    info: Info,
    members: usize,
}

/// A member's grids, and its header, which overrides the set's `.info`.
pub(crate) struct Member<'a> {
    set: &'a PdfSet,
    header: Info,
    subgrids: Vec<Subgrid>,
}

/// x·f at one scale: the x knots, and a column for each PDG code.
pub(crate) struct Slice {
    pub(crate) xs: Vec<f64>,
    pub(crate) columns: Vec<(i32, Vec<f64>)>,
}

impl PdfSet {
    /// The `.info` file of the set `name`: from `folder`, or else along `LHAPDF_DATA_PATH`.
    pub(crate) fn locate(name: &str, folder: &Path) -> Result<PathBuf, String> {
        let search = std::env::var_os("LHAPDF_DATA_PATH").unwrap_or_default();
        let listed = std::env::split_paths(&search).filter(|path| !path.as_os_str().is_empty());
        let mut places: Vec<PathBuf> =
            [folder.into()].into_iter().chain(listed).map(|path| path.join(name)).collect();
        places.dedup();
        places.iter().find_map(|place| info_file(place)).ok_or_else(|| {
            let places: Vec<String> =
                places.iter().map(|place| place.display().to_string()).collect();
            let unset = if search.is_empty() { ", and LHAPDF_DATA_PATH is not set" } else { "" };
            format!("found no set with a .info file at {}{unset}", places.join(" or "))
        })
    }

    pub(crate) fn open(path: PathBuf) -> Result<Self, Error> {
        let text = text::read(&path, limits::SETTINGS_BYTES)?;
        let info = Info::parse(&path.display().to_string(), (1..).zip(text.lines()))?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let mut set = Self { path, name, info, members: 0 };
        set.members = match set.info.number("NumMembers")? {
            Some(count) if (1.0..=10_000.0).contains(&count) => count as usize,
            Some(_) => return Err(set.info.invalid("NumMembers", "must be from 1 to 10000")),
            None => (1..10_000).take_while(|&index| set.member_file(index).exists()).count() + 1,
        };
        Ok(set)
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
        if !plain.exists() && packed.exists() { packed } else { plain }
    }

    pub(crate) fn member(&self, index: usize) -> Result<Member<'_>, Error> {
        let path = self.member_file(index);
        let (file, text) = (path.display().to_string(), text::read(&path, limits::DATA_BYTES)?);
        let (header, subgrids) = grid::parse(&file, &text)?;
        let member = Member { set: self, header, subgrids };
        if member.text("Format").is_some_and(|format| !format.eq_ignore_ascii_case("lhagrid1")) {
            return Err(member.holder("Format").invalid("Format", "only lhagrid1 is read"));
        }
        if member.lacks_a_subgrid()? {
            let cause =
                "the grid ends at a quark mass, below the set's QMax; the file is truncated";
            return Err(Error::invalid(&file, text.lines().count(), cause));
        }
        Ok(member)
    }
}

/// The path itself, the file named after the folder, or the only `.info` of a renamed folder.
fn info_file(place: &Path) -> Option<PathBuf> {
    let is_info = |path: &Path| path.extension().is_some_and(|end| end == "info") && path.is_file();
    if is_info(place) {
        return Some(place.into());
    }
    let paths = place.read_dir().ok()?.filter_map(|entry| Some(entry.ok()?.path()));
    let found: Vec<PathBuf> = paths.filter(|path| is_info(path)).collect();
    let own = found.iter().find(|path| path.file_stem() == place.file_name());
    own.or(found.first().filter(|_| found.len() == 1)).cloned()
}

impl Member<'_> {
    fn holder(&self, key: &str) -> &Info {
        if self.header.text(key).is_some() { &self.header } else { &self.set.info }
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

    /// Whether LHAPDF would raise this member's negative values to 0.
    pub(crate) fn forces_positive(&self) -> bool {
        self.text("ForcePositive").is_some_and(|mode| !matches!(mode, "0" | "false"))
    }

    /// A file that was cut between two sub-grids is well formed, but ends on a threshold.
    fn lacks_a_subgrid(&self) -> Result<bool, Error> {
        let end = self.q_range().1;
        let masses = self.given_thresholds()?;
        Ok(self.number("QMax")?.is_some_and(|q_max| q_max > 1.01 * end)
            && masses.into_iter().flatten().any(|mass| (mass / end - 1.0).abs() < 1e-3))
    }

    /// The values at `q`, if the set reaches it. A boundary belongs to the sub-grid above it.
    pub(crate) fn slice(&self, q: f64) -> Option<Slice> {
        let holds = |grid: &&Subgrid| {
            (grid.qs[0] * (1.0 - ROUNDING)..=grid.q_max() * (1.0 + ROUNDING)).contains(&q)
        };
        let grid = self.subgrids.iter().rfind(holds)?;
        let columns = grid.ids.iter().enumerate().map(|(column, &id)| (id, grid.at(column, q)));
        Some(Slice { xs: grid.xs.clone(), columns: columns.collect() })
    }

    /// Whether `q` is one of the Q knots.
    pub(crate) fn has_knot(&self, q: f64) -> bool {
        self.subgrids.iter().any(|grid| grid.knot_at(q).is_some())
    }
}
