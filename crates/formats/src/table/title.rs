//! The scale that a title states, as in `Evaluating PDFs at Q = 100 GeV` or `mu^2 = 1e4`.

use crate::names::{ScaleUnit, is_squared_scale};
use crate::number;

/// A statement after one of these words is of the scale at which the evolution starts.
const INITIAL: &[&str] = &["initial", "input", "start", "starting"];
/// A statement after one of these is of something else than the values below it.
const FOREIGN: &[&str] = &[
    "ln",
    "log",
    "log10",
    "min",
    "max",
    "minimum",
    "maximum",
    "reference",
    "renormalisation",
    "renormalization",
    "threshold",
    "cut",
    "cutoff",
    "matching",
];
/// After one of these, `at 100 GeV` needs no name.
const SUBJECTS: &[&str] =
    &["pdf", "pdfs", "distributions", "partons", "values", "results", "evolved"];

/// One `Q = …` of a title.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Statement {
    /// In GeV, or in GeV² if squared; `None` if it has more than one reading.
    pub(crate) number: Option<f64>,
    /// Half a unit of its last digit, as a share of the number.
    pub(crate) rounding: f64,
    pub(crate) is_squared: bool,
    pub(crate) is_initial: bool,
}

pub(super) fn gives_a_scale(title: &str) -> bool {
    !statements(title, true).is_empty()
}

/// xFitter starts a table with Q², the numbers of rows and of distributions, and the range of x.
pub(crate) fn of_xfitter(line: &str, columns: usize) -> Option<Statement> {
    let words: Vec<&str> = line.split_whitespace().take(6).collect();
    let [q2, rows, distributions, low, high] = words[..] else { return None };
    let (low, high) = (number::parse(low)?, number::parse(high)?);
    let fits = rows.parse::<usize>().is_ok() && distributions.parse() == Ok(columns - 1);
    let number = Some(number::parse(q2)?);
    if !(fits && columns > words.len() && 0.0 < low && low < high && high <= 1.0) {
        return None;
    }
    // It may keep them in single precision.
    Some(Statement { number, rounding: 1e-7, is_squared: true, is_initial: false })
}

/// The statements of one line. `decimal_commas` says whether the file may have any.
pub(crate) fn statements(title: &str, decimal_commas: bool) -> Vec<Statement> {
    const LONGEST: usize = 1000;
    let mut title: String = title.chars().take(LONGEST).collect::<String>().to_lowercase();
    title =
        title.replace(['μ', 'µ'], "mu").replace('²', "^2").replace("**", "^").replace('α', "alpha");
    title.retain(|mark| !"\\${}\"".contains(mark));
    let signs = ["=", ":", " at ", " to "].into_iter().flat_map(|sign| title.match_indices(sign));
    let statement = |(at, sign): (usize, &str)| {
        let (before, after) = (title[..at].trim_end(), title[at + sign.len()..].trim_start());
        statement(before, sign.len() > 1, after, decimal_commas)
    };
    signs.filter_map(statement).collect()
}

fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split(|mark: char| !mark.is_alphanumeric() && mark != '.').filter(|word| !word.is_empty())
}

