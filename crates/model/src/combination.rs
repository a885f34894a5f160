//! Linear combinations of partons, such as u − ubar.

use crate::{Observable, Parton};
use std::fmt;

/// A sum of partons with rational coefficients, made by [`Observable::from_coefficients`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Combination {
    /// In lowest terms, so that equal sums compare equal.
    numerators: [i16; Parton::COUNT],
    denominator: i16,
}

impl Combination {
    pub(crate) fn coefficient(self, parton: Parton) -> f64 {
        f64::from(self.numerators[parton.index()]) / f64::from(self.denominator)
    }
}

impl Observable {
    /// The sum Σ coefficient(f)·f, under its own name if it is one parton, the singlet or the valence.
    ///
    /// `None` if it is empty, or if its coefficients have no common denominator up to 1000.
    ///
    /// ```
    /// use model::{Observable, Parton};
    ///
    /// let sea = |parton| if [Parton::UBAR, Parton::DBAR].contains(&parton) { 2.0 } else { 0.0 };
    /// assert_eq!(Observable::from_coefficients(sea).unwrap().to_string(), "2(ubar+dbar)");
    /// let valence = |parton: Parton| f64::from(parton.quark_number());
    /// assert_eq!(Observable::from_coefficients(valence), Some(Observable::Valence));
    /// ```
    pub fn from_coefficients(coefficient: impl Fn(Parton) -> f64) -> Option<Self> {
        let given: Vec<f64> = Parton::active(6).map(coefficient).collect();
        let scaled = |index: usize, denominator: i16| given[index] * f64::from(denominator);
        let is_whole = |value: f64| (value - value.round()).abs() < 1e-9 && value.abs() < 3e4;
        let denominator =
            (1..=1000).find(|&by| (0..Parton::COUNT).all(|index| is_whole(scaled(index, by))))?;
        let numerators = std::array::from_fn(|index| scaled(index, denominator).round() as i16);
        let sum = Combination { numerators, denominator };
        let is_same = |named: &Self| {
            Parton::active(6).all(|parton| named.coefficient(parton) == sum.coefficient(parton))
        };
        if numerators == [0; Parton::COUNT] {
            return None;
        }
        Some(Self::all(6).find(is_same).unwrap_or(Self::Combination(sum)))
    }
}

impl fmt::Display for Combination {
    /// As in `u-ubar`, `dbar-ubar`, `2(ubar+dbar)` or `(4u+d)/9`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut terms: Vec<_> = Parton::active(6).zip(self.numerators).collect();
        terms.retain(|term| term.1 != 0);
        terms.sort_by_key(|term| term.1 < 0);
        let divides = |factor: &i16| terms.iter().all(|term| term.1 % factor == 0);
        let common = (1..=terms[0].1.abs()).rfind(divides).unwrap_or(1);
        let shown = |factor: i16| if factor == 1 { String::new() } else { factor.to_string() };
        let mut sum = String::new();
        for (index, (parton, numerator)) in terms.iter().enumerate() {
            let sign = match index {
                _ if *numerator < 0 => "-",
                0 => "",
                _ => "+",
            };
            sum += &format!("{sign}{}{parton}", shown(numerator.abs() / common));
        }
        if (common, self.denominator) != (1, 1) && (terms.len() > 1 || terms[0].1 < 0) {
            sum = format!("({sum})");
        }
        let bar = if self.denominator == 1 { "" } else { "/" };
        f.pad(&format!("{}{sum}{bar}{}", shown(common), shown(self.denominator)))
    }
}

impl fmt::Debug for Combination {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
