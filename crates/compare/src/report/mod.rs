//! The files and the terminal table of one run.

mod emission_tables;
mod emissions_plot;
mod flavours_plot;
mod html;
mod junit;
mod legend;
mod names;
mod pulls;
mod ratio_plot;
mod rows_csv;
mod strip;
mod summary;
mod tags_plot;
mod terminal;
mod timing;
mod trend;

use crate::{Comparison, Error, Row, TableCheck, Verdict};
use formats::shower::Splitting;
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

    /// Whether a report that holds a comparison called `comparison` may write a file called `file`.
    pub fn may_write(comparison: &str, file: &str) -> bool {
        names::may_write(comparison, file)
    }

    /// The names and contents of the files that [`write`](Self::write) writes.
    pub fn files(&self) -> Result<Vec<(String, Vec<u8>)>, Error> {
        let plots =
            self.comparisons.iter().flat_map(|one| Plot::all(one).map(move |plot| (one, plot)));
        let mut files: Vec<File> = (plots.collect::<Vec<_>>().into_par_iter())
            .map(|(one, plot)| Ok((names::plot(one, plot), plot.draw(one)?)))
            .collect::<Result<_, Error>>()?;
        if !self.history.is_empty() {
            files.push((names::TREND.into(), trend::draw(&self.history)?));
        }
        let page = html::page(self, &files);
        for Comparison { name, judgement, .. } in &self.comparisons {
            files.push((format!("{name}.csv"), rows_csv::write(judgement)?));
            if let Some(chain) = &judgement.chain {
                files.push((names::chain(name), rows_csv::write(&chain.judgement)?));
            }
        }
        files.extend(timing::csv(self).map(|text| (names::TIMING.into(), text.into())));
        files.push((names::JUNIT.into(), junit::write(self)?.into()));
        files.push((names::SUMMARY.into(), summary::write(self).into()));
        files.push((names::PAGE.into(), page.into()));
        Ok(files)
    }
}

/// A picture of one comparison.
#[derive(Debug, Clone, Copy)]
enum Plot {
    Of(Observable),
    Flavours,
    Emissions(Splitting),
}

impl Plot {
    fn all(comparison: &Comparison) -> impl Iterator<Item = Self> {
        let mut plots = Vec::from_iter(comparison.observables().into_iter().map(Self::Of));
        if comparison.judgement.rows().any(|(row, _)| row.is_flavour()) {
            plots.push(Self::Flavours);
        }
        let totals = comparison.judgement.rows().filter(|(row, _)| !row.optional);
        plots.extend(totals.filter_map(|(row, _)| Some(Self::Emissions(row.emissions?.splitting))));
        plots.into_iter()
    }

    fn draw(self, comparison: &Comparison) -> Result<Vec<u8>, Error> {
        match self {
            Self::Of(parton) if comparison.judgement.is_tagged() => {
                tags_plot::draw(comparison, parton)
            }
            Self::Of(observable) => ratio_plot::draw(comparison, observable),
            Self::Flavours => flavours_plot::draw(comparison),
            Self::Emissions(splitting) => emissions_plot::draw(comparison, splitting),
        }
    }
}

/// What the terminal and the page say of each comparison, under [`overview_header`].
fn overview(Comparison { name, judgement, .. }: &Comparison) -> [String; 8] {
    let passed = |counted: fn(&Row) -> bool| {
        let rows = judgement.rows().filter(|(row, _)| !row.optional && counted(row));
        let passed = rows.clone().filter(|(_, verdict)| *verdict == Verdict::Pass).count();
        match rows.count() {
            0 => "-".into(),
            all => format!("{passed}/{all}"),
        }
    };
    let share = |share: Option<f64>| share.map_or("-".into(), |share| judgement.share(share));
    [
        name.clone(),
        judgement.events.map_or("-".into(), |events| crate::numbers::short(events as f64)),
        passed(|row| row.region.is_decade() && !row.is_flavour()),
        passed(|row| !row.region.is_decade()),
        passed(Row::is_flavour),
        share(judgement.largest_deviation()),
        share(judgement.largest_error()),
        judgement.largest_pull().map_or("-".into(), |pull| format!("{pull:+.1}")),
    ]
}

fn overview_header(report: &Report) -> [&'static str; 8] {
    let tagged = report.comparisons.iter().all(|one| one.judgement.is_tagged());
    let (bins, worst) = if tagged { ("all x", "worst diff.") } else { ("bins", "worst r−1") };
    ["scenario", "events", "decades", bins, "flavours", worst, "worst σ", "worst pull"]
}
