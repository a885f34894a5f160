//! Finds a set by the name that a user gives it.

use super::{PdfSet, numbers};
use std::path::{Path, PathBuf};

/// LHAPDF's search path, and that of LHAPDF 5.
const SEARCH_PATHS: [&str; 2] = ["LHAPDF_DATA_PATH", "LHAPATH"];

/// Where a set lies.
#[derive(Clone)]
pub(crate) struct Location {
    /// Its `.info`, which need not exist.
    pub(super) info: PathBuf,
    /// Its only member, if that is a file without a number.
    pub(super) lone: Option<PathBuf>,
    /// The member that the name asks for.
    pub(crate) member: Option<usize>,
}

/// A folder, a `.info`, a `.dat`, `SET/MEMBER` or a set's number: from `folder`, or else along the
/// search path. Pythia's `LHAPDF6:` may stand before it.
pub(crate) fn locate(name: &str, folder: &Path) -> Result<Location, String> {
    let name = match name.split_once(':') {
        Some((prefix, rest)) if prefix.eq_ignore_ascii_case("LHAPDF6") => rest.trim(),
        _ => name,
    };
    let search = SEARCH_PATHS.map(|variable| std::env::var_os(variable).unwrap_or_default());
    let listed =
        search.iter().flat_map(std::env::split_paths).filter(|path| !path.as_os_str().is_empty());
    let folders: Vec<PathBuf> = [folder.into()].into_iter().chain(listed).collect();
    let mut places: Vec<PathBuf> = folders.iter().map(|path| path.join(name)).collect();
    places.dedup();
    let is_unset = search.iter().all(|path| path.is_empty());
    let unset = if is_unset { ", and LHAPDF_DATA_PATH is not set" } else { "" };

    if let Ok(number) = name.parse()
        && !places.iter().any(|place| place.exists())
    {
        let found = numbers::find(number, &folders)?;
        let found = found.or_else(|| places.iter().find_map(|place| existing_member_at(place)));
        return found.ok_or_else(|| numbers::absence(number, &folders) + unset);
    }
    places.iter().find_map(|place| at(place).or_else(|| member_at(place))).ok_or_else(|| {
        let places: Vec<String> = places.iter().map(|place| place.display().to_string()).collect();
        format!("found no set with a .info or .dat file at {}{unset}", places.join(" or "))
    })
}

/// The member that `SET/MEMBER` names.
fn member_at(place: &Path) -> Option<Location> {
    let member = Some(place.file_name()?.to_str()?.parse().ok()?);
    Some(Location { member, ..at(place.parent()?)? })
}

/// The same if the set has that member, as for a scenario that lies in the set's own folder.
fn existing_member_at(place: &Path) -> Option<Location> {
    let location = member_at(place)?;
    PdfSet::open(location.clone()).ok()?.require_member(location.member?).ok()?;
    Some(location)
}

/// A file itself, the set named after a folder, or the only one in a renamed folder.
pub(super) fn at(place: &Path) -> Option<Location> {
    if place.is_file() {
        return of_file(place);
    }
    let paths: Vec<PathBuf> =
        place.read_dir().ok()?.filter_map(|entry| Some(entry.ok()?.path())).collect();
    let is_info = |path: &&PathBuf| path.extension().is_some_and(|end| end == "info");
    let (infos, members): (Vec<_>, Vec<_>) =
        paths.iter().filter(|path| path.is_file()).partition(is_info);
    let files = if infos.is_empty() { members } else { infos };
    let mut sets: Vec<Location> = files.into_iter().filter_map(|path| of_file(path)).collect();
    let own = sets.iter().position(|set| set.info.file_stem() == place.file_name());
    let only = sets.iter().all(|set| set.info == sets[0].info).then_some(0);
    let index = own.or(only).filter(|_| !sets.is_empty())?;
    Some(Location { member: None, ..sets.swap_remove(index) })
}

fn of_file(path: &Path) -> Option<Location> {
    let name = path.file_name()?.to_string_lossy();
    if name.ends_with(".info") {
        return Some(Location { info: path.into(), lone: None, member: None });
    }
    let stem = name.trim_end_matches(".gz").strip_suffix(".dat")?;
    let numbered = stem.rsplit_once('_').filter(|parts| parts.1.len() == 4);
    let numbered = numbered.and_then(|(set, number)| Some((set, number.parse().ok()?)));
    Some(Location {
        info: path.with_file_name(format!("{}.info", numbered.map_or(stem, |parts| parts.0))),
        lone: numbered.is_none().then(|| path.into()),
        member: numbered.map(|parts| parts.1),
    })
}
