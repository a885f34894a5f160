//! The envelope of shards and checkpoints: a line such as `qcdevol shard 1`, a line of JSON, each
//! tally after its length (8 bytes), and the CRC-32 of all that (4 bytes). Both are little-endian.

use super::{VERSION, require_version};
use crate::{Error, write_atomically};
use mmc::Tally;
use serde::{Serialize, de::DeserializeOwned};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

pub(super) fn write<'a>(
    path: &Path,
    kind: &str,
    header: &impl Serialize,
    tallies: impl IntoIterator<Item = &'a Tally>,
) -> Result<(), Error> {
    let header =
        serde_json::to_string(header).map_err(io::Error::from).map_err(Error::writing(path))?;
    let mut bytes = format!("qcdevol {kind} {VERSION}\n{header}\n").into_bytes();
    for tally in tallies.into_iter().map(Tally::to_bytes) {
        bytes.extend((tally.len() as u64).to_le_bytes());
        bytes.extend(tally);
    }
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    write_atomically(path, bytes)
}

pub(super) fn read<H: DeserializeOwned>(path: &Path, kind: &str) -> Result<(H, Vec<Tally>), Error> {
    let name = path.display().to_string();
    let mut file = BufReader::new(File::open(path).map_err(Error::reading(path))?);
    // The first line by itself, so that a huge file of another kind is refused at once.
    let mut bytes = Vec::new();
    file.by_ref().take(64).read_until(b'\n', &mut bytes).map_err(Error::reading(path))?;
    let first = String::from_utf8_lossy(&bytes);
    let version =
        first.strip_prefix(&format!("qcdevol {kind} ")).and_then(|v| v.trim().parse().ok());
    let stranger = || Error::invalid(&name, None, format!("is damaged, or not a qcdevol {kind}"));
    require_version(&name, None, version.ok_or_else(stranger)?)?;

    let start = bytes.len();
    file.read_to_end(&mut bytes).map_err(Error::reading(path))?;
    unpack(&bytes, start).map_err(|cause| damaged(path, &cause))
}

pub(super) fn damaged(path: &Path, cause: &str) -> Error {
    Error::invalid(&path.display().to_string(), None, format!("is damaged: {cause}"))
}

fn unpack<H: DeserializeOwned>(bytes: &[u8], start: usize) -> Result<(H, Vec<Tally>), String> {
    const SHORT: &str = "it ends early";
    let (body, sum) = bytes.split_last_chunk().ok_or(SHORT)?;
    if crc32fast::hash(body) != u32::from_le_bytes(*sum) {
        return Err("its checksum is wrong, so it was cut short or changed".into());
    }
    let body = body.get(start..).ok_or(SHORT)?;
    let end = body.iter().position(|&byte| byte == b'\n').ok_or(SHORT)?;
    let header = serde_json::from_slice(&body[..end]).map_err(|error| error.to_string())?;

    let (mut rest, mut tallies) = (&body[end + 1..], Vec::new());
    while !rest.is_empty() {
        let (length, after) = rest.split_first_chunk().ok_or(SHORT)?;
        let length = usize::try_from(u64::from_le_bytes(*length)).map_err(|_| SHORT)?;
        let (tally, after) = after.split_at_checked(length).ok_or(SHORT)?;
        tallies.push(Tally::from_bytes(tally).map_err(|error| error.to_string())?);
        rest = after;
    }
    Ok((header, tallies))
}
