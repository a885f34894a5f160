//! The partons behind a table's columns, which may be sums of them.

use model::{Observable, Parton};

/// A column that repeats what the others give may differ from it by this share of its terms.
const ROUNDING: f64 = 0.01;

/// A sum of partons, and its value at each x.
pub(super) type Column = (Observable, Vec<f64>);

/// Why the columns give no start.
pub(super) enum Fault {
    /// These partons are left open by this column and the others.
    Open(Observable, Vec<Parton>),
    /// This column contradicts the others at the x of this index.
    Contradiction(Observable, usize),
}

struct Equation {
    coefficients: [f64; Parton::COUNT],
    values: Vec<f64>,
}

fn terms(sum: Observable) -> impl Iterator<Item = Parton> {
    Parton::active(6).filter(move |&parton| sum.coefficient(parton) != 0.0)
}

/// Whether a sum holds no parton that exists with `nf` flavours.
pub(super) fn is_inactive(sum: Observable, nf: u8) -> bool {
    terms(sum).all(|parton| !parton.is_active(nf))
}

/// Each parton that the columns name. Inside a sum, an inactive one without a column counts as 0.
///
/// The singlet and the valence name every quark, so they may also confirm that the rest is 0.
pub(super) fn partons(columns: &[Column], nf: u8) -> Result<Vec<(Parton, Vec<f64>)>, Fault> {
    let is_total = |sum: Observable| matches!(sum, Observable::Singlet | Observable::Valence);
    let named = |by_totals: bool| {
        let is_named = |&parton: &Parton| {
            columns.iter().any(|&(sum, _)| {
                sum == parton.into()
                    || parton.is_active(nf)
                        && sum.coefficient(parton) != 0.0
                        && (by_totals || !is_total(sum))
            })
        };
        Vec::from_iter(Parton::active(6).filter(is_named))
    };
    match solve(columns, &named(false)) {
        Err(open @ Fault::Open(..)) => solve(columns, &named(true)).or(Err(open)),
        Err(Fault::Contradiction(sum, _)) if is_total(sum) => solve(columns, &named(true)),
        settled => settled,
    }
}

/// Gauss-Jordan elimination. Short sums come first, so a parton's own column is taken as it stands.
fn solve(columns: &[Column], unknowns: &[Parton]) -> Result<Vec<(Parton, Vec<f64>)>, Fault> {
    let is_there = |coefficient: f64| coefficient.abs() > 1e-9;
    let mut sorted = Vec::from_iter(columns);
    sorted.sort_by_key(|column| terms(column.0).count());
    let mut solved: Vec<(Parton, Equation)> = Vec::new();
    for (sum, values) in sorted {
        let mut new = Equation { coefficients: [0.0; Parton::COUNT], values: values.clone() };
        unknowns
            .iter()
            .for_each(|&parton| new.coefficients[parton.index()] = sum.coefficient(parton));
        solved.iter().for_each(|(parton, known)| new.eliminate(*parton, known));
        let Some(&parton) =
            unknowns.iter().find(|parton| is_there(new.coefficients[parton.index()]))
        else {
            continue;
        };
        let pivot = new.coefficients[parton.index()];
        new.coefficients.iter_mut().chain(&mut new.values).for_each(|number| *number /= pivot);
        solved.iter_mut().for_each(|known| known.1.eliminate(parton, &new));
        solved.push((parton, new));
    }
    solved.retain(|(_, equation)| {
        equation.coefficients.into_iter().filter(|&c| is_there(c)).count() == 1
    });
    let open = Vec::from_iter(
        unknowns.iter().copied().filter(|&parton| solved.iter().all(|known| known.0 != parton)),
    );
    if let Some(column) =
        columns.iter().find(|column| terms(column.0).any(|term| open.contains(&term)))
    {
        return Err(Fault::Open(column.0, open));
    }

    for (sum, values) in columns {
        let is_off = |&knot: &usize| {
            let terms =
                solved.iter().map(|(parton, known)| sum.coefficient(*parton) * known.values[knot]);
            let largest = columns.iter().map(|column| column.1[knot].abs()).fold(0.0, f64::max);
            // Near x = 1 a table may hold nothing but rounding noise.
            let size = terms.clone().map(f64::abs).sum::<f64>().max(1e-3 * largest.max(0.1));
            (terms.sum::<f64>() - values[knot]).abs() > ROUNDING * size
        };
        if let Some(knot) = (0..values.len()).find(is_off) {
            return Err(Fault::Contradiction(*sum, knot));
        }
    }
    solved.sort_by_key(|known| known.0);
    Ok(solved.into_iter().map(|(parton, equation)| (parton, equation.values)).collect())
}

impl Equation {
    /// Subtracts the multiple of `other`, whose coefficient of `parton` is 1, that removes that parton.
    fn eliminate(&mut self, parton: Parton, other: &Self) {
        let factor = self.coefficients[parton.index()];
        let own = self.coefficients.iter_mut().chain(&mut self.values);
        own.zip(other.coefficients.iter().chain(&other.values))
            .for_each(|(own, other)| *own -= factor * other);
    }
}
