//! The blocks of a matrix in flavour space, and the columns of node values on which they act.

use std::ops::Range;

/// The blocks are named by what is made and then by its source. `Q` is the singlet, `PLUS` and
/// `MINUS` evolve q ± q̄, and `VALENCE` the sum of all q − q̄.
pub(crate) mod block {
    pub(crate) const GG: usize = 0;
    pub(crate) const GQ: usize = 1;
    pub(crate) const QG: usize = 2;
    pub(crate) const QQ: usize = 3;
    pub(crate) const PLUS: usize = 4;
    pub(crate) const MINUS: usize = 5;
    pub(crate) const VALENCE: usize = 6;
    /// The blocks that a term of each order has. Those that it lacks equal its last one.
    pub(crate) const COUNTS: [usize; model::Order::COUNT] = [AT_LO, AT_NLO, ALL];
    pub(crate) const AT_LO: usize = QQ + 1;
    pub(crate) const AT_NLO: usize = MINUS + 1;
    pub(crate) const ALL: usize = VALENCE + 1;
}

/// How many columns of node values a state holds: gluons, as many singlets, then the others.
#[derive(Debug, Clone, Copy)]
pub(crate) struct StateColumns {
    pub(crate) singlets: usize,
    pub(crate) plus: usize,
    pub(crate) minus: usize,
    pub(crate) valence: usize,
}

impl StateColumns {
    /// For each block: the columns that it reads, and the first that it adds to.
    pub(crate) fn by_block(self) -> [(Range<usize>, usize); block::ALL] {
        let (singlets, plus) = (self.singlets, 2 * self.singlets);
        let (minus, valence) = (plus + self.plus, plus + self.plus + self.minus);
        [
            (0..singlets, 0),
            (singlets..plus, 0),
            (0..singlets, singlets),
            (singlets..plus, singlets),
            (plus..minus, plus),
            (minus..valence, minus),
            (valence..valence + self.valence, valence),
        ]
    }
}
