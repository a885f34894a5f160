//! Results in YODA's text format, versions 1 and 2, as Rivet writes them.

mod bins;
mod label;
mod scale;

use super::{Conventions, Results};
use crate::Error;
use crate::error::quoted;
use crate::yaml::{self, KeyValue};
use label::Label;

/// The lines from BEGIN to END.
struct Object<'a> {
    file: &'a str,
    line: usize,
    kind: &'a str,
    path: &'a str,
    annotations: Vec<KeyValue>,
    rows: Vec<(usize, &'a str)>,
}

/// What follows `BEGIN YODA_` or `END YODA_`. The oldest files have these in comments.
fn after<'a>(keyword: &str, line: &'a str) -> Option<&'a str> {
    let (first, rest) = line.trim_start_matches(['#', ' ', '\t']).split_once([' ', '\t'])?;
    let (prefix, rest) = rest.trim().split_at_checked(5)?;
    (first.eq_ignore_ascii_case(keyword) && prefix.eq_ignore_ascii_case("YODA_")).then_some(rest)
}

/// YODA ends an object at any END line. An indented one is part of a long annotation.
fn is_end(line: &str) -> bool {
    let unmarked = line.strip_prefix('#').map_or(line, str::trim_start);
    after("END", line).is_some() || unmarked.split([' ', '\t']).next() == Some("END")
}

pub(super) fn is_yoda(text: &str) -> bool {
    text.lines().any(|line| after("BEGIN", line).is_some())
}

pub(super) fn read(file: &str, text: &str, conventions: &Conventions) -> Result<Results, Error> {
    let mut results = Results::default();
    let (mut unread, mut declared) = (Vec::new(), conventions.histograms.clone());
    let (mut kept_back, mut without_scale) = (Vec::new(), Vec::new());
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
            kept_back.extend(bins::reader(&object).map(|_| object.path));
            continue;
        }
        declared.retain(|wanted| wanted.0 != object.path);
        let Some(read) = bins::reader(&object) else {
            if wanted.is_some() {
                return Err(object.invalid(line, "is no Histo1D, Estimate1D or Scatter2D"));
            }
            unread.push(object.path);
            continue;
        };
        match Label::of(&object, wanted, conventions)? {
            Some(label) => {
                read(&object, &label, &mut results)?;
                if label.has_the_scenarios_scale {
                    without_scale.push(object.path);
                }
            }
            None => unread.push(object.path),
        }
    }
    if let Some(missing) = declared.first() {
        return Err(Error::invalid(file, None, format!("has no object {}", quoted(&missing.0))));
    }
    if !unread.is_empty() {
        results.notices.push(format!(
            "{} objects are dropped ({}): only a Histo1D, Estimate1D or Scatter2D is read, and only if \
             its parton and scale are declared with --histogram or stand in its path, as in /ANALYSIS/xf_g_Q100",
            unread.len(),
            listed(&unread),
        ));
    }
    if let (Some(q), [_, ..]) = (conventions.fallback(), &without_scale[..]) {
        let paths = listed(&without_scale);
        results
            .notices
            .push(format!("{paths}: no scale is named, so the scenario's {q} GeV is taken"));
    }
    if results.records.is_empty() && !kept_back.is_empty() {
        results.notices.push(format!(
            "Rivet's /REF, /RAW and /TMP objects and its weight variations ({}) are read only if \
             declared, as in --histogram PATH=g@100",
            listed(&kept_back)
        ));
    }
    Ok(results)
}

fn listed(paths: &[&str]) -> String {
    const SHOWN: usize = 5;
    let shown = Vec::from_iter(paths.iter().take(SHOWN).map(|path| quoted(path))).join(", ");
    if paths.len() > SHOWN { shown + ", …" } else { shown }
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
        let (mut last, mut body) = (line, Vec::new());
        for (line, content) in lines {
            last = line;
            if is_end(content) {
                object.take_body(&body);
                return Ok(object);
            } else if after("BEGIN", content).is_some() {
                break;
            } else if body.len() > crate::limits::ROWS {
                let cause = format!("has more than the limit of {} lines", crate::limits::ROWS);
                return Err(object.invalid(line, &cause));
            }
            body.push((line, content));
        }
        Err(object.invalid(last, "has no END line; the file is truncated or damaged"))
    }

    /// A header in YAML up to `---`, then rows with a few more keys among them.
    fn take_body(&mut self, body: &[(usize, &'a str)]) {
        let ends = |is_end: fn(&str) -> bool| body.iter().position(|line| is_end(line.1));
        let end = ends(|line| line.trim_end() == "---").or(ends(|line| line.trim() == "---"));
        let (header, rest) = body.split_at(end.map_or(0, |end| end + 1));
        self.annotations = yaml::entries(header.iter().copied()).0;
        let rest = rest.iter().map(|&(line, content)| (line, content.trim()));
        let filled = rest.filter(|line| !line.1.is_empty() && !line.1.starts_with('#'));
        let (keys, rows): (Vec<_>, _) = filled.partition(|line| line.1.contains([':', '=']));
        self.annotations.extend(yaml::entries(keys.into_iter()).0);
        self.rows = rows;
    }

    /// Rivet's unscaled copies, reference data, counters and weight variations.
    fn is_bookkeeping(&self) -> bool {
        ["/RAW/", "/REF/", "/TMP/", "/_"].iter().any(|part| self.path.contains(part))
            || self.path.ends_with(']')
    }

    fn annotation(&self, key: &str) -> Option<&KeyValue> {
        self.annotations.iter().find(|entry| entry.key.eq_ignore_ascii_case(key))
    }

    fn invalid(&self, line: usize, cause: &str) -> Error {
        Error::invalid(self.file, line, format!("{}: {cause}", quoted(self.path)))
    }
}
