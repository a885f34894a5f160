//! Sums of the products of the gluon and singlet decades, from which their covariances follow.

use super::sum::Sum;
use model::Observable;

/// With more decades than this, only some of the scales take part.
const MOST_DECADES: usize = 64;

/// A scale, an observable and a decade.
pub(super) type Decade = (usize, Observable, usize);

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Products {
    members: Vec<Decade>,
    /// For each member, its product with each one before it.
    pub(super) sums: Vec<Sum>,
}

impl Products {
    /// The members' scales are evenly spread, and include the last.
    pub(super) fn new(scales: usize, decades: usize) -> Self {
        let count = scales.min(MOST_DECADES / (2 * decades));
        let mut members = Vec::new();
        for scale in (1..=count).map(|index| index * scales / count - 1) {
            for observable in [Observable::GLUON, Observable::Singlet] {
                members.extend((0..decades).map(|decade| (scale, observable, decade)));
            }
        }
        Self { sums: vec![Sum::default(); pairs(members.len())], members }
    }

    pub(super) fn add_batch(&mut self, value: impl Fn(Decade) -> f64) {
        let values: Vec<f64> = self.members.iter().map(|&member| value(member)).collect();
        let rows = values.iter().enumerate();
        let products = rows.flat_map(|(row, a)| values[..row].iter().map(move |b| a * b));
        self.sums.iter_mut().zip(products).for_each(|(sum, product)| sum.add(product.into()));
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.sums.iter_mut().zip(&other.sums).for_each(|(sum, &added)| sum.add(added));
    }

    pub(super) fn place(&self, decade: Decade) -> Option<usize> {
        self.members.iter().position(|&member| member == decade)
    }

    /// For two different places.
    pub(super) fn sum(&self, a: usize, b: usize) -> f64 {
        self.sums[pairs(a.max(b)) + a.min(b)].value()
    }
}

fn pairs(members: usize) -> usize {
    members * members.saturating_sub(1) / 2
}
