//! The tables of reference-data/, built in.

use super::{Entry, TableCheck};
use crate::Error;
use apcheb::Solver;
use formats::{Conventions, Place, Results, Row};
use model::{Bins, Evolution, Model, Monitor, Observable, Order, Problem, Start};
use rayon::prelude::*;
use std::f64::consts::SQRT_2;

const ACCURACY: f64 = 1e-6;
/// For points up to x = 0.7; and for those above, and for bins, where the tables are less precise.
const TOLERANCES: (f64, f64) = (1e-5, 1e-4);
/// A flavour or a difference below this share of the gluon is measured against that share.
const FLOOR: f64 = 1e-3;

#[derive(Clone, Copy, PartialEq)]
enum SetUp {
    Standard(Evolution),
    Impact(f64),
    LesHouches { order: Order, variable: bool },
}

struct Table {
    name: &'static str,
    set_up: SetUp,
    files: &'static [&'static str],
}

macro_rules! table {
    ($name:literal, $set_up:expr, $($kind:literal),+) => {
        Table {
            name: $name,
            set_up: $set_up,
            files: &[$(include_str!(concat!("../../../../reference-data/", $name, "-", $kind, ".csv"))),+],
        }
    };
}

const fn les_houches(order: Order, variable: bool) -> SetUp {
    SetUp::LesHouches { order, variable }
}

static TABLES: [Table; 11] = [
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
];

impl SetUp {
    fn problem(self) -> Result<Problem, model::Error> {
        match self {
            Self::Standard(evolution) => Ok(Problem::standard(evolution)),
            Self::Impact(b) => Problem::standard(Evolution::C).with_impact(b),
            Self::LesHouches { order, variable } => {
                let model = Model::builder(Evolution::A).order(order).alpha_s(0.35, SQRT_2);
                let model =
                    if variable { model.masses(&[SQRT_2, 4.5, 175.0]) } else { model.flavours(4) };
                Problem::new(
                    model.build()?,
                    Start::les_houches(),
                    &[100.0],
                    Bins::logarithmic(1e-7, 7)?,
                )
            }
        }
    }

    /// Whether this set-up tests the part of `model` that `problem` uses.
    fn bears_on(self, problem: &Problem) -> bool {
        let model = problem.model();
        let own = les_houches(model.order(), !model.flavours().masses().is_empty());
        match self {
            Self::Standard(evolution) => {
                evolution == model.evolution() && own == les_houches(Order::Lo, false)
            }
            Self::Impact(_) => problem.impact().is_some(),
            Self::LesHouches { .. } => model.evolution() == Evolution::A && self == own,
        }
    }
}

impl Table {
    fn check(&self, monitor: &Monitor) -> Result<TableCheck, Error> {
        let solution = Solver::new()
            .accuracy(ACCURACY)
            .monitor(monitor.clone())
            .solve(&self.set_up.problem()?)?;
        let mut rows: Vec<Row> = Vec::new();
        for text in self.files {
            let results = Results::parse(self.name, text, &Conventions::default())?;
            rows.extend(results.records().iter().map(|record| record.row()));
        }
        let mut entries = Vec::new();
        for &expected in &rows {
            let Row { q, observable, place, xf, .. } = expected;
            let index = solution.scales().iter().position(|&own| own == q).unwrap_or(usize::MAX);
            let (found, allowed) = match place {
                Place::Point(x) if x <= 0.7 => {
                    (solution.point(index, observable, x)?, TOLERANCES.0)
                }
                Place::Point(x) => (solution.point(index, observable, x)?, TOLERANCES.1),
                Place::Bin(low, high) => {
                    (solution.average(index, observable, low, high)?, TOLERANCES.1)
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

    /// The names of those that bear on any of `problems`.
    pub fn references_for(problems: &[&Problem]) -> Vec<&'static str> {
        let wanted = |table: &&Table| problems.iter().any(|problem| table.set_up.bears_on(problem));
        TABLES.iter().filter(wanted).map(|table| table.name).collect()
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
