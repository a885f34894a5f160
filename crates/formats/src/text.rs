//! The one place where bytes become text: encodings, line endings and look-alike characters.

use crate::Error;
use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// Reads a file of at most `limit` bytes, gzipped or not, as [`normalise`]d text.
pub(crate) fn read(path: &Path, limit: u64) -> Result<String, Error> {
    let name = path.display().to_string();
    let file = File::open(path).map_err(Error::reading(path))?;
    if file.metadata().is_ok_and(|metadata| metadata.len() > limit) {
        return Err(too_large(&name, limit));
    }
    let mut bytes = Vec::new();
    file.take(limit + 1).read_to_end(&mut bytes).map_err(Error::reading(path))?;
    if bytes.starts_with(&[0x1f, 0x8b]) && bytes.len() as u64 <= limit {
        let packed = std::mem::take(&mut bytes);
        let unpacked =
            flate2::read::MultiGzDecoder::new(&packed[..]).take(limit + 1).read_to_end(&mut bytes);
        unpacked.map_err(|cause| {
            let cause = format!("the gzip data are truncated or damaged ({cause})");
            Error::invalid(&name, last_line(&bytes), cause)
        })?;
    }
    if bytes.len() as u64 > limit {
        return Err(too_large(&name, limit));
    }
    decode(&name, bytes)
}

pub(crate) fn too_large(name: &str, limit: u64) -> Error {
    Error::invalid(name, None, format!("is larger than the limit of {} MiB", limit >> 20))
}

fn decode(name: &str, bytes: Vec<u8>) -> Result<String, Error> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(&[0xd0, 0xcf, 0x11, 0xe0]) {
        return Err(Error::invalid(name, None, "is a workbook or an archive; save it as CSV text"));
    }
    let text = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] => wide(name, &bytes, 4, false)?,
        [0, 0, 0xfe, 0xff, ..] => wide(name, &bytes, 4, true)?,
        // Without a byte-order mark, UTF-16 shows by the zero half of each ASCII character.
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => wide(name, &bytes, 2, false)?,
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => wide(name, &bytes, 2, true)?,
        _ => String::from_utf8(bytes)
            .unwrap_or_else(|legacy| legacy.as_bytes().iter().copied().map(windows_1252).collect()),
    };
    let text = normalise(&text);
    match text.find('\0') {
        Some(at) => Err(Error::invalid(
            name,
            last_line(&text.as_bytes()[..at]),
            "holds a zero byte, so it is damaged or is not text",
        )),
        None => Ok(text),
    }
}

/// UTF-16 or UTF-32, with code units of `width` bytes.
fn wide(name: &str, bytes: &[u8], width: usize, big_endian: bool) -> Result<String, Error> {
    let push = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
    let units = bytes.chunks_exact(width).map(|unit| {
        if big_endian { unit.iter().fold(0, push) } else { unit.iter().rev().fold(0, push) }
    });
    let text: String = if width == 2 {
        let characters = char::decode_utf16(units.map(|unit| unit as u16));
        characters.map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    } else {
        units.map(|unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    };
    if !bytes.len().is_multiple_of(width) {
        let cause = "ends within a character, so it is truncated or is not text";
        return Err(Error::invalid(name, last_line(text.as_bytes()), cause));
    }
    Ok(text)
}

/// Keys and numbers are ASCII in every code page, so a wrong guess can only garble a comment.
fn windows_1252(byte: u8) -> char {
    const FROM_0X80: &str = "€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";
    let own = byte.checked_sub(0x80).and_then(|index| FROM_0X80.chars().nth(index.into()));
    own.unwrap_or(char::from(byte))
}

/// Gives text plain line ends, and drops byte-order and end-of-file marks.
pub(crate) fn normalise(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        match character {
            '\r' => {
                // A CRLF file that was converted once more ends its lines in CR CR LF.
                if characters.clone().take(2).find(|&next| next != '\r') != Some('\n') {
                    plain.push('\n');
                }
            }
            '\u{feff}' | '\u{1a}' => {}
            other => plain.push(other),
        }
    }
    plain
}

/// Replaces the spaces, minus signs and wide letters that word processors and web pages bring.
pub(crate) fn without_look_alikes(text: &str) -> Cow<'_, str> {
    let plain = |character| match character {
        '\u{200b}'..='\u{200f}' => None,
        '\u{a0}' | '\u{2007}' | '\u{2009}' | '\u{202f}' | '\u{3000}' => Some(' '),
        '\u{2212}' | '\u{2013}' => Some('-'),
        '！'..='～' => char::from_u32(u32::from(character) - u32::from('！') + u32::from('!')),
        other => Some(other),
    };
    if text.is_ascii() { text.into() } else { text.chars().filter_map(plain).collect() }
}

/// The number of the line on which `text` ends.
pub(crate) fn last_line(text: &[u8]) -> usize {
    1 + text.iter().filter(|&&byte| byte == b'\n').count()
}
