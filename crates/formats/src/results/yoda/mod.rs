//! Results in YODA's text format, versions 1 and 2, as Rivet writes them.

mod bins;
mod label;

use super::{Conventions, Results};
use crate::Error;
use crate::error::quoted;
use label::Label;

/// The lines from BEGIN to END.
struct Object<'a> {
    file: &'a str,
    line: usize,
    kind: &'a str,
    path: &'a str,
    annotations: Vec<(usize, &'a str, &'a str)>,
    rows: Vec<(usize, &'a str)>,
}

/// What follows `BEGIN YODA_` or `END YODA_`. The oldest files have these in comments.
fn after<'a>(keyword: &str, line: &'a str) -> Option<&'a str> {
    let (first, rest) = line.trim_start_matches(['#', ' ', '\t']).split_once([' ', '\t'])?;
    let (prefix, rest) = rest.trim().split_at_checked(5)?;
    (first.eq_ignore_ascii_case(keyword) && prefix.eq_ignore_ascii_case("YODA_")).then_some(rest)
}

pub(super) fn is_yoda(text: &str) -> bool {
    text.lines().any(|line| after("BEGIN", line).is_some())
}

pub(super) fn read(file: &str, text: &str, conventions: &Conventions) -> Result<Results, Error> {
    let mut results = Results::default();
    let (mut unread, mut declared) = (Vec::new(), conventions.histograms.clone());
    let mut lines = (1..).zip(text.lines());
    let mut begun = false;
    while let Some((line, content)) = lines.next() {
        let Some(heading) = after("BEGIN", content) else {
            if begun && !content.trim().is_empty() && !content.trim_start().starts_with('#') {
                let cause =
                    format!("{} stands outside any object; the file is damaged", quoted(content));
                return Err(Error::invalid(file, line, cause));
            }
            continue;
        };
        begun = true;
        let object = Object::read(file, line, heading, &mut lines)?;
        let wanted = conventions.histograms.iter().find(|wanted| wanted.0 == object.path);
        if wanted.is_none() && (!conventions.histograms.is_empty() || object.is_bookkeeping()) {
            continue;
        }
        declared.retain(|wanted| wanted.0 != object.path);
        match (bins::reader(&object), Label::of(&object, wanted, conventions)?) {
            (Some(read), Some(label)) => read(&object, &label, &mut results)?,
            (None, _) if wanted.is_some() => {
                return Err(object.invalid(line, "is no Histo1D, Estimate1D or Scatter2D"));
            }
            _ => unread.push(object.path),
        }
    }
    if let Some(missing) = declared.first() {
        return Err(Error::invalid(file, None, format!("has no object {}", quoted(&missing.0))));
    }
    if !unread.is_empty() {
        let shown: Vec<String> = unread.iter().take(5).map(|path| quoted(path)).collect();
        results.notices.push(format!(
            "{} objects are dropped ({}{}): only a Histo1D, Estimate1D or Scatter2D is read, and \
             only if its parton and scale are declared or stand in its path, as in /ANALYSIS/xf_g_Q100",
            unread.len(),
            shown.join(", "),
            if unread.len() > shown.len() { ", …" } else { "" },
        ));
    }
    Ok(results)
}

impl<'a> Object<'a> {
    fn read(
        file: &'a str,
        line: usize,
        heading: &'a str,
        lines: &mut impl Iterator<Item = (usize, &'a str)>,
    ) -> Result<Self, Error> {
        let (kind, path) = heading.split_once([' ', '\t']).unwrap_or((heading, ""));
        let path = path.trim();
        let mut object = Self { file, line, kind, path, annotations: Vec::new(), rows: Vec::new() };
        let mut last = line;
        for (line, content) in lines {
            last = line;
            let content = content.trim();
            if after("END", content).is_some_and(|end| end.eq_ignore_ascii_case(kind)) {
                return Ok(object);
            } else if after("BEGIN", content).is_some() {
                break;
            } else if object.rows.len() + object.annotations.len() > crate::limits::ROWS {
                let cause = format!("has more than the limit of {} lines", crate::limits::ROWS);
                return Err(object.invalid(line, &cause));
            } else if content == "---" {
                // What came before is YAML, in which a long annotation goes on over several lines.
                object.rows.clear();
            } else if content.is_empty() || content.starts_with('#') {
                continue;
            } else if let Some((key, value)) = content.split_once([':', '=']) {
                object.annotations.push((line, key.trim(), value.trim().trim_matches(['"', '\''])));
            } else {
                object.rows.push((line, content));
            }
        }
        Err(object.invalid(last, "has no END line; the file is truncated or damaged"))
    }

    /// Rivet's unscaled copies, reference data, counters and weight variations.
    fn is_bookkeeping(&self) -> bool {
        ["/RAW/", "/REF/", "/TMP/", "/_"].iter().any(|part| self.path.contains(part))
            || self.path.ends_with(']')
    }

    fn annotation(&self, key: &str) -> Option<(usize, &'a str)> {
        let found =
            self.annotations.iter().find(|annotation| annotation.1.eq_ignore_ascii_case(key));
        found.map(|&(line, _, value)| (line, value))
    }

    fn invalid(&self, line: usize, cause: &str) -> Error {
        Error::invalid(self.file, line, format!("{}: {cause}", quoted(self.path)))
    }
}
