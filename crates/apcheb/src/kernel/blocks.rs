//! The splitting functions, arranged as the blocks of the node matrix.

use super::row::Emission;
use crate::matrix::block;
use model::splitting::{Channel, SplittingFunctions};

/// Combines a quantity of each channel into the singlet and non-singlet blocks.
#[inline(always)]
pub(super) fn arrange(nf: u8, of: impl Fn(Channel) -> f64) -> [f64; block::ALL] {
    let total = |channel: Channel| channel.multiplicity(nf) * of(channel);
    let (same, anti) = (of(Channel::QuarkToQuark), of(Channel::QuarkToAntiquark));
    let mut blocks = [0.0; block::ALL];
    blocks[block::GG] = of(Channel::GluonToGluon);
    blocks[block::GQ] = of(Channel::QuarkToGluon);
    blocks[block::QG] = total(Channel::GluonToQuark);
    blocks[block::QQ] = same + anti + total(Channel::QuarkToSea);
    blocks[block::PLUS] = same + anti;
    blocks[block::MINUS] = same - anti;
    blocks
}

/// P(z) of an emission in the blocks that exist at LO.
#[inline(always)]
pub(super) fn real(
    splitting: &SplittingFunctions,
    nf: u8,
    emission: &Emission,
) -> [f64; block::AT_LO] {
    let all = arrange(nf, |channel| splitting.real(channel, emission.z, emission.one_minus_z));
    std::array::from_fn(|block| all[block])
}
