//! Finds a set by LHAPDF's number, as generators' cards give it: the set's index plus the member.

use super::PdfSet;
use super::locate::{self, Location};
use crate::{limits, text};
use std::path::{Path, PathBuf};

/// No set of LHAPDF's list has more members, so a number further above an index is of no set.
const MOST_LISTED_MEMBERS: usize = 1001;

/// The member with this `number` among the sets in `folders`. Two sets that claim it are an error.
pub(super) fn find(number: usize, folders: &[PathBuf]) -> Result<Option<Location>, String> {
    if let Some((index, name)) = listed_set(number, folders) {
        let mut installed = folders.iter().filter_map(|folder| locate::at(&folder.join(&name)));
        if let Some(location) = installed.find_map(|set| member_of(set, number, Some(index))) {
            return Ok(Some(location));
        }
    }
    let sets = folders.iter().flat_map(|folder| subfolders(folder));
    let mut found = sets.filter_map(|path| member_of(locate::at(&path)?, number, None));
    let Some(first) = found.next() else { return Ok(None) };
    // One set may well be installed twice.
    match found.find(|other| other.info.file_name() != first.info.file_name()) {
        None => Ok(Some(first)),
        Some(other) => Err(format!(
            "the number {number} is ambiguous: both {} and {} have it by their SetIndex; give the set's name",
            first.info.display(),
            other.info.display()
        )),
    }
}

/// The message for a number that was not found.
pub(super) fn absence(number: usize, folders: &[PathBuf]) -> String {
    let hint = match listed_set(number, folders) {
        Some((_, name)) => format!(" (by pdfsets.index it may belong to {name})"),
        None => String::new(),
    };
    let folders = Vec::from_iter(folders.iter().map(|path| openable(path).display().to_string()));
    format!("found no set with the number {number}{hint} in {}", folders.join(" or "))
}

/// The folder of a file in the working directory has no name.
fn openable(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}

fn subfolders(folder: &Path) -> Vec<PathBuf> {
    let Ok(entries) = openable(folder).read_dir() else { return Vec::new() };
    let mut paths = Vec::from_iter(entries.flatten().map(|entry| entry.path()));
    paths.retain(|path| path.is_dir());
    paths.sort();
    paths
}

/// The index and the name of the last set up to `number` in any folder's `pdfsets.index`.
fn listed_set(number: usize, folders: &[PathBuf]) -> Option<(usize, String)> {
    let read = |folder: &PathBuf| text::read(&folder.join("pdfsets.index"), limits::SETTINGS_BYTES);
    let lists = Vec::from_iter(folders.iter().flat_map(read));
    let sets = lists.iter().flat_map(|list| list.lines()).filter_map(|line| {
        let mut words = line.split_whitespace();
        Some((words.next()?.parse().ok()?, words.next()?.to_owned()))
    });
    sets.filter(|&(index, _)| index <= number && number - index < MOST_LISTED_MEMBERS).max()
}

/// The member of a set that has this `number`, if it has one. Its `index` is its own unless given.
fn member_of(location: Location, number: usize, index: Option<usize>) -> Option<Location> {
    let set = PdfSet::open(location.clone()).ok()?;
    // Sets that have no number often give 0.
    let index = index
        .or(set.info("SetIndex").and_then(|own| own.parse().ok()))
        .filter(|&index| index > 0)?;
    let member = number.checked_sub(index).filter(|&member| member < set.members())?;
    Some(Location { member: Some(member), ..location })
}
