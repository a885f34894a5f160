//! A shower's emission law in general formulas, as the emission test takes it.
//!
//! Per unit of ln Q and of z, a parton emits at the rate (α_s/π)·P(z)·factor·θ(allowed). In the
//! initial state, that is multiplied by the ratio of the PDFs.

mod formula;

pub use formula::{LANES, Lanes, Points};

use crate::Error;
use crate::error::quoted;
use formula::{Arithmetic, Tree};
use model::Parton;
use model::splitting::Channel;

/// Which way a shower evolves.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ShowerKind {
    /// Backwards, from the hard process towards the hadron.
    Initial,
    /// Forwards, from the hard process outwards.
    Final,
}

/// The four LO splittings. In P_ab, the parton b becomes a.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs, reason = "the variants are the literature's symbols")]
pub enum Splitting {
    Gg,
    Gq,
    Qq,
    Qg,
}

impl Splitting {
    /// In the order of their discriminants.
    pub const ALL: [Self; 4] = [Self::Gg, Self::Gq, Self::Qq, Self::Qg];

    /// The key in `[shower]`.
    pub fn name(self) -> &'static str {
        ["P_gg", "P_gq", "P_qq", "P_qg"][self as usize]
    }

    /// The model's name for it.
    pub fn channel(self) -> Channel {
        match self {
            Self::Gg => Channel::GluonToGluon,
            Self::Gq => Channel::QuarkToGluon,
            Self::Qq => Channel::QuarkToQuark,
            Self::Qg => Channel::GluonToQuark,
        }
    }
}

/// Where a formula stands in its scenario.
#[derive(Debug, Clone)]
pub(crate) struct Origin {
    pub(crate) file: String,
    pub(crate) line: Option<usize>,
    pub(crate) key: String,
}

impl Origin {
    pub(crate) fn invalid(&self, cause: impl std::fmt::Display) -> Error {
        Error::invalid(&self.file, self.line, format!("{}: {cause}", self.key))
    }
}

/// A formula of the law.
#[derive(Debug, Clone)]
pub struct Formula {
    origin: Origin,
    text: String,
    tree: Tree,
}

impl Formula {
    /// The values at `points`.
    pub fn at(&self, points: &Points) -> Lanes {
        self.tree.at(points)
    }

    /// As it was written.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// An error that gives the formula's key and line, and then the `cause`.
    pub fn invalid(&self, cause: &str) -> Error {
        self.origin.invalid(format!("{} {cause}", quoted(&self.text)))
    }
}

/// The condition `value` > `bound`. Both sides carry the text of the whole.
#[derive(Debug, Clone)]
pub struct Inequality {
    /// The side that must be larger.
    pub value: Formula,
    /// The side that must be smaller.
    pub bound: Formula,
}

/// A column of the legs that a formula uses.
#[derive(Debug, Clone)]
pub(crate) struct UsedColumn {
    pub(crate) name: String,
    pub(crate) origin: Origin,
}

/// Which emissions a shower makes, and at what rate.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ShowerLaw {
    /// Initial or final state.
    pub kind: ShowerKind,
    /// All of these hold for an emission.
    pub allowed: Vec<Inequality>,
    /// The argument of α_s where the parton keeps its flavour, and where it changes.
    pub alpha_s_scales: [Formula; 2],
    /// Multiplies every rate.
    pub factor: Option<Formula>,
    /// The kernel of each [`Splitting`], where it is not the LO one.
    pub kernels: [Option<Formula>; 4],
    /// The partons that count.
    pub partons: Vec<Parton>,
    /// The columns that the formulas use.
    pub(crate) columns: Vec<UsedColumn>,
    pub(crate) cut_origin: Origin,
}

impl ShowerLaw {
    /// An error in `allowed` as a whole.
    pub fn invalid_cut(&self, cause: &str) -> Error {
        self.cut_origin.invalid(cause)
    }
}

/// Parses the formulas of one law, and collects the columns that they use.
pub(crate) struct FormulaParser {
    pub(crate) kind: ShowerKind,
    pub(crate) columns: Vec<UsedColumn>,
}

impl FormulaParser {
    pub(crate) fn formula(&mut self, origin: &Origin, text: &str) -> Result<Formula, Error> {
        let tree = self.tree(origin, text)?;
        Ok(Formula { origin: origin.clone(), text: text.trim().into(), tree })
    }

    /// One inequality, or the two of a chain such as `a < z < b`.
    pub(crate) fn inequalities(
        &mut self,
        origin: &Origin,
        text: &str,
    ) -> Result<Vec<Inequality>, Error> {
        let strict = text.replace(">=", ">").replace("<=", "<").replace('≥', ">").replace('≤', "<");
        let sides: Vec<&str> = strict.split(['<', '>']).collect();
        let is_joined = [" and ", " or ", "&", "|"].iter().any(|word| text.contains(word));
        if sides.len() < 2 || is_joined {
            return Err(origin.invalid(format!(
                "{} must be one inequality, such as \"(1-z)*Q > 1\"; several go into a list",
                quoted(text)
            )));
        }
        let mut inequalities = Vec::new();
        for (pair, sign) in sides.windows(2).zip(strict.matches(['<', '>'])) {
            let (left, right) = (self.tree(origin, pair[0])?, self.tree(origin, pair[1])?);
            let (mut value, mut bound) = if sign == ">" { (left, right) } else { (right, left) };
            // z < f is a bound on 1 − z, which is what a wrong cut changes by a factor.
            if matches!(bound, Tree::Z) {
                let one_less = |tree| Arithmetic::Subtract.of(Tree::Number(1.0), tree);
                (value, bound) = (one_less(Tree::Z), one_less(value));
            }
            let text = format!("{} {sign} {}", pair[0].trim(), pair[1].trim());
            let side = |tree| Formula { origin: origin.clone(), text: text.clone(), tree };
            inequalities.push(Inequality { value: side(value), bound: side(bound) });
        }
        Ok(inequalities)
    }

    fn tree(&mut self, origin: &Origin, text: &str) -> Result<Tree, Error> {
        Tree::parse(text, &mut |name| self.variable(origin, name))
            .map_err(|cause| origin.invalid(cause))
    }

    fn variable(&mut self, origin: &Origin, name: &str) -> Tree {
        match (name.to_lowercase().as_str(), self.kind) {
            ("q", _) => Tree::Q,
            ("z", _) => Tree::Z,
            ("x", ShowerKind::Initial) => Tree::X,
            ("u", ShowerKind::Initial) => Arithmetic::Divide.of(Tree::X, Tree::Z),
            _ => {
                let known = self.columns.iter().position(|column| column.name == name);
                Tree::Column(known.unwrap_or_else(|| {
                    self.columns.push(UsedColumn { name: name.into(), origin: origin.clone() });
                    self.columns.len() - 1
                }))
            }
        }
    }
}
