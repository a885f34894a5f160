//! index.html: one page that needs no other file and no script. `maud` escapes every text in it.

use super::diagnosis::{self, Diagnosis};
use super::quantity::Quantity;
use super::table::Table;
use super::{File, Report, names, overview, pulls};
use crate::comparison::parameter_text;
use crate::numbers::{percent, rounded, short};
use crate::plot::notation::{Style, typeset};
use crate::verdict::{FailureKind, Judged};
use crate::{Comparison, Judgement, Verdict};
use base64::prelude::{BASE64_STANDARD, Engine};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use std::cmp::Reverse;

const WORST_ROWS: usize = 6;

pub(super) fn page(report: &Report, images: &[File]) -> String {
    let (verdict, title) = (report.verdict(), &report.title);
    // What needs attention comes first.
    let mut comparisons: Vec<&Comparison> = report.comparisons.iter().collect();
    comparisons.sort_by_key(|comparison| Reverse(comparison.verdict()));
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
                @for verdict in [Verdict::Fail, Verdict::Undecided] {
                    @for one in diagnosis::of(report, verdict) { (diagnosis_box(&one)) }
                }
                @for table in report.overview() { (verdicts(&table)) }
                @for (heading, sentences) in report.proofs() {
                    h3 { (heading) }
                    ul { @for sentence in sentences { li { (formulas(&sentence)) } } }
                }
                @for comparison in comparisons { (section(comparison, images)) }
                @if !report.history.is_empty() { h2 { "History" } (image(images, names::TREND)) }
            }
        }
    };
    page.into_string() + "\n"
}

/// Its notes may hold keys and values to be pasted, so they are not typeset.
fn diagnosis_box(Diagnosis { name, verdict, cause, remarks }: &Diagnosis) -> Markup {
    html! {
        section class={ "diagnosis is-" (verdict) } {
            p { (badge(*verdict)) " " b { (name) } }
            @if let Some(cause) = cause { p.cause { (cause) } }
            ul { @for remark in remarks { li.note { (remark) } } }
        }
    }
}

fn verdicts(table: &Table) -> Markup {
    let mut lines = Vec::from_iter(&table.lines);
    lines.sort_by_key(|line| Reverse(line.verdict));
    let has_commands = lines.iter().any(|line| line.command.is_some());
    html! { .scroll { table {
        @if table.has_headings() {
            tr.groups {
                th {}
                @for (heading, columns) in table.groups() {
                    th.group[!heading.is_empty()] colspan=(columns.len()) { (heading) }
                }
            }
        }
        tr {
            th.words { (table.subject) }
            @for column in &table.columns { th { (column.name) } }
            th.words { "verdict" }
            @if has_commands { th.words { "to reproduce" } }
        }
        @for line in lines {
            tr {
                td.words {
                    @if line.has_section { a href={ "#" (line.name) } { (line.name) } }
                    @else { (formulas(&line.name)) }
                }
                @for figure in &line.figures { td { (figure) } }
                td.words { span class=(line.verdict) { (line.outcome) } }
                @if let Some(command) = &line.command { td.words { code { (command) } } }
            }
        }
    } } }
}

fn section(comparison: &Comparison, images: &[File]) -> Markup {
    let Comparison { name, judgement, .. } = comparison;
    let quantity = Quantity::of(judgement);
    let layout = if quantity == Quantity::Distributions { "pair" } else { "slides" };
    html! {
        h2 id=(name) { (name) " " span class=(comparison.verdict()) { (overview::outcome(comparison)) } }
        p { (formulas(&comparison.caption())) "." }
        // The others have their reason and notes at the top of the page.
        @if comparison.verdict() == Verdict::Pass {
            @if comparison.must_fail { p.note { (comparison.reason()) } }
            @for note in &comparison.notes { p.note { (note) } }
        }
        h3 { "Worst comparisons" }
        (worst_rows(comparison, judgement))
        @if let Some(chain) = &judgement.chain {
            h3 { "Worst comparisons of the veto chain " (badge(chain.verdict())) }
            (worst_rows(comparison, &chain.judgement))
        }
        div class=(layout) {
            @for plot in quantity.plots(comparison) { (image(images, &names::plot(comparison, plot))) }
        }
        .pair {
            @if let Some(figure) = pulls::figure(judgement) { div { h3 { "Pulls" } (figure) (sums(judgement)) } }
            div { h3 { "Parameters" } (parameters(comparison)) }
        }
        @if let Some(command) = &comparison.command { h3 { "To reproduce" } pre { (command) } }
    }
}