fn statement(
    before: &str,
    is_unnamed: bool,
    after: &str,
    decimal_commas: bool,
) -> Option<Statement> {
    // The unit may stand with the name: Q [GeV] = 100.
    let unit_at = before
        .rfind(['[', '('])
        .filter(|&at| ScaleUnit::leading(&before[at..]).is_some() && before.ends_with([']', ')']));
    let (before, own_unit) = unit_at
        .map_or((before, None), |at| (before[..at].trim_end(), ScaleUnit::leading(&before[at..])));
    let context =
        before.trim_end_matches(|mark: char| mark.is_alphanumeric() || "_^".contains(mark));
    let name = before[context.len()..].replace(['_', '^'], "");
    let (number, rounding, rest) = leading_number(after, decimal_commas)?;
    let unit = ScaleUnit::leading(rest).or(own_unit);
    let is_named = is_squared_scale(&name).is_some();
    let needs_unit = is_unnamed || name == "scale" || name == "muf" && context.contains("mu");
    if !(if is_unnamed { SUBJECTS.contains(&&*name) } else { is_named })
        || needs_unit && unit.is_none()
    {
        return None;
    }

    // Not the argument of a function, part of a ratio, or the scale of a value of α_s.
    let clause = context.rsplit([',', ';', '=']).next().unwrap_or_default();
    let previous = words(clause).next_back().unwrap_or_default();
    let follows_a_value = previous == "at"
        && words(clause).nth_back(1).is_some_and(|word| number::parse(word).is_some());
    let is_argument = context.ends_with('(')
        && (rest.split_once(')')).is_some_and(|parts| parts.1.trim_start().starts_with('='));
    if context.trim_end().ends_with(['/', '*'])
        || is_argument
        || FOREIGN.contains(&previous)
        || follows_a_value && context.contains("alpha")
        || previous == "at" && clause.contains("alpha")
    {
        return None;
    }
    let remark = rest.split(['=', ',', ';', ')']).next().and_then(|text| text.split_once('('));
    let is_initial = |text: &str| words(text).rev().take(3).any(|word| INITIAL.contains(&word));
    let unit = unit.unwrap_or_default();
    let is_squared = is_squared_scale(&name).unwrap_or(unit.is_squared);
    let factor = unit.named(is_squared).map(|unit| unit.gev.powi(1 + i32::from(is_squared)));
    Some(Statement {
        number: number.zip(factor).map(|(number, factor)| number * factor),
        rounding,
        is_squared,
        is_initial: previous == "from"
            || previous != "to" && is_initial(clause)
            || remark.is_some_and(|remark| is_initial(remark.1)),
    })
}

/// A number such as `1.0D+02`, `10^4` or `sqrt(2)`, its rounding, and the text after it.
fn leading_number(text: &str, decimal_commas: bool) -> Option<(Option<f64>, f64, &str)> {
    if let Some((inner, rest)) = text.strip_prefix("sqrt(").and_then(|text| text.split_once(')')) {
        return Some((number::parse(inner).map(f64::sqrt), 0.0, rest));
    }
    let run = text.find(|mark: char| !mark.is_ascii_digit() && !".,ed+-".contains(mark));
    let digits =
        text[..run.unwrap_or(text.len())].trim_end_matches(|mark: char| !mark.is_ascii_digit());
    if !digits.starts_with(|first: char| first.is_ascii_digit() || first == '.') {
        return None;
    }
    let rest = text[digits.len()..].trim_start_matches('.');
    if let (Some(exponent), "10") = (rest.strip_prefix('^'), digits) {
        let (exponent, _, rest) = leading_number(exponent, false)?;
        return Some((exponent.map(|exponent| 10_f64.powf(exponent)), 0.0, rest));
    }
    let mantissa = digits.split(['e', 'd']).next().unwrap_or_default().replace(['.', ','], "");
    let rounding = 0.5 / mantissa.parse::<f64>().unwrap_or(1.0);
    // A list, a range or a product, with or without a unit before it goes on.
    let next = rest.trim_start().trim_start_matches("gev").trim_start_matches("^2").trim_start();
    let joined = [",", "and", "to", "-", "..", "x", "×", "/", "^"]
        .iter()
        .find_map(|word| next.strip_prefix(word));
    let is_scale = |more: &str| {
        let after = more
            .trim_start()
            .trim_start_matches(|mark: char| mark.is_ascii_digit() || ".e+^".contains(mark));
        after.len() < more.trim_start().len()
            && more.trim_start().starts_with(char::is_numeric)
            && (ScaleUnit::leading(after).is_some()
                || !after.trim_start().starts_with(char::is_alphabetic)
                || after.trim_start().starts_with("and"))
    };
    let goes_on = joined.is_some_and(is_scale)
        || rest.trim_start().starts_with('*') && !rest.trim_end().ends_with('*');
    let has_doubtful_comma =
        digits.contains(',') && (!decimal_commas || number::may_group_thousands(digits, ','));
    let number = number::parse_with_either_mark(digits).filter(|_| !goes_on && !has_doubtful_comma);
    Some((number, rounding, rest))
}
