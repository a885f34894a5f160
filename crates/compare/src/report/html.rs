//! index.html: one page that needs no other file and no script.

use super::{File, OVERVIEW, Plot, Report, names, overview, pulls};
use crate::comparison::parameter_text;
use crate::numbers::{rounded, short};
use crate::verdict::{Judged, Offence};
use crate::{Comparison, TableCheck, Verdict};
use base64::prelude::{BASE64_STANDARD, Engine};
use std::cmp::Reverse;

const WORST_ROWS: usize = 6;

pub(super) fn page(report: &Report, images: &[File]) -> String {
    let (verdict, title) = (report.verdict(), escape(&report.title));
    let mut page = format!(
        r#"<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{verdict}: {title}</title>
<style>
{}</style></head><body>
<header class="{verdict}"><h1>Verdict: {verdict}</h1><p>{title}: {}. qcdevol {}.</p></header>
"#,
        include_str!("style.css"),
        report.score(),
        env!("CARGO_PKG_VERSION"),
    );
    // What needs attention comes first.
    let mut comparisons: Vec<&Comparison> = report.comparisons.iter().collect();
    comparisons.sort_by_key(|comparison| Reverse(comparison.verdict()));
    page += &troubles(report, &comparisons);
    page += &scenarios(&comparisons);
    page += &tables(&report.tables);
    for comparison in comparisons {
        page += &section(comparison, images);
    }
    if !report.history.is_empty() {
        page += &format!("<h2>History</h2>\n{}", image(images, names::TREND));
    }
    page + "</body></html>\n"
}

fn troubles(report: &Report, comparisons: &[&Comparison]) -> String {
    let not_run =
        report.not_run.iter().map(|(name, verdict, cause)| (*verdict, name, cause.clone()));
    let tables = report.tables.iter().map(|one| (one.verdict(), &one.name, one.reason()));
    let compared = comparisons.iter().map(|one| (one.verdict(), &one.name, one.reason()));
    let troubles = not_run.chain(tables).chain(compared).filter(|item| item.0 != Verdict::Pass);
    let line = |(verdict, name, reason): (Verdict, &String, String)| {
        format!("<p>{} <b>{}</b>: {}</p>\n", badge(verdict), escape(name), escape(&reason))
    };
    troubles.map(line).collect()
}

