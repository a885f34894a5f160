//! The flavour basis: the gluon, and q + q̄ and q − q̄ of each quark.
//!
//! Each q ± q̄ evolves by itself as a non-singlet. What the singlet gains beyond their sum is the
//! radiated sea, which is shared equally among the active flavours. From NNLO on the total valence
//! gains one too, so that quarks and antiquarks get different seas.

use crate::blocks::StateColumns;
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

/// The inverse of [`from_partons`].
pub(crate) fn to_partons(values: Components) -> [f64; Parton::COUNT] {
    let mut partons = from_partons(values);
    partons[1..].iter_mut().for_each(|quark| *quark *= 0.5);
    partons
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

/// The component that holds q + q̄ of the quark with the number `nf`, counted from 1.
pub(crate) fn plus_of(nf: u8) -> usize {
    2 * usize::from(nf) - 1
}

/// The singlet of `nf` flavours for the `offset` 0, and their total valence for 1.
pub(crate) fn sum(values: &NodeValues, nf: u8, offset: usize) -> Vec<f64> {
    let at = |node| (1..=nf).map(|quark| values[(node, plus_of(quark) + offset)]).sum();
    (0..values.nrows()).map(at).collect()
}

/// The sum of the sizes of all partons.
pub(crate) fn size(value: impl Fn(usize) -> f64) -> f64 {
    let quarks =
        (1..COMPONENTS).step_by(2).map(|plus| value(plus).abs().max(value(plus + 1).abs()));
    value(0).abs() + quarks.sum::<f64>()
}

/// How several inputs lie in the state, as the columns on which the node matrix acts.
pub(crate) struct Packing {
    pub(crate) columns: StateColumns,
    /// The input and the component of each non-singlet column. Those that are 0 are left out.
    non_singlets: Vec<(usize, usize)>,
    nf: u8,
}

impl Packing {
    /// It returns the state too.
    pub(crate) fn new(inputs: &[NodeValues], nf: u8, has_valence: bool) -> (Self, Vec<f64>) {
        let mut state = Vec::new();
        for input in inputs {
            state.extend_from_slice(column(input, 0));
        }
        for input in inputs {
            state.extend(sum(input, nf, 0));
        }
        let mut non_singlets = Vec::new();
        let [plus, minus] = [1, 2].map(|first| {
            let before = non_singlets.len();
            for (index, input) in inputs.iter().enumerate() {
                for component in (first..=2 * usize::from(nf)).step_by(2) {
                    if column(input, component).iter().any(|&value| value != 0.0) {
                        state.extend_from_slice(column(input, component));
                        non_singlets.push((index, component));
                    }
                }
            }
            non_singlets.len() - before
        });
        let valence = if has_valence { inputs.len() } else { 0 };
        for input in &inputs[..valence] {
            state.extend(sum(input, nf, 1));
        }
        let columns = StateColumns { singlets: inputs.len(), plus, minus, valence };
        (Self { columns, non_singlets, nf }, state)
    }

    /// The input to which each column belongs.
    pub(crate) fn owners(&self) -> impl Iterator<Item = usize> {
        let inputs = 0..self.columns.singlets;
        let non_singlets = self.non_singlets.iter().map(|&(input, _)| input);
        inputs.clone().chain(inputs).chain(non_singlets).chain(0..self.columns.valence)
    }

    /// Inactive flavours come out as 0.
    pub(crate) fn unpack(
        &self,
        state: &[f64],
        nodes: usize,
        radiates_sea: bool,
    ) -> Vec<NodeValues> {
        let count = self.columns.singlets;
        let packed = |index: usize| &state[index * nodes..][..nodes];
        let mut outputs = vec![NodeValues::zeros(nodes, COMPONENTS); count];
        for (index, &(output, component)) in self.non_singlets.iter().enumerate() {
            outputs[output].column_mut(component).copy_from_slice(packed(2 * count + index));
        }
        for (index, output) in outputs.iter_mut().enumerate() {
            output.column_mut(0).copy_from_slice(packed(index));
            if radiates_sea {
                self.share_sea(output, packed(count + index), 0);
            }
            if self.columns.valence > 0 {
                self.share_sea(output, packed(2 * count + self.non_singlets.len() + index), 1);
            }
        }
        outputs
    }

    /// Shares among the flavours what `total` holds beyond their [`sum`] with this `offset`.
    fn share_sea(&self, values: &mut NodeValues, total: &[f64], offset: usize) {
        for (node, own) in sum(values, self.nf, offset).into_iter().enumerate() {
            let sea = (total[node] - own) / f64::from(self.nf);
            (1..=self.nf).for_each(|quark| values[(node, plus_of(quark) + offset)] += sea);
        }
    }
}

pub(crate) fn column(values: &NodeValues, component: usize) -> &[f64] {
    &values.as_slice()[component * values.nrows()..][..values.nrows()]
}
