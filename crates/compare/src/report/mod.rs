//! The files and the terminal table of one run.

mod html;
mod junit;
mod pulls;
mod ratio_plot;
mod rows_csv;
mod summary;
mod terminal;
mod timing;
mod trend;

use crate::{Comparison, Error, TableCheck, Verdict};
use formats::{AtomicFile, Night};
use model::Observable;
use rayon::prelude::*;
use std::io::Write;
use std::path::Path;

type File = (String, Vec<u8>);

/// The verdicts of one run.
#[derive(Debug, Clone)]
#[must_use]
pub struct Report {
    title: String,
    comparisons: Vec<Comparison>,
    tables: Vec<TableCheck>,
    /// What was not run: its name, what it counts as, and the cause.
    not_run: Vec<(String, Verdict, String)>,
    history: Vec<Night>,
}

impl Report {
    /// A report with nothing in it, which is undecided.
    pub fn new(title: &str) -> Self {
        Self {
            title: title.into(),
            comparisons: Vec::new(),
            tables: Vec::new(),
            not_run: Vec::new(),
            history: Vec::new(),
        }
    }

    /// Adds a comparison. Its name is made fit for files, and numbered if it is taken.
    pub fn with(mut self, mut comparison: Comparison) -> Self {
        let fit = |c: char| if c.is_alphanumeric() || "-_.".contains(c) { c } else { '_' };
        let name: String =
            comparison.name.trim_start_matches(['.', '-']).chars().take(60).map(fit).collect();
        let taken = |name: &str| {
            let others = self.comparisons.iter().map(|other| other.name.as_str());
            others.chain(["", "timing"]).any(|other| other.to_lowercase() == name.to_lowercase())
        };
        comparison.name = name.clone();
        for number in 2.. {
            if !taken(&comparison.name) {
                break;
            }
            comparison.name = format!("{name}_{number}");
        }
        self.comparisons.push(comparison);
        self
    }

    /// Adds a check of Chebyshev against stored values.
    pub fn with_table(mut self, table: TableCheck) -> Self {
        self.tables.push(table);
        self
    }

    /// Adds something that could not be run. It counts as a failure.
    pub fn with_broken(mut self, name: &str, cause: impl ToString) -> Self {
        self.not_run.push((name.into(), Verdict::Fail, cause.to_string()));
        self
    }

    /// Adds something for which no time was left. It counts as undecided.
    pub fn with_unstarted(mut self, name: &str) -> Self {
        self.not_run.push((name.into(), Verdict::Undecided, "not run: the time is spent".into()));
        self
    }

    /// Adds the trend of earlier runs and this one, oldest first.
    pub fn with_history(self, history: Vec<Night>) -> Self {
        Self { history, ..self }
    }

    /// The worst verdict of all that is in the report.
    pub fn verdict(&self) -> Verdict {
        self.verdicts().max().unwrap_or(Verdict::Undecided)
    }

    fn verdicts(&self) -> impl Iterator<Item = Verdict> {
        let compared = self.comparisons.iter().map(Comparison::verdict);
        let not_run = self.not_run.iter().map(|(_, verdict, _)| *verdict);
        compared.chain(self.tables.iter().map(TableCheck::verdict)).chain(not_run)
    }

    /// Such as "5 passed, 1 failed".
    fn score(&self) -> String {
        let words = [
            (Verdict::Pass, "passed"),
            (Verdict::Fail, "failed"),
            (Verdict::Undecided, "undecided"),
        ];
        let counts =
            words.map(|(kind, word)| (self.verdicts().filter(|&v| v == kind).count(), word));
        let present = counts.iter().filter(|(count, _)| *count > 0);
        present.map(|(count, word)| format!("{count} {word}")).collect::<Vec<_>>().join(", ")
    }

    /// A short table for the terminal, ending in the verdict.
    pub fn table(&self) -> String {
        terminal::table(self)
    }

    /// Writes index.html, summary.json, junit.xml, and each comparison's CSV and plots.
    ///
    /// No file is replaced until all are written, so a full disk leaves an earlier report whole.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let mut pending = Vec::new();
        for (name, bytes) in self.files()? {
            let path = folder.as_ref().join(name);
            let mut file = AtomicFile::create(&path)?;
            let written = file.write_all(&bytes).and_then(|()| file.flush());
            written.map_err(|cause| formats::Error::Write { path, cause })?;
            pending.push(file);
        }
        Ok(pending.into_iter().try_for_each(AtomicFile::commit)?)
    }

    fn files(&self) -> Result<Vec<File>, Error> {
        let plots: Vec<_> = (self.comparisons.iter())
            .flat_map(|one| one.observables().into_iter().map(move |shown| (one, shown)))
            .collect();
        let mut files: Vec<File> = (plots.into_par_iter())
            .map(|(one, shown)| Ok((plot_name(one, shown), ratio_plot::draw(one, shown)?)))
            .collect::<Result<_, Error>>()?;
        if !self.history.is_empty() {
            files.push((trend::FILE.into(), trend::draw(&self.history)?));
        }
        let page = html::page(self, &files);
        for comparison in &self.comparisons {
            files.push((format!("{}.csv", comparison.name), rows_csv::write(comparison)?));
        }
        files.extend(timing::csv(self).map(|text| (timing::FILE.into(), text.into())));
        files.push(("junit.xml".into(), junit::write(self)?.into()));
        files.push(("summary.json".into(), summary::write(self).into()));
        files.push(("index.html".into(), page.into()));
        Ok(files)
    }
}

fn plot_name(comparison: &Comparison, observable: Observable) -> String {
    match observable {
        Observable::GLUON => format!("{}-gluon.png", comparison.name),
        _ => format!("{}-{observable}.png", comparison.name),
    }
}

/// What the terminal and the page say of each comparison, under [`OVERVIEW`].
fn overview(comparison: &Comparison) -> [String; 7] {
    use crate::numbers::{percent, short};
    let judgement = &comparison.judgement;
    let passed = |decades: bool| {
        let rows = judgement.rows.iter().filter(|judged| !judged.row.optional);
        let rows = rows.filter(|judged| judged.row.region.is_decade() == decades);
        let passed = rows.clone().filter(|judged| judged.verdict == Verdict::Pass).count();
        match rows.count() {
            0 => "-".into(),
            all => format!("{passed}/{all}"),
        }
    };
    [
        comparison.name.clone(),
        comparison.events.map_or("-".into(), |events| short(events as f64)),
        passed(true),
        passed(false),
        judgement.largest_deviation().map_or("-".into(), percent),
        judgement.largest_error().map_or("-".into(), percent),
        judgement.largest_pull().map_or("-".into(), |pull| format!("{pull:+.1}")),
    ]
}

const OVERVIEW: [&str; 7] =
    ["scenario", "events", "decades", "bins", "worst r−1", "worst σ", "worst pull"];