fn scenarios(comparisons: &[&Comparison]) -> String {
    let row = |comparison: &&Comparison| {
        let mut cells = overview(comparison).map(|cell| escape(&cell)).to_vec();
        cells[0] = format!(r##"<a href="#{0}">{0}</a>"##, cells[0]);
        cells.push(comparison_badge(comparison));
        cells
    };
    table(&[&OVERVIEW[..], &["verdict"]].concat(), comparisons.iter().map(row).collect())
}

fn tables(checks: &[TableCheck]) -> String {
    let row = |check: &TableCheck| {
        let mut cells = check.overview().map(|cell| escape(&cell)).to_vec();
        let command = escape(check.command.as_deref().unwrap_or_default());
        cells.extend([badge(check.verdict()), format!("<code>{command}</code>")]);
        cells
    };
    let header = [&TableCheck::OVERVIEW[..], &["verdict", "to reproduce"]].concat();
    table(&header, checks.iter().map(row).collect())
}

fn section(comparison: &Comparison, images: &[File]) -> String {
    let (name, judgement) = (escape(&comparison.name), &comparison.judgement);
    let mut html = format!("<h2 id=\"{name}\">{name} {}</h2>\n", comparison_badge(comparison));
    html +=
        &format!("<p>{}: {}.</p>\n", escape(&comparison.caption()), escape(&comparison.reason()));
    if let Some(proof) = comparison.proof() {
        html += &format!("<p><b>What a pass proves</b>: {}.</p>\n", escape(&proof));
    }
    for note in &comparison.notes {
        html += &format!("<p class=\"note\">{}</p>\n", escape(note));
    }

    let header =
        ["where", &comparison.candidate, &comparison.reference, "r−1", "σ", "pull", "verdict"];
    let worst = judgement.worst_first().into_iter().take(WORST_ROWS).map(worst_row).collect();
    html += &format!("<h3>Worst comparisons</h3>\n{}<div class=\"pair\">\n", table(&header, worst));
    for plot in Plot::all(comparison) {
        html += &image(images, &names::plot(comparison, plot));
    }
    html += "</div>\n<div class=\"pair\">";

    let figure = pulls::figure(judgement);
    if !figure.is_empty() {
        let sums = judgement
            .chi_squares
            .iter()
            .map(|sum| vec![rounded(sum.q, 6), short(sum.chi_square), sum.bins.to_string()]);
        let sums = table(&["Q/GeV", "χ²", "bins"], sums.collect());
        html += &format!("<div><h3>Pulls</h3>\n{figure}\n{sums}</div>");
    }
    html +=
        &format!("<div><h3>Parameters</h3>\n<dl>\n{}</dl></div></div>\n", parameters(comparison));
    if let Some(command) = &comparison.command {
        html += &format!("<h3>To reproduce</h3>\n<pre>{}</pre>\n", escape(command));
    }
    html
}

fn worst_row(judged: &Judged) -> Vec<String> {
    let row = &judged.row;
    let remark = match judged {
        Judged { offence: Some(Offence::Pull), .. } => " outside its error",
        Judged { offence: Some(Offence::SharedBias), .. } => " part of a shared bias",
        Judged { doubted: true, .. } => " an unlikely pull",
        _ if !row.is_trusted() && !row.is_zero() => " too few entries",
        Judged { required: false, verdict: Verdict::Undecided, .. } => " not required",
        _ => "",
    };
    vec![
        escape(&row.place()),
        rounded(row.candidate.value, 6),
        rounded(row.reference.value, 6),
        row.share(row.deviation()),
        row.share(row.deviation_error()),
        if row.candidate.error > 0.0 { short(row.pull()) } else { "-".into() },
        badge(judged.verdict) + remark,
    ]
}

fn parameters(comparison: &Comparison) -> String {
    let counts = [("seed", comparison.seed), ("events", comparison.judgement.events)];
    let counts = counts.into_iter().filter_map(|(key, count)| Some((key.into(), count?.into())));
    let entry = |(key, value): (String, serde_json::Value)| {
        let text = parameter_text(&value);
        format!("<dt>{}</dt><dd>{}</dd>\n", escape(&key), escape(&text))
    };
    comparison.parameters().into_iter().chain(counts).map(entry).collect()
}

fn comparison_badge(comparison: &Comparison) -> String {
    let remark = if comparison.must_fail { " (a control: must fail)" } else { "" };
    let (class, own) = (comparison.verdict(), comparison.judgement.verdict());
    format!(r#"<span class="{class}">{own}{remark}</span>"#)
}

fn badge(verdict: Verdict) -> String {
    format!(r#"<span class="{verdict}">{verdict}</span>"#)
}

/// The header is text, and the cells are HTML. There is no table without rows.
fn table(header: &[&str], rows: Vec<Vec<String>>) -> String {
    if rows.is_empty() {
        return String::new();
    }
    let header: String = header.iter().map(|cell| format!("<th>{}</th>", escape(cell))).collect();
    let row = |cells: Vec<String>| format!("<tr><td>{}</td></tr>\n", cells.join("</td><td>"));
    let rows: String = rows.into_iter().map(row).collect();
    format!("<div class=\"scroll\"><table>\n<tr>{header}</tr>\n{rows}</table></div>\n")
}

fn image(images: &[File], name: &str) -> String {
    let embed = |(_, png): &File| {
        let (name, data) = (escape(name), BASE64_STANDARD.encode(png));
        format!("<img alt=\"{name}\" src=\"data:image/png;base64,{data}\">\n")
    };
    images.iter().find(|file| file.0 == name).map(embed).unwrap_or_default()
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
