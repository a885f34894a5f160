//! The tables of reference-data/, built in.

use super::set_up::{SetUp, distance};
use super::{Entry, TableCheck};
use crate::Error;
use apcheb::Solver;
use formats::{Conventions, Place, Results, Row};
use model::{Evolution, Monitor, Observable, Order, Problem};
use rayon::prelude::*;

/// What the tables allow: for points up to x = 0.7, and for the points above and for bins, where
/// they are less precise.
const TOLERANCES: (f64, f64) = (1e-5, 1e-4);
/// The same for the tables of NNLO and of scale variation.
const FINE_TOLERANCES: (f64, f64) = (1e-6, 1e-6);
/// Chebyshev is asked for this share of the first.
const ACCURACY: f64 = 0.1;
/// A flavour or a difference below this share of the gluon is measured against that share.
const FLOOR: f64 = 1e-3;

struct Table {
    name: &'static str,
    set_up: SetUp,
    tolerances: (f64, f64),
    files: &'static [&'static str],
}

macro_rules! table {
    ($name:literal, $set_up:expr, $($kind:literal),+) => {
        Table {
            name: $name,
            set_up: $set_up,
            tolerances: TOLERANCES,
            files: &[$(include_str!(concat!("../../../../reference-data/", $name, "-", $kind, ".csv"))),+],
        }
    };
    ($name:literal, $tolerances:expr) => {{
        let scenario = include_str!(concat!("../../../../validation/", $name, ".toml"));
        Table { tolerances: $tolerances, ..table!($name, SetUp::Scenario(scenario), "points") }
    }};
}

const fn les_houches(order: Order, variable: bool) -> SetUp {
    SetUp::LesHouches { order, variable }
}

static TABLES: [Table; 24] = [
    table!("a", SetUp::Standard(Evolution::A), "points", "bins"),
    table!("b", SetUp::Standard(Evolution::B), "points", "bins"),
    table!("b-prime", SetUp::Standard(Evolution::BPrime), "points", "bins"),
    table!("c", SetUp::Standard(Evolution::C), "points", "bins"),
    table!("c-prime", SetUp::Standard(Evolution::CPrime), "points", "bins"),
    table!("c-impact-0.1", SetUp::Impact(0.1), "points"),
    table!("c-impact-1", SetUp::Impact(1.0), "points"),
    table!("les-houches-lo-fixed", les_houches(Order::Lo, false), "points"),
    table!("les-houches-lo-variable", les_houches(Order::Lo, true), "points"),
    table!("les-houches-nlo-fixed", les_houches(Order::Nlo, false), "points"),
    table!("les-houches-nlo-variable", les_houches(Order::Nlo, true), "points"),
    table!("les-houches-nlo-variable-mu-r-high", FINE_TOLERANCES),
    table!("les-houches-nnlo-fixed", FINE_TOLERANCES),
    table!("les-houches-nnlo-fixed-mu-r-high", FINE_TOLERANCES),
    table!("les-houches-nnlo-variable", FINE_TOLERANCES),
    table!("les-houches-nnlo-variable-mu-r-low", FINE_TOLERANCES),
    table!("angular-ordered", TOLERANCES),
    table!("angular-ordered-impact", TOLERANCES),
    table!("virtuality-ordered", TOLERANCES),
    table!("pb-fixed-cut", TOLERANCES),
    table!("pb-frozen", TOLERANCES),
    table!("pb-dynamic", TOLERANCES),
    table!("b-prime-nlo", TOLERANCES),
    table!("c-prime-nlo", TOLERANCES),
];

impl Table {
    fn check(&self, monitor: &Monitor) -> Result<TableCheck, Error> {
        let mut rows: Vec<Row> = Vec::new();
        for text in self.files {
            let results = Results::parse(self.name, text, &Conventions::default())?;
            rows.extend(results.records().iter().map(|record| record.row()));
        }
        let lowest = rows.iter().map(|row| row.place.edges().0).fold(0.5, f64::min);
        let solver = Solver::new().accuracy(ACCURACY * self.tolerances.0).covering(lowest);
        let solution = solver.monitor(monitor.clone()).solve(&self.set_up.problem()?)?;
        let mut entries = Vec::new();
        for &expected in &rows {
            let Row { q, observable, place, xf, .. } = expected;
            let index = solution.scales().iter().position(|&own| own == q).unwrap_or(usize::MAX);
            let (found, allowed) = match place {
                Place::Point(x) if x <= 0.7 => {
                    (solution.point(index, observable, x)?, self.tolerances.0)
                }
                Place::Point(x) => (solution.point(index, observable, x)?, self.tolerances.1),
                Place::Bin(low, high) => {
                    (solution.average(index, observable, low, high)?, self.tolerances.1)
                }
            };
            let gluon = rows
                .iter()
                .find(|row| (row.q, row.place, row.observable) == (q, place, Observable::GLUON));
            let scale = xf.abs().max(gluon.map_or(0.0, |gluon| FLOOR * gluon.xf.abs()));
            entries.push(Entry { expected, found: found.value, scale, allowed });
        }
        let check = TableCheck { name: format!("table {}", self.name), command: None, entries };
        Ok(check.command(["tables", self.name]))
    }
}

impl TableCheck {
    /// The names of the built-in tables, which come from solvers outside the project.
    pub fn reference_names() -> Vec<&'static str> {
        TABLES.iter().map(|table| table.name).collect()
    }

    /// The names of those that bear on any of `problems`: the tables of the most similar model,
    /// and for a problem with an impact parameter also the most similar of those that have one.
    pub fn references_for(problems: &[&Problem]) -> Vec<&'static str> {
        let set_up = |table: &Table| Some((table.name, table.set_up.problem().ok()?));
        let tables: Vec<_> = TABLES.iter().filter_map(set_up).collect();
        let bears_on = |table: &Problem, problem: &Problem| {
            let far = |table: &Problem| distance(table.model(), problem.model());
            let has_impact = table.impact().is_some();
            let rivals = tables.iter().filter(|(_, rival)| rival.impact().is_some() == has_impact);
            (!has_impact || problem.impact().is_some())
                && rivals.map(|(_, rival)| far(rival)).min() == Some(far(table))
        };
        let wanted =
            tables.iter().filter(|(_, table)| problems.iter().any(|one| bears_on(table, one)));
        wanted.map(|(name, _)| *name).collect()
    }

    /// Solves the set-up of each named table, and compares.
    pub fn references(names: &[&str]) -> Result<Vec<Self>, Error> {
        names.par_iter().map(|name| Self::reference(name, &Monitor::default())).collect()
    }

    /// The same for one table, with a monitor that follows the solve and can stop it.
    pub fn reference(name: &str, monitor: &Monitor) -> Result<Self, Error> {
        let table = TABLES.iter().find(|table| table.name == name);
        table.ok_or_else(|| Error::UnknownTable(name.into()))?.check(monitor)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_table_bears_on_its_own_set_up() -> Result<(), Error> {
        for table in &TABLES {
            let names = TableCheck::references_for(&[&table.set_up.problem()?]);
            assert!(names.contains(&table.name) && names.len() <= 3, "{}: {names:?}", table.name);
        }
        let names = |evolution| TableCheck::references_for(&[&Problem::standard(evolution)]);
        assert_eq!(
            [names(Evolution::A), names(Evolution::C)],
            [vec!["a", "les-houches-lo-fixed"], vec!["c"]]
        );
        Ok(())
    }
}
