//! The names of a report's files. They hold nothing that a shell, a path or a URL would misread.

use super::Plot;
use crate::Comparison;
use model::Observable;

pub(super) const PAGE: &str = "index.html";
pub(super) const SUMMARY: &str = "summary.json";
pub(super) const JUNIT: &str = "junit.xml";
pub(super) const TIMING: &str = "timing.csv";
pub(super) const TREND: &str = "trend.png";

/// A comparison's name made fit for files, and numbered if its tables would be another's.
pub(super) fn unique(name: &str, taken: &[&str]) -> String {
    let fit = |c: char| if c.is_alphanumeric() || "-_.".contains(c) { c } else { '_' };
    let name: String = name.trim_start_matches(['.', '-']).chars().take(60).map(fit).collect();
    // Some file systems ignore the case.
    let tables = |name: &str| [format!("{name}.csv"), chain(name)].map(|file| file.to_lowercase());
    let used: Vec<String> =
        taken.iter().chain(&["", "timing"]).flat_map(|one| tables(one)).collect();
    let mut names =
        std::iter::once(name.clone()).chain((2..).map(|number| format!("{name}_{number}")));
    names.find(|name| !tables(name).iter().any(|file| used.contains(file))).unwrap_or_default()
}

pub(super) fn chain(comparison: &str) -> String {
    format!("{comparison}-chain.csv")
}

pub(super) fn plot(comparison: &Comparison, plot: Plot) -> String {
    let subject = match plot {
        Plot::Flavours => "flavours".into(),
        Plot::Emissions(splitting) => splitting.name().into(),
        Plot::Distribution(Observable::GLUON) | Plot::Ancestors(Observable::GLUON) => {
            "gluon".into()
        }
        Plot::Distribution(observable) | Plot::Ancestors(observable) => slug(observable),
    };
    format!("{}-{subject}.png", comparison.name)
}

/// Different sums stay different. The longest are cut, and end in a hash of the whole.
fn slug(observable: Observable) -> String {
    const LONGEST: usize = 100;
    let spell = |c: char| match c {
        '+' => "-plus-".into(),
        '-' => "-minus-".into(),
        '/' => "-over-".into(),
        _ if c.is_ascii_alphanumeric() || c == '.' => c.to_string(),
        _ => "_".into(),
    };
    let slug: String = observable.to_string().chars().map(spell).collect();
    let hash =
        slug.bytes().fold(0_u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
    if slug.len() > LONGEST { format!("{}-{hash:08x}", &slug[..LONGEST]) } else { slug }
}

pub(super) fn may_write(comparison: &str, file: &str) -> bool {
    let (name, file) = (unique(comparison, &[]).to_lowercase(), file.to_lowercase());
    let own = |rest: &str| rest == ".csv" || (rest.starts_with('-') && rest.ends_with(".png"));
    [PAGE, SUMMARY, JUNIT, TIMING, TREND, &chain(&name)].contains(&file.as_str())
        || file.strip_prefix(&name).is_some_and(own)
}
