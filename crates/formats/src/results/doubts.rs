//! Columns whose name has two meanings, of which only their numbers can rule one out.

use super::Record;
use super::role::{Role, is_sigma};
use crate::Error;
use crate::names::plain;
use crate::table::Cells;
use model::{Observable, Parton};

/// A column named sigma that lies below this share of the value before it may be that value's error.
const SMALL_SIGMA: f64 = 0.05;

/// A top quark below this may be a program's floor, and so the same at every x.
const SMALL_TOP: f64 = 1e-3;

/// The doubtful columns, each with the refusal that stands unless its numbers are a parton's.
#[derive(Default)]
pub(super) struct Doubts {
    sigma: Option<(usize, Error)>,
    /// How many more of the sigmas are small than large.
    small_sigmas: i64,
    top: Option<Error>,
}

impl Doubts {
    pub(super) fn take_header(&mut self, cells: &Cells, roles: &[Role]) {
        let names = cells.names();
        let sigma = names.iter().position(|name| is_sigma(name) && name != "Σ");
        let follows_a_value =
            |&at: &usize| at > 0 && [at - 1, at].iter().all(|&at| roles[at].observable().is_some());
        let cause = "the column sigma is ambiguous; name it singlet, or error";
        self.sigma = sigma.filter(follows_a_value).map(|at| (at, cells.invalid_header(cause)));

        let column_of =
            |parton: Parton| roles.iter().position(|role| role.observable() == Some(parton.into()));
        let is_bare_t = column_of(Parton::T).is_some_and(|at| plain(&names[at]) == "t");
        if is_bare_t && column_of(Parton::TBAR).is_none() {
            self.top = Some(cells.invalid_header(
                "the column t is ambiguous: it may be the top quark, or an evolution variable such \
                 as ln Q, since it does not vary with x. Name it top; or name it - to skip it, and \
                 give the scale as q or q2",
            ));
        }
    }

    /// Takes the `value` of the column `index`, which follows the value `previous`.
    pub(super) fn take_value(&mut self, index: usize, value: f64, previous: f64) {
        if self.sigma.as_ref().is_some_and(|sigma| sigma.0 == index) && value != 0.0 {
            self.small_sigmas += if value.abs() < SMALL_SIGMA * previous.abs() { 1 } else { -1 };
        }
    }

    pub(super) fn settle(self, records: &[Record]) -> Result<(), Error> {
        match (self.sigma, self.top) {
            (Some((_, refusal)), _) if self.small_sigmas > 0 => Err(refusal),
            (_, Some(refusal)) if top_ignores_x(records) => Err(refusal),
            _ => Ok(()),
        }
    }
}

/// Whether the top quark has a sizeable value at its highest x that it also has at its lowest.
fn top_ignores_x(records: &[Record]) -> bool {
    let top = Observable::from(Parton::T);
    let values = records.iter().filter(|record| record.observable == top);
    let x = |record: &Record| record.place.edges().0;
    let at = |end: Option<f64>| {
        let there = values.clone().filter(move |record| Some(x(record)) == end);
        there.map(|record| record.value).filter(|value| value.abs() > SMALL_TOP).map(f64::to_bits)
    };
    let lowest: std::collections::HashSet<u64> =
        at(values.clone().map(x).reduce(f64::min)).collect();
    at(values.clone().map(x).reduce(f64::max)).any(|value| lowest.contains(&value))
}
