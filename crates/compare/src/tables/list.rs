//! The tables of reference-data/, built in.

use super::allowance::Allowance;
use super::set_up::SetUp;
use model::Evolution;

const USUAL: Allowance = Allowance::Relative(1e-5, 1e-4);
/// For HOPPET's tables of NNLO and of scale variation.
const FINE: Allowance = Allowance::Relative(1e-6, 1e-6);

pub(super) struct Table {
    pub(super) name: &'static str,
    pub(super) set_up: SetUp,
    pub(super) allowance: Allowance,
    pub(super) files: &'static [&'static str],
}

/// The text of a file of the project.
macro_rules! text {
    ($($part:literal),+) => { include_str!(concat!("../../../../", $($part),+)) };
}

/// A table of the standard set-up, in a file for each kind of place.
macro_rules! standard {
    ($name:literal, $set_up:expr, $($kind:literal),+) => {
        Table {
            name: $name,
            set_up: $set_up,
            allowance: USUAL,
            files: &[$(text!("reference-data/", $name, "-", $kind, ".csv")),+],
        }
    };
}

/// The table of the scenario of the same name.
macro_rules! scenario {
    ($name:literal, $allowance:expr) => {
        Table {
            name: $name,
            set_up: SetUp::Scenario(text!("validation/", $name, ".toml")),
            allowance: $allowance,
            files: &[text!("reference-data/", $name, "-points.csv")],
        }
    };
}

/// A published Les Houches table.
macro_rules! published {
    ($name:literal) => {
        published!($name, SetUp::Scenario(text!("validation/les-houches-", $name, ".toml")))
    };
    ($name:literal, $set_up:expr) => {
        Table {
            name: concat!("published-", $name),
            set_up: $set_up,
            allowance: Allowance::Printed,
            files: &[text!("reference-data/published/", $name, ".csv")],
        }
    };
}

pub(super) static TABLES: &[Table] = &[
    standard!("a", SetUp::Standard(Evolution::A), "points", "bins"),
    standard!("b", SetUp::Standard(Evolution::B), "points", "bins"),
    standard!("b-prime", SetUp::Standard(Evolution::BPrime), "points", "bins"),
    standard!("c", SetUp::Standard(Evolution::C), "points", "bins"),
    standard!("c-prime", SetUp::Standard(Evolution::CPrime), "points", "bins"),
    standard!("c-impact-0.1", SetUp::Impact(0.1), "points"),
    standard!("c-impact-1", SetUp::Impact(1.0), "points"),
    scenario!("les-houches-lo-fixed", USUAL),
    scenario!("les-houches-lo-variable", USUAL),
    scenario!("les-houches-nlo-fixed", USUAL),
    scenario!("les-houches-nlo-variable", USUAL),
    scenario!("les-houches-nnlo-fixed", FINE),
    scenario!("les-houches-nnlo-fixed-mu-r-high", FINE),
    scenario!("les-houches-nnlo-variable", FINE),
    scenario!("hoppet-nlo-variable-mu-r-high", FINE),
    scenario!("hoppet-nnlo-variable-mu-r-low", FINE),
    scenario!("angular-ordered", USUAL),
    scenario!("angular-ordered-impact", USUAL),
    scenario!("virtuality-ordered", USUAL),
    scenario!("pb-fixed-cut", USUAL),
    scenario!("pb-frozen", USUAL),
    scenario!("pb-dynamic", USUAL),
    scenario!("b-prime-nlo", USUAL),
    scenario!("c-prime-nlo", USUAL),
    published!("input", SetUp::AtStart(text!("validation/les-houches-lo-fixed.toml"))),
    published!("lo-fixed"),
    published!("lo-variable"),
    published!("nlo-fixed"),
    published!("nlo-fixed-mu-r-high"),
    published!("nlo-fixed-mu-r-low"),
    published!("nlo-variable"),
    published!("nlo-variable-mu-r-high"),
    published!("nlo-variable-mu-r-low"),
    published!("nnlo-fixed"),
    published!("nnlo-fixed-mu-r-high"),
    published!("nnlo-fixed-mu-r-low"),
    published!("nnlo-variable"),
    published!("nnlo-variable-mu-r-high"),
    published!("nnlo-variable-mu-r-low"),
];
