//! The flavour basis: the gluon, and q + q̄ and q − q̄ of each quark.
//!
//! Each q ± q̄ evolves by itself as a non-singlet. What the singlet gains beyond their sum is the
//! radiated sea, which is shared equally among the active flavours.

use crate::matrix::Columns;
use model::{Observable, Parton};
use nalgebra::DMatrix;

pub(crate) const COMPONENTS: usize = Parton::COUNT;

/// A value for the gluon, then for u + ū, u − ū, d + d̄, ….
pub(crate) type Components = [f64; COMPONENTS];

/// The reduced distributions, with a row for each node and a column for each component.
pub(crate) type NodeValues = DMatrix<f64>;

pub(crate) fn from_partons(mut values: [f64; Parton::COUNT]) -> Components {
    for [quark, anti] in values[1..].as_chunks_mut().0 {
        (*quark, *anti) = (*quark + *anti, *quark - *anti);
    }
    values
}

/// The coefficient of each component in an observable.
pub(crate) fn coefficients(observable: Observable) -> Components {
    let mut halves = [0.0; Parton::COUNT];
    for parton in Parton::active(6) {
        let share = if parton.is_gluon() { 1.0 } else { 0.5 };
        halves[parton.index()] = share * observable.coefficient(parton);
    }
    from_partons(halves)
}

/// The sum of the sizes of all partons.
pub(crate) fn size(value: impl Fn(usize) -> f64) -> f64 {
    let quarks =
        (1..COMPONENTS).step_by(2).map(|plus| value(plus).abs().max(value(plus + 1).abs()));
    value(0).abs() + quarks.sum::<f64>()
}

/// Several inputs as the columns on which the node matrix acts.
pub(crate) struct Packed {
    pub(crate) columns: Columns,
    pub(crate) state: Vec<f64>,
    /// The input and the component of each non-singlet column. Those that are 0 are left out.
    non_singlets: Vec<(usize, usize)>,
    nf: usize,
}

impl Packed {
    pub(crate) fn new(inputs: &[NodeValues], nf: u8) -> Self {
        let nf = usize::from(nf);
        let mut state = Vec::new();
        for input in inputs {
            state.extend_from_slice(column(input, 0));
        }
        for input in inputs {
            let singlet = |node| (0..nf).map(|flavour| input[(node, 1 + 2 * flavour)]).sum::<f64>();
            state.extend((0..input.nrows()).map(singlet));
        }
        let mut non_singlets = Vec::new();
        let [plus, minus] = [1, 2].map(|first| {
            let before = non_singlets.len();
            for (index, input) in inputs.iter().enumerate() {
                for component in (first..=2 * nf).step_by(2) {
                    if column(input, component).iter().any(|&value| value != 0.0) {
                        state.extend_from_slice(column(input, component));
                        non_singlets.push((index, component));
                    }
                }
            }
            non_singlets.len() - before
        });
        Self { columns: Columns { singlets: inputs.len(), plus, minus }, state, non_singlets, nf }
    }

    /// The input to which each column belongs.
    pub(crate) fn owners(&self) -> impl Iterator<Item = usize> {
        let inputs = 0..self.columns.singlets;
        inputs.clone().chain(inputs).chain(self.non_singlets.iter().map(|&(input, _)| input))
    }

    /// Inactive flavours come out as 0.
    pub(crate) fn unpack(&self, nodes: usize, radiates_sea: bool) -> Vec<NodeValues> {
        let count = self.columns.singlets;
        let packed = |index: usize| &self.state[index * nodes..][..nodes];
        let mut outputs = vec![NodeValues::zeros(nodes, COMPONENTS); count];
        for (index, &(output, component)) in self.non_singlets.iter().enumerate() {
            outputs[output].column_mut(component).copy_from_slice(packed(2 * count + index));
        }
        for (index, output) in outputs.iter_mut().enumerate() {
            output.column_mut(0).copy_from_slice(packed(index));
            if radiates_sea {
                let sums = (1..2 * self.nf).step_by(2);
                for (node, singlet) in packed(count + index).iter().enumerate() {
                    let own: f64 = sums.clone().map(|plus| output[(node, plus)]).sum();
                    let sea = (singlet - own) / self.nf as f64;
                    sums.clone().for_each(|plus| output[(node, plus)] += sea);
                }
            }
        }
        outputs
    }
}

pub(crate) fn column(values: &NodeValues, component: usize) -> &[f64] {
    &values.as_slice()[component * values.nrows()..][..values.nrows()]
}
