//! The files and the terminal table of one run.

mod ancestors_plot;
mod diagnosis;
mod emissions_csv;
mod emissions_plot;
mod flavours_plot;
mod html;
mod junit;
mod legend;
mod names;
mod overview;
mod proof;
mod pulls;
mod quantity;
mod ratio_plot;
mod rows_csv;
mod slide;
mod strip;
mod summary;
mod table;
mod terminal;
mod timing;
mod trend;

use crate::{Comparison, Error, TableCheck, Verdict};
use formats::shower::Splitting;
use formats::{AtomicFile, Night};
use model::Observable;
use quantity::Quantity;
use rayon::prelude::*;
use std::io::Write;
use std::path::Path;
use table::Table;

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
        let taken: Vec<&str> = self.comparisons.iter().map(Comparison::name).collect();
        comparison.name = names::unique(&comparison.name, &taken);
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

    /// The comparisons, in the order in which they were added.
    pub fn comparisons(&self) -> &[Comparison] {
        &self.comparisons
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

    /// A table for each quantity that was compared, and one for the stored values.
    fn overview(&self) -> Vec<Table> {
        let mut tables = Vec::new();
        for quantity in Quantity::ALL {
            let own =
                self.comparisons.iter().filter(|one| Quantity::of(&one.judgement) == quantity);
            tables.push(quantity.table(&Vec::from_iter(own)));
        }
        tables.push(overview::stored_values(&self.tables));
        tables.retain(|table| !table.lines.is_empty());
        tables
    }

    fn proofs(&self) -> Vec<proof::Statement> {
        proof::statements(&self.comparisons, |judgement| Quantity::of(judgement).proof(judgement))
    }

    /// A short report for the terminal. It begins with the failures, and ends in the verdict.
    pub fn table(&self) -> String {
        terminal::text(self)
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

    /// Whether a report that holds a comparison called `comparison` may write a file called `file`.
    pub fn may_write(comparison: &str, file: &str) -> bool {
        names::may_write(comparison, file)
    }

    /// The names and contents of the files that [`write`](Self::write) writes.
    pub fn files(&self) -> Result<Vec<(String, Vec<u8>)>, Error> {
        let mut plots = Vec::new();
        for one in &self.comparisons {
            plots.extend(
                Quantity::of(&one.judgement).plots(one).into_iter().map(|plot| (one, plot)),
            );
        }
        let mut files: Vec<File> = (plots.into_par_iter())
            .map(|(one, plot)| Ok((names::plot(one, plot), plot.draw(one)?)))
            .collect::<Result<_, Error>>()?;
        if !self.history.is_empty() {
            files.push((names::TREND.into(), trend::draw(&self.history)?));
        }
        let page = html::page(self, &files);
        for Comparison { name, judgement, .. } in &self.comparisons {
            let quantity = Quantity::of(judgement);
            files.push((format!("{name}.csv"), quantity.csv(judgement)?));
            if let Some(chain) = &judgement.chain {
                files.push((names::chain(name), quantity.csv(&chain.judgement)?));
            }
        }
        if let Some(text) = timing::csv(self) {
            files.push((names::TIMING.into(), text.into()));
        }
        files.push((names::JUNIT.into(), junit::write(self)?.into()));
        files.push((names::SUMMARY.into(), summary::write(self).into()));
        files.push((names::PAGE.into(), page.into()));
        Ok(files)
    }
}

/// A picture of one comparison.
#[derive(Debug, Clone, Copy)]
enum Plot {
    Distribution(Observable),
    Flavours,
    Ancestors(Observable),
    Emissions(Splitting),
}

impl Plot {
    fn draw(self, comparison: &Comparison) -> Result<Vec<u8>, Error> {
        match self {
            Self::Distribution(observable) => ratio_plot::draw(comparison, observable),
            Self::Flavours => flavours_plot::draw(comparison),
            Self::Ancestors(partons) => ancestors_plot::draw(comparison, partons),
            Self::Emissions(splitting) => emissions_plot::draw(comparison, splitting),
        }
    }
}

/// Each item once, in the order of their first appearance.
fn distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut found = Vec::new();
    for item in items {
        if !found.contains(&item) {
            found.push(item);
        }
    }
    found
}
