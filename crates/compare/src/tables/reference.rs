//! Chebyshev against the built-in tables.

use super::allowance::Allowance;
use super::list::{TABLES, Table};
use super::set_up::distance;
use super::{TableCheck, TableValue};
use crate::Error;
use apcheb::Solver;
use formats::{Conventions, Place, Results, Row};
use model::{MatchedAt, Monitor, Problem};
use rayon::prelude::*;

impl Table {
    fn check(&self, monitor: &Monitor) -> Result<TableCheck, Error> {
        let mut rows: Vec<Row> = Vec::new();
        for text in self.files {
            let results = Results::parse(self.name, text, &Conventions::default())?;
            rows.extend(results.records().iter().map(|record| record.row()));
        }
        let lowest = rows.iter().map(|row| row.place.edges().0).fold(0.5, f64::min);
        let solver = Solver::new().accuracy(self.allowance.accuracy()).covering(lowest);
        let solution = solver.monitor(monitor.clone()).solve(&self.set_up.problem()?)?;
        let mut values = Vec::new();
        for &expected in &rows {
            let Row { q, observable, place, .. } = expected;
            let index = solution.scales().iter().position(|&own| own == q).unwrap_or(usize::MAX);
            let found = match place {
                Place::Point(x) => solution.point(index, observable, x)?,
                Place::Bin(low, high) => solution.average(index, observable, low, high)?,
            };
            let (scale, allowed) = self.allowance.of(&expected, &rows);
            values.push(TableValue { expected, found: found.value, scale, allowed });
        }
        let check = TableCheck { name: format!("table {}", self.name), command: None, values };
        Ok(check.command(["tables", self.name]))
    }

    /// Its problem, unless a more precise table tests the same parts of `model`.
    fn problem_of_its_own(&self) -> Option<Problem> {
        let problem = self.set_up.problem().ok()?;
        let is_only_published = problem.model().matched_at() == MatchedAt::MuF;
        if self.allowance != Allowance::Printed || is_only_published { Some(problem) } else { None }
    }
}

impl TableCheck {
    /// Names that are still taken, each with the table that it stands for.
    #[doc(hidden)]
    pub const FORMER_NAMES: [(&str, &str); 2] = [
        ("les-houches-nlo-variable-mu-r-high", "published-nlo-variable-mu-r-high"),
        ("les-houches-nnlo-variable-mu-r-low", "published-nnlo-variable-mu-r-low"),
    ];

    /// The names of the built-in tables, which come from solvers outside the project.
    pub fn reference_names() -> Vec<&'static str> {
        TABLES.iter().map(|table| table.name).collect()
    }

    /// The names of those that bear on any of `problems`: the tables of the most similar model,
    /// and for a problem with an impact parameter also the most similar of those that have one.
    pub fn references_for(problems: &[&Problem]) -> Vec<&'static str> {
        let set_up = |table: &Table| Some((table.name, table.problem_of_its_own()?));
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
        let former = Self::FORMER_NAMES.iter().find(|names| names.0 == name);
        let name = former.map_or(name, |names| names.1);
        let table = TABLES.iter().find(|table| table.name == name);
        table.ok_or_else(|| Error::UnknownTable(name.into()))?.check(monitor)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict;
    use crate::tables::set_up::SetUp;
    use model::Evolution;

    #[test]
    fn each_table_bears_on_its_own_set_up() -> Result<(), Error> {
        for table in TABLES {
            let Some(problem) = table.problem_of_its_own() else { continue };
            let names = TableCheck::references_for(&[&problem]);
            assert!(names.contains(&table.name) && names.len() <= 3, "{}: {names:?}", table.name);
        }
        let names = |evolution| TableCheck::references_for(&[&Problem::standard(evolution)]);
        assert_eq!(
            [names(Evolution::A), names(Evolution::C)],
            [vec!["a", "les-houches-lo-fixed"], vec!["c"]]
        );
        Ok(())
    }

    #[test]
    fn all_published_tables_are_met() -> Result<(), Error> {
        let mut names = TableCheck::reference_names();
        names.retain(|name| name.starts_with("published-"));
        assert_eq!(names.len(), 15);
        names.extend(TableCheck::FORMER_NAMES.map(|names| names.0));
        for table in TableCheck::references(&names)? {
            assert_eq!(table.verdict(), Verdict::Pass, "{}: {}", table.name, table.reason());
        }
        Ok(())
    }

    #[test]
    fn the_other_matching_misses_the_published_table() -> Result<(), Error> {
        let table = Table {
            name: "",
            set_up: SetUp::Scenario(include_str!(
                "../../../../validation/hoppet-nnlo-variable-mu-r-low.toml"
            )),
            allowance: Allowance::Printed,
            files: &[include_str!(
                "../../../../reference-data/published/nnlo-variable-mu-r-low.csv"
            )],
        };
        assert_eq!(table.check(&Monitor::default())?.verdict(), Verdict::Fail);
        Ok(())
    }
}