fn parameters(comparison: &Comparison) -> Markup {
    html! { dl {
        @for (key, value) in comparison.parameters() { dt { (key) } dd { (parameter_text(&value)) } }
        @if let Some(seed) = comparison.seed { dt { "seed" } dd { (seed) } }
        @if let Some(events) = comparison.judgement.events { dt { "events" } dd { (events) } }
    } }
}

fn sums(judgement: &Judgement) -> Markup {
    html! {
        @if !judgement.pools.is_empty() {
            table {
                tr { th.words { "pooled decades" } th { "bias" } th { "σ" } th { "pull" } }
                @for pool in &judgement.pools {
                    tr { td.words { (pool.name) } (cells([percent(pool.bias), percent(pool.error), short(pool.pull())])) }
                }
            }
        }
        @if !judgement.chi_squares.is_empty() {
            table {
                tr { th { "Q / GeV" } th { "χ²" } th { "bins" } }
                @for sum in &judgement.chi_squares {
                    tr { (cells([rounded(sum.q, 6), short(sum.chi_square), sum.bins.to_string()])) }
                }
            }
        }
    }
}

fn worst_rows(comparison: &Comparison, judgement: &Judgement) -> Markup {
    html! { .scroll { table {
        tr {
            th.words { "where" }
            @for (role, side) in ["observed", "expected"].into_iter().zip(comparison.sides()) {
                th { (role) @if side != role { br; small { (side) } } }
            }
            th { "deviation" } th { "σ" } th { "pull" } th.words { "verdict" }
        }
        @for judged in judgement.worst_first().into_iter().take(WORST_ROWS) { (worst_row(judged, judgement)) }
    } } }
}

fn worst_row(judged: &Judged, judgement: &Judgement) -> Markup {
    let row = &judged.row;
    let remark = match judged {
        Judged { failure: Some(FailureKind::Pull), .. } => " outside its error",
        Judged { failure: Some(FailureKind::SharedBias), .. } => " part of a shared bias",
        Judged { doubted: true, .. } => " an unlikely pull",
        _ if !row.is_trusted() && !row.is_zero() => " too few entries",
        Judged { required: false, verdict: Verdict::Undecided, .. } => " optional",
        _ => "",
    };
    let figures = [
        rounded(row.candidate.value, 6),
        rounded(row.reference.value, 6),
        row.share(row.deviation()),
        judgement.share(row.deviation_error()),
        if row.candidate.error > 0.0 { short(row.pull()) } else { "-".into() },
    ];
    html! { tr {
        td.words { (formulas(&row.place())) }
        (cells(figures))
        td.words { (badge(judged.verdict)) (remark) }
    } }
}

fn formulas(text: &str) -> Markup {
    html! {
        @for (style, piece) in typeset(text) {
            @match style {
                Style::Plain => { (piece) }
                Style::Subscript => { sub { (piece) } }
                Style::Superscript => { sup { (piece) } }
                Style::Barred => { (piece) "\u{304}" }
            }
        }
    }
}

fn badge(verdict: Verdict) -> Markup {
    html! { span class=(verdict) { (verdict) } }
}

fn cells(texts: impl IntoIterator<Item = String>) -> Markup {
    html! { @for text in texts { td { (text) } } }
}

fn image(images: &[File], name: &str) -> Markup {
    html! {
        @if let Some((_, png)) = images.iter().find(|file| file.0 == name) {
            img alt=(name) src={ "data:image/png;base64," (BASE64_STANDARD.encode(png)) };
        }
    }
}
