//! Writes an LHAPDF6 set.

mod axis;
mod kinks;
mod knots;
mod member;
mod text;

pub use knots::SetKnots;
pub use member::SetMember;

use crate::{AtomicFile, Error, Scenario, ensure_writable_folder, write_atomically};
use model::Model;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

/// How the description of every set that is written here begins.
const SIGNATURE: &str = "Evolved by qcdevol";

/// A set that appears in its folder only on [`commit`](Self::commit).
#[derive(Debug)]
pub struct SetWriter {
    folder: PathBuf,
    name: String,
    staging: TempDir,
    /// The keys of the `.info` that do not depend on the knots.
    head: String,
    members: usize,
    /// The `PdfType` of all members but the first.
    variation: &'static str,
    model: Model,
}

impl SetWriter {
    /// Starts a set of `members` members, named after `folder`. An earlier set of that name is
    /// replaced only if it was written this way too.
    pub fn create(
        folder: impl AsRef<Path>,
        scenario: &Scenario,
        members: usize,
    ) -> Result<Self, Error> {
        let folder = folder.as_ref();
        let refuse = |cause: &str| Error::invalid(&folder.display().to_string(), None, cause);
        ensure_writable_folder(folder)?;
        let whole = fs::canonicalize(folder).map_err(Error::writing(folder))?;
        let name = folder.file_name().or(whole.file_name()).and_then(|name| name.to_str());
        let name =
            name.ok_or_else(|| refuse("the set takes the folder's name, which must be text"))?;
        let earlier = fs::read(folder.join(format!("{name}.info")));
        if earlier.is_ok_and(|info| !info.starts_with(format!("SetDesc: \"{SIGNATURE}").as_bytes()))
        {
            return Err(refuse("holds a set that qcdevol did not write; choose another folder"));
        }
        let staging = tempfile::Builder::new().prefix(".qcdevol-").tempdir_in(folder);
        let error_type =
            scenario.set_info("ErrorType").filter(|_| members > 1).unwrap_or("replicas");
        Ok(Self {
            folder: folder.into(),
            name: name.into(),
            staging: staging.map_err(Error::writing(folder))?,
            head: head(scenario, members, error_type),
            members,
            variation: if error_type.starts_with("replicas") { "replica" } else { "error" },
            model: scenario.problem().model().clone(),
        })
    }

    fn member_name(&self, index: usize) -> String {
        format!("{}_{index:04}.dat", self.name)
    }

    /// The members of an earlier, larger set in the folder.
    fn surplus(&self) -> impl Iterator<Item = PathBuf> {
        let paths = (self.members..).map(|index| self.folder.join(self.member_name(index)));
        paths.take_while(|path| path.exists())
    }

    fn names(&self) -> Vec<String> {
        let info = format!("{}.info", self.name);
        (0..self.members).map(|index| self.member_name(index)).chain([info]).collect()
    }

    /// The files that [`commit`](Self::commit) writes, replaces or removes.
    pub fn files(&self) -> Vec<PathBuf> {
        self.names().iter().map(|name| self.folder.join(name)).chain(self.surplus()).collect()
    }

    /// Writes one member. Members may come in any order, and from several threads.
    pub fn write(&self, index: usize, member: &SetMember) -> Result<(), Error> {
        let name = self.member_name(index);
        let kind = if index == 0 { "central" } else { self.variation };
        let is_own = member.knots.model != self.model;
        let theory = if is_own { text::theory(&member.knots) } else { String::new() };
        let mut file = AtomicFile::create(self.staging.path().join(&name))?;
        writeln!(file, "PdfType: {kind}\nFormat: lhagrid1\n{theory}---")
            .and_then(|()| text::write_subgrids(&mut file, member))
            .map_err(Error::writing(&self.folder.join(name)))?;
        file.commit()
    }

    /// Moves the members into the folder, with a `.info` for the scenario's model on `knots`.
    pub fn commit(self, knots: &SetKnots) -> Result<(), Error> {
        let info = format!("{}.info", self.name);
        write_atomically(
            self.staging.path().join(&info),
            self.head.clone() + &text::theory(knots),
        )?;
        let names = self.names();
        if let Some(name) = names.iter().find(|name| !self.staging.path().join(name).exists()) {
            return Err(Error::invalid(name, None, "this member was not written"));
        }
        for name in names {
            let path = self.folder.join(&name);
            fs::rename(self.staging.path().join(name), &path).map_err(Error::writing(&path))?;
        }
        self.surplus().try_for_each(|path| fs::remove_file(&path).map_err(Error::writing(&path)))
    }
}

/// A JSON string is a YAML string too, whatever a user put in it.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn head(scenario: &Scenario, members: usize, error_type: &str) -> String {
    let (model, start) = (scenario.problem().model(), scenario.problem().start());
    let parameters =
        model.parameters().into_iter().filter(|own| !matches!(&*own.1, "none" | "false"));
    let mut description = format!(
        "{SIGNATURE} {} from {} GeV, scenario {}: {}",
        env!("CARGO_PKG_VERSION"),
        start.q(),
        scenario.name(),
        Vec::from_iter(parameters.map(|(key, value)| format!("{key} = {value}"))).join("; ")
    );
    if let Some(source) = scenario.set_info("SetDesc") {
        description += &format!(". The start is from: {source}");
    }
    let number =
        |key| scenario.set_info(key)?.parse::<f64>().ok().filter(|number| number.is_finite());
    // There is no SetIndex, which LHAPDF would take for a registered ID.
    let mut lines = vec![
        format!("SetDesc: {}", quoted(&description)),
        format!("Authors: {}", quoted(scenario.set_info("Authors").unwrap_or(""))),
        format!(
            "Reference: {}",
            quoted(scenario.set_info("Reference").unwrap_or("arXiv:0708.1906"))
        ),
        "Format: lhagrid1".into(),
        "DataVersion: 1".into(),
        format!("NumMembers: {members}"),
        format!("Particle: {}", number("Particle").unwrap_or(2212.0)),
        format!("ErrorType: {}", quoted(error_type)),
    ];
    if members > 1
        && let Some(level) = number("ErrorConfLevel")
    {
        lines.push(format!("ErrorConfLevel: {level}"));
    }
    lines.join("\n") + "\n"
}
