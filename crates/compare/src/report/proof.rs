//! What a pass proves. The figures of each scenario are in the table, so scenarios that were held to
//! one rule share one statement.

use super::distinct;
use crate::{Comparison, Judgement, Row, Verdict};

/// More partons than this are counted, and not named.
const MOST_NAMED: usize = 4;

/// A heading and its sentences.
pub(super) type Statement = (String, Vec<String>);

pub(super) fn is_earned(comparison: &Comparison) -> bool {
    comparison.verdict() == Verdict::Pass && !comparison.must_fail
}

/// Each statement once. Its heading names the scenarios, unless it holds for all.
pub(super) fn statements(
    comparisons: &[Comparison],
    sentences_of: impl Fn(&Judgement) -> Vec<String>,
) -> Vec<Statement> {
    let mut found: Vec<(Vec<&str>, Vec<String>)> = Vec::new();
    for comparison in comparisons.iter().filter(|one| is_earned(one)) {
        let sentences = sentences_of(&comparison.judgement);
        match found.iter_mut().find(|known| known.1 == sentences) {
            Some((names, _)) => names.push(&comparison.name),
            None => found.push((vec![&comparison.name], sentences)),
        }
    }
    let headed = |(names, sentences): (Vec<&str>, _)| {
        if names.len() == comparisons.len() {
            ("What a pass proves".into(), sentences)
        } else {
            (format!("What a pass proves for {}", listed(&names)), sentences)
        }
    };
    found.into_iter().map(headed).collect()
}

pub(super) fn distributions(judgement: &Judgement) -> Vec<String> {
    let tolerance = judgement.share(judgement.rule.tolerance);
    let (flavours, proved): (Vec<&Row>, Vec<&Row>) =
        required(judgement).partition(|row| row.is_flavour());
    if proved.is_empty() {
        return vec!["Both sides are exactly 0 wherever a pass requires them to agree.".into()];
    }
    let partons = distinct(proved.iter().map(|row| row.observable));
    let places = distinct(proved.iter().map(|row| row.region.kind()));
    let optional = judgement.rows.iter().filter(|one| !one.required).map(|one| &one.row);
    let (gaps, other_partons): (Vec<&Row>, Vec<&Row>) = optional
        .filter(|row| !row.is_flavour() && !row.is_zero())
        .partition(|row| partons.contains(&row.observable));
    let has_gaps = |place: &str| gaps.iter().any(|row| row.region.kind() == place);

    let every = if places.iter().any(|place| has_gaps(place)) { "every required" } else { "every" };
    let partons = match partons.len() {
        ..=MOST_NAMED => listed(&partons),
        many => format!("{many} partons and sums"),
    };
    let mut sentences = vec![format!(
        "x·f of {partons} agrees within {tolerance} in {every} {} of x.",
        listed(&places)
    )];
    if has_gaps("bin") && !places.contains(&"bin") {
        sentences
            .push("Single bins can fail, but they are not required, and so not proved.".into());
    }
    if !other_partons.is_empty() {
        sentences.push(
            "The other partons can fail, but they are not required, and so not proved.".into(),
        );
    }
    if !flavours.is_empty() {
        sentences.push(format!(
            "The valence and the flavours are proved only by decade, and to {tolerance} of the \
             singlet, not of themselves."
        ));
    }
    sentences.extend(sensitivity(judgement, &partons, "value"));
    if judgement.chain.is_some() {
        let chain = "The paper's plain veto chain has a short run of its own. Its column gives \
                     the overall bias caught there.";
        sentences.push(chain.into());
    }
    sentences
}

pub(super) fn ancestor_means(judgement: &Judgement) -> Vec<String> {
    let tolerance = judgement.share(judgement.rule.tolerance);
    let agreement = format!(
        "Each mean over the ancestors lies within {tolerance} of the expected one, in every \
         required decade of x."
    );
    [vec![agreement], sensitivity(judgement, "the required means", "mean")].concat()
}

pub(super) fn emission_counts(judgement: &Judgement) -> Vec<String> {
    let tolerance = judgement.share(judgement.rule.tolerance);
    let channels =
        distinct(required(judgement).filter_map(|row| Some(row.emissions?.splitting.name())));
    vec![
        format!(
            "The observed total lies within {tolerance} of the expected one for {}.",
            listed(&channels)
        ),
        "No single bin is shown to differ by more, but the bins are not proved one by one.".into(),
    ]
}

fn sensitivity(judgement: &Judgement, subject: &str, noun: &str) -> Vec<String> {
    let mut sentences = vec![format!(
        "The table gives the smallest bias of {subject} that would be caught: overall, or in any \
         one {noun}."
    )];
    if judgement.sensitivity().one_bin.is_none() {
        sentences.push(format!(
            "The latter is unknown, because some {noun}s have no error that can be trusted."
        ));
    }
    sentences
}

fn required(judgement: &Judgement) -> impl Iterator<Item = &Row> {
    let rows = judgement.rows.iter().filter(|judged| judged.required).map(|judged| &judged.row);
    rows.filter(|row| !row.is_zero())
}

/// Such as "a, b and c".
fn listed(items: &[impl ToString]) -> String {
    let mut words: Vec<String> = items.iter().map(ToString::to_string).collect();
    let last = words.pop().unwrap_or_default();
    if words.is_empty() { last } else { format!("{} and {last}", words.join(", ")) }
}
