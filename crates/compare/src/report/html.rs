//! index.html: one page that needs no other file and no script. `maud` escapes every text in it.

use super::{File, Plot, Report, emission_tables, names, overview, overview_header, pulls};
use crate::comparison::parameter_text;
use crate::numbers::{percent, rounded, short};
use crate::verdict::{Judged, Offence};
use crate::{Comparison, Judgement, TableCheck, Verdict};
use base64::prelude::{BASE64_STANDARD, Engine};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use std::cmp::Reverse;

const WORST_ROWS: usize = 6;

pub(super) fn page(report: &Report, images: &[File]) -> String {
    let (verdict, title) = (report.verdict(), &report.title);
    // What needs attention comes first.
    let mut comparisons: Vec<&Comparison> = report.comparisons.iter().collect();
    comparisons.sort_by_key(|comparison| Reverse(comparison.verdict()));
    let mut compared = comparisons.clone();
    compared.retain(|comparison| !comparison.judgement.counts_emissions());
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (verdict) ": " (title) }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                header class=(verdict) {
                    h1 { "Verdict: " (verdict) }
                    p { (title) ": " (report.score()) ". qcdevol " (env!("CARGO_PKG_VERSION")) "." }
                }
                (troubles(report, &comparisons))
                (table(&[&overview_header(report)[..], &["verdict"]], compared.into_iter().map(scenario_row)))
                (table(&[&TableCheck::OVERVIEW[..], &["verdict", "to reproduce"]], report.tables.iter().map(table_row)))
                @for comparison in &comparisons { (section(comparison, images)) }
                @if !report.history.is_empty() { h2 { "History" } (image(images, names::TREND)) }
            }
        }
    };
    page.into_string() + "\n"
}

fn troubles(report: &Report, comparisons: &[&Comparison]) -> Markup {
    let not_run =
        report.not_run.iter().map(|(name, verdict, cause)| (*verdict, name, cause.clone()));
    let tables = report.tables.iter().map(|one| (one.verdict(), &one.name, one.reason()));
    let compared = comparisons.iter().map(|one| (one.verdict(), &one.name, one.reason()));
    let troubles = not_run.chain(tables).chain(compared).filter(|item| item.0 != Verdict::Pass);
    html! { @for (verdict, name, reason) in troubles { p { (badge(verdict)) " " b { (name) } ": " (reason) } } }
}

fn scenario_row(comparison: &Comparison) -> Markup {
    let [name, figures @ ..] = overview(comparison);
    html! { td { a href={ "#" (name) } { (name) } } (cells(figures)) td { (comparison_badge(comparison)) } }
}

fn table_row(check: &TableCheck) -> Markup {
    let command = check.command.as_deref().unwrap_or_default();
    html! { (cells(check.overview())) td { (badge(check.verdict())) } td { code { (command) } } }
}

fn section(comparison: &Comparison, images: &[File]) -> Markup {
    let Comparison { name, judgement, .. } = comparison;
    let counts = [("seed", comparison.seed), ("events", judgement.events)];
    let counts = counts.into_iter().filter_map(|(key, count)| Some((key.into(), count?.into())));
    let channels = emission_tables::channels(judgement).into_iter();
    let channels =
        channels.map(|(figures, verdict)| html! { (cells(figures)) td { (badge(verdict)) } });
    html! {
        h2 id=(name) { (name) " " (comparison_badge(comparison)) }
        p { (comparison.caption()) ": " (comparison.reason()) "." }
        @if let Some(proof) = comparison.proof() { p { b { "What a pass proves" } ": " (proof) "." } }
        @for note in &comparison.notes { p.note { (note) } }
        (table(&[&emission_tables::CHANNELS, &["verdict"]], channels))
        h3 { "Worst comparisons" }
        (worst_rows(comparison, judgement))
        @if let Some(chain) = &judgement.chain {
            h3 { "Worst comparisons of the veto chain " (badge(chain.verdict())) }
            (worst_rows(comparison, &chain.judgement))
        }
        .pair { @for plot in Plot::all(comparison) { (image(images, &names::plot(comparison, plot))) } }
        .pair {
            @if let Some(figure) = pulls::figure(judgement) { div { h3 { "Pulls" } (figure) (sums(judgement)) } }
            div {
                h3 { "Parameters" }
                dl {
                    @for (key, value) in comparison.parameters().into_iter().chain(counts) {
                        dt { (key) } dd { (parameter_text(&value)) }
                    }
                }
            }
        }
        @if let Some(command) = &comparison.command { h3 { "To reproduce" } pre { (command) } }
    }
}

fn sums(judgement: &Judgement) -> Markup {
    let sums = judgement.chi_squares.iter();
    let sums =
        sums.map(|sum| cells([rounded(sum.q, 6), short(sum.chi_square), sum.bins.to_string()]));
    let pools = judgement.pools.iter();
    let pools = pools.map(|pool| {
        cells([pool.name.into(), percent(pool.bias), percent(pool.error), short(pool.pull())])
    });
    html! {
        (table(&[&["pooled decades", "bias", "σ", "pull"]], pools))
        (table(&[&["Q/GeV", "χ²", "bins"]], sums))
    }
}

fn worst_rows(
    Comparison { candidate, reference, .. }: &Comparison,
    judgement: &Judgement,
) -> Markup {
    let header = ["where", candidate, reference, "deviation", "σ", "pull", "verdict"];
    table(&[&header], judgement.worst_first().into_iter().take(WORST_ROWS).map(worst_row))
}

fn worst_row(judged: &Judged) -> Markup {
    let row = &judged.row;
    let remark = match judged {
        Judged { offence: Some(Offence::Pull), .. } => " outside its error",
        Judged { offence: Some(Offence::SharedBias), .. } => " part of a shared bias",
        Judged { doubted: true, .. } => " an unlikely pull",
        _ if !row.is_trusted() && !row.is_zero() => " too few entries",
        Judged { required: false, verdict: Verdict::Undecided, .. } => " not required",
        _ => "",
    };
    let figures = [
        row.place(),
        rounded(row.candidate.value, 6),
        rounded(row.reference.value, 6),
        row.share(row.deviation()),
        row.share(row.deviation_error()),
        if row.candidate.error > 0.0 { short(row.pull()) } else { "-".into() },
    ];
    html! { (cells(figures)) td { (badge(judged.verdict)) (remark) } }
}

fn comparison_badge(comparison: &Comparison) -> Markup {
    let remark = if comparison.must_fail { " (a control: must fail)" } else { "" };
    html! { span class=(comparison.verdict()) { (comparison.judgement.verdict()) (remark) } }
}

fn badge(verdict: Verdict) -> Markup {
    html! { span class=(verdict) { (verdict) } }
}

fn cells(texts: impl IntoIterator<Item = String>) -> Markup {
    html! { @for text in texts { td { (text) } } }
}

/// The header comes in parts. There is no table without rows.
fn table(header: &[&[&str]], rows: impl ExactSizeIterator<Item = Markup>) -> Markup {
    html! {
        @if rows.len() > 0 {
            .scroll { table { tr { @for name in header.concat() { th { (name) } } } @for row in rows { tr { (row) } } } }
        }
    }
}

fn image(images: &[File], name: &str) -> Markup {
    let found = images.iter().filter(|file| file.0 == name);
    html! { @for (_, png) in found { img alt=(name) src={ "data:image/png;base64," (BASE64_STANDARD.encode(png)) }; } }
}
