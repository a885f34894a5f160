//! The one place where bytes become text: encodings, line endings and look-alike characters.

use crate::{Error, limits};
use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

/// Reads a file of at most `limit` bytes, gzipped or not, as [`normalise`]d text.
pub(crate) fn read(path: &Path, limit: u64) -> Result<String, Error> {
    let name = path.display().to_string();
    let file = File::open(path).map_err(Error::reading(path))?;
    if file.metadata().is_ok_and(|metadata| metadata.len() > limit) {
        return Err(too_large(&name, limit));
    }
    let mut text = String::new();
    read_pieces(&name, file, limit, |piece| {
        text += piece;
        if text.len() as u64 > limit { Err(too_large(&name, limit)) } else { Ok(()) }
    })?;
    Ok(text)
}

/// Hands on the [`normalise`]d text of `source` in runs of whole lines, none above `limit` bytes.
pub(crate) fn read_pieces<E: From<Error>>(
    name: &str,
    source: impl Read,
    limit: u64,
    mut take: impl FnMut(&str) -> Result<(), E>,
) -> Result<(), E> {
    const PIECE: u64 = 1 << 16;
    let (start, source) = peek(source).map_err(Error::reading(name.as_ref()))?;
    let packed = start.starts_with(&[0x1f, 0x8b]);
    let failed = |line, cause| {
        if packed {
            Error::invalid(name, line, format!("the gzip data are truncated or damaged ({cause})"))
        } else {
            Error::Read { path: name.into(), cause }
        }
    };
    let source: Box<dyn Read> =
        if packed { Box::new(flate2::read::MultiGzDecoder::new(source)) } else { Box::new(source) };
    let (start, source) = peek(source).map_err(|cause| failed(1, cause))?;
    if matches!(start[..], [b'P', b'K', 3, 4] | [0xd0, 0xcf, 0x11, 0xe0]) {
        return Err(
            Error::invalid(name, None, "is a workbook or an archive; save it as CSV text").into()
        );
    }
    let mut source = narrowed(&start, source).map_err(|cause| failed(1, cause))?;
    let (mut bytes, mut line) = (Vec::new(), 0);
    loop {
        let count = source.by_ref().take(PIECE.max(bytes.len() as u64)).read_to_end(&mut bytes);
        let at_end = count.map_err(|cause| failed(line + last_line(&bytes), cause))? == 0;
        let ends_line =
            |pair: &[u8]| pair[0] == b'\n' || pair[0] == b'\r' && !b"\r\n".contains(&pair[1]);
        let whole = if at_end {
            bytes.len()
        } else {
            bytes.windows(2).rposition(ends_line).map_or(0, |at| at + 1)
        };
        // Keys and numbers are ASCII in every code page, so a wrong guess can only garble a comment.
        let legacy = |_| WINDOWS_1252.decode_without_bom_handling(&bytes[..whole]).0;
        let text = normalise(&str::from_utf8(&bytes[..whole]).map_or_else(legacy, Cow::from));
        let zero =
            text.find('\0').map(|at| (at, "holds a zero byte, so it is damaged or is not text"));
        let cut = (text.ends_with(char::REPLACEMENT_CHARACTER))
            .then_some((text.len(), "ends within a character, so it is truncated or is not text"));
        if let Some((at, cause)) = zero.or(cut) {
            return Err(
                Error::invalid(name, line + last_line(&text.as_bytes()[..at]), cause).into()
            );
        }
        take(&text)?;
        line += last_line(text.as_bytes()) - 1;
        bytes.drain(..whole);
        if at_end || bytes.len() as u64 > limit {
            return if at_end { Ok(()) } else { Err(too_large(name, limit).into()) };
        }
    }
}

pub(crate) fn too_large(name: &str, limit: u64) -> Error {
    Error::invalid(name, None, format!("is larger than the limit of {} MiB", limit >> 20))
}

/// The first four bytes, and the whole source.
fn peek(mut source: impl Read) -> io::Result<(Vec<u8>, impl Read)> {
    let mut start = Vec::new();
    source.by_ref().take(4).read_to_end(&mut start)?;
    Ok((start.clone(), Cursor::new(start).chain(source)))
}

/// Turns UTF-16 and UTF-32 into UTF-8, and lets all else through.
fn narrowed<'a>(start: &[u8], source: impl Read + 'a) -> io::Result<Box<dyn Read + 'a>> {
    let encoding = match start {
        [0xff, 0xfe, 0, 0] => return utf_32(source, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff] => return utf_32(source, u32::from_be_bytes),
        // Without a byte-order mark, UTF-16 shows by the zero half of each ASCII character.
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => UTF_16LE,
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => UTF_16BE,
        _ => return Ok(Box::new(source)),
    };
    Ok(Box::new(
        encoding_rs_io::DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(source),
    ))
}

/// The Encoding Standard, and so encoding_rs, leaves out UTF-32.
fn utf_32(source: impl Read, unit: fn([u8; 4]) -> u32) -> io::Result<Box<dyn Read>> {
    let mut bytes = Vec::new();
    if source.take(limits::DATA_BYTES + 1).read_to_end(&mut bytes)? as u64 > limits::DATA_BYTES {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    let characters = bytes.chunks(4).map(|bytes| char::from_u32(unit(bytes.try_into().ok()?)));
    let text: String =
        characters.map(|known| known.unwrap_or(char::REPLACEMENT_CHARACTER)).collect();
    Ok(Box::new(Cursor::new(text)))
}

/// Gives text plain line ends, and drops byte-order and end-of-file marks.
pub(crate) fn normalise(text: &str) -> String {
    // A CRLF file that was converted once more ends its lines in CR CR LF.
    let changes =
        [("\u{feff}", ""), ("\u{1a}", ""), ("\r\r\n", "\n"), ("\r\n", "\n"), ("\r", "\n")];
    let change =
        |text: String, (from, to)| if text.contains(from) { text.replace(from, to) } else { text };
    changes.into_iter().fold(text.into(), change)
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
