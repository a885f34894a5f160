//! Numbers as programs and spreadsheets write them.

use crate::Error;
use crate::error::quoted;

/// A number with a decimal point, and an exponent in any of C's and Fortran's spellings.
pub(crate) fn parse(text: &str) -> Option<f64> {
    text.parse().ok().or_else(|| {
        let text = text.to_ascii_lowercase();
        if text.trim_start_matches(['+', '-']).starts_with("nan(") {
            return Some(f64::NAN);
        }
        // Fortran drops the letter before an exponent of three digits: 1.0-100.
        match text.rfind(['+', '-']) {
            Some(sign) if text.len() == sign + 4 && text.contains('.') && !text.contains('d') => {
                format!("{}e{}", &text[..sign], &text[sign..]).parse().ok()
            }
            _ => text.replacen('d', "e", 1).parse().ok(),
        }
    })
}

/// A number with a decimal point or a decimal comma.
pub(crate) fn parse_with_either_mark(text: &str) -> Option<f64> {
    if text.contains(',') { parse(&text.replacen(',', ".", 1)) } else { parse(text) }
}

/// Whether the mark in a number such as 1,000 or 12.345 could also separate thousands.
pub(crate) fn may_group_thousands(text: &str, mark: char) -> bool {
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    text.trim_start_matches(['+', '-']).split_once(mark).is_some_and(|(whole, rest)| {
        (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && rest.len() == 3
            && digits(whole)
            && digits(rest)
    })
}

/// Whether digits start with a needless 0, like what is left of the thousands in the list [1,050].
pub(crate) fn is_padded(text: &str) -> bool {
    matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..])
}

/// What the numbers of one file show about its decimal mark.
#[derive(Default)]
pub(crate) struct Marks {
    sure_comma: Option<(usize, String)>,
    sure_point: bool,
    doubtful_comma: Option<(usize, String)>,
    doubtful_point: Option<(usize, String)>,
}

impl Marks {
    pub(crate) fn note(&mut self, line: usize, number: &str) {
        let mark = if number.contains(',') { ',' } else { '.' };
        let first = match mark {
            '.' if self.sure_point && self.doubtful_point.is_some() => return,
            '.' if may_group_thousands(number, mark) => &mut self.doubtful_point,
            '.' => return self.sure_point |= number.contains(mark),
            _ if may_group_thousands(number, mark) => &mut self.doubtful_comma,
            _ => &mut self.sure_comma,
        };
        first.get_or_insert_with(|| (line, number.into()));
    }

    pub(crate) fn has_points(&self) -> bool {
        self.sure_point
    }

    pub(crate) fn has_commas(&self) -> bool {
        self.sure_comma.is_some() || self.doubtful_comma.is_some()
    }

    /// Refuses a number such as 1,000 unless the file's other numbers settle what it means, and
    /// any decimal comma beside decimal points.
    pub(crate) fn require_unambiguous(&self, file: &str) -> Result<(), Error> {
        let either = |mark| format!("its {mark} may mark decimals or thousands");
        let (number, cause) = match (&self.sure_comma, &self.doubtful_comma, &self.doubtful_point) {
            (Some(comma), ..) if self.sure_point => {
                (comma, "other numbers have decimal points, so its comma is no decimal mark".into())
            }
            (None, Some(comma), _) => (comma, either("comma")),
            (Some(_), _, Some(point)) => (point, either("point")),
            _ => return Ok(()),
        };
        let remedy = "write all numbers with a decimal point and without thousands separators";
        Err(Error::invalid(
            file,
            number.0,
            format!("{} is ambiguous: {cause}; {remedy}", quoted(&number.1)),
        ))
    }
}
