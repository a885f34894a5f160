//! What one column's name says by itself.

use super::{Axis, Quantity};
use crate::names::{distribution, is_other_particle, is_squared_scale, plain};
use model::Observable;

const LONGEST_NAME: usize = 80;

/// What a column holds. `None` stands for the parton that each row names.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Role {
    Scale {
        is_squared: bool,
    },
    Parton,
    X(Axis),
    Low(Axis),
    High(Axis),
    Value(Option<Observable>, Quantity),
    Error(Option<Observable>, ErrorPart, Side),
    /// Understood, and of no use here: an index, the photon, α_s.
    Idle,
    Unknown,
}

/// Which part of an error a column holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum ErrorPart {
    Total,
    Statistical,
    Systematic,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Side {
    Both,
    Below,
    Above,
}

/// Of two words that end alike, the longer comes first.
#[rustfmt::skip]
const ERRORS: [(ErrorPart, &[&str]); 3] = [
    (ErrorPart::Statistical, &["staterror", "staterr", "errstat", "statunc", "stat"]),
    (ErrorPart::Systematic, &["systerror", "syserror", "systerr", "syserr", "errsys", "syst", "sys"]),
    (ErrorPart::Total, &[
        "stderror", "stderr", "toterr", "errtot", "errors", "error", "err", "uncertainty", "unc",
        "stddev", "stdev", "std", "sd", "sem", "sigma", "σ", "±", "+-",
    ]),
];

const SIDES: [(Side, &[&str]); 3] = [
    (Side::Both, &[""]),
    (Side::Below, &["minus", "down", "dn", "lower", "low", "lo", "-"]),
    (Side::Above, &["plus", "upper", "up", "high", "hi", "+"]),
];

impl Role {
    pub(super) fn named(name: &str) -> Self {
        if name.len() > LONGEST_NAME {
            return Self::Unknown;
        }
        let plain = plain(name);
        if let Some(is_squared) = is_squared_scale(&plain) {
            return Self::Scale { is_squared };
        }
        match &*plain {
            "parton" | "flavour" | "flavor" | "pid" | "pdg" | "pdgid" => return Self::Parton,
            "value" | "mean" => return Self::Value(None, Quantity::Xf),
            "-" | "index" | "idx" | "i" | "ix" | "row" | "bin" | "unnamed0" | "alphas" | "αs"
            | "alphasq" | "dx" | "xerr" | "xerr-" | "xerr+" | "xmid" | "xcentre" | "xcenter" => {
                return Self::Idle;
            }
            _ => {}
        }
        let axis =
            |ends: &[&str]| ends.iter().find_map(|end| plain.strip_suffix(end)?.parse().ok());
        // Only beside a column of partons is xd the paper's x·D, and not the down quark.
        let whole = plain.parse().ok().filter(|_| !plain.starts_with("xd"));
        (axis(&[""]).map(Self::X))
            .or_else(|| axis(&["low", "lo", "lower", "min", "left"]).map(Self::Low))
            .or_else(|| axis(&["high", "hi", "upper", "up", "max", "right"]).map(Self::High))
            .or_else(|| {
                Self::value(name)
                    .filter(|_| !is_sigma(name))
                    .filter(|role| role.observable().is_some())
            })
            .or(whole.map(|quantity| Self::Value(None, quantity)))
            .or_else(|| Self::error(name))
            .or_else(|| Self::error(&plain).filter(|role| matches!(role, Self::Error(None, ..))))
            .unwrap_or_else(|| if is_other_particle(name) { Self::Idle } else { Self::Unknown })
    }

    /// The value that a name such as `xg`, `g_mean` or `xf` stands for.
    pub(super) fn value(name: &str) -> Option<Self> {
        let name = name.trim().to_lowercase();
        let bare = ["mean", "central", "value"].iter().find_map(|end| name.strip_suffix(end));
        let name = bare.map_or(&*name, |bare| bare.trim_end_matches([' ', '_']));
        let own = distribution(name)
            .map(|(observable, quantity)| Self::Value(Some(observable), quantity));
        own.or_else(|| Some(Self::Value(None, name.parse().ok()?)))
    }

    /// As in `error`, `errminus`, `g_std`, `err(g)` or `xf_stat+`.
    fn error(name: &str) -> Option<Self> {
        let name = name.to_lowercase().replace([' ', '_'], "").replace("+/-", "±");
        let mut sides =
            SIDES.iter().flat_map(|(side, ends)| ends.iter().map(move |end| (*side, end)));
        sides.find_map(|(side, end)| {
            let name = name.strip_suffix(end)?;
            let mut words =
                ERRORS.iter().flat_map(|(part, words)| words.iter().map(move |word| (*part, word)));
            words.find_map(|(part, word)| {
                let before =
                    name.strip_suffix(word).map(|owner| owner.trim_end_matches(['-', '.']));
                let owner = before.or(name
                    .strip_prefix(word)
                    .filter(|&owner| !SIDES[1..].iter().any(|side| side.1.contains(&owner))))?;
                let inner = owner.strip_prefix('(').and_then(|owner| owner.strip_suffix(')'));
                Some(Self::Error(owner_named(inner.unwrap_or(owner))?, part, side))
            })
        })
    }

    /// The owner of `dg`, `Δg` or `dxf`, which is an error only beside that value.
    pub(super) fn difference(name: &str) -> Option<Option<Observable>> {
        let name = name.trim().to_lowercase();
        let owner = ["delta", "δ", "d"].iter().find_map(|start| name.strip_prefix(start))?;
        owner_named(owner.trim_start_matches('_')).filter(|_| !owner.is_empty())
    }

    pub(super) fn observable(self) -> Option<Observable> {
        if let Self::Value(observable, _) = self { observable } else { None }
    }

    /// Whether two columns would hold the same thing.
    pub(super) fn clashes_with(self, other: Self) -> bool {
        match (self, other) {
            (Self::Idle | Self::Unknown, _) => false,
            (Self::Value(own, _), Self::Value(others, _)) => own == others,
            (Self::Error(..), _) => self == other,
            _ => std::mem::discriminant(&self) == std::mem::discriminant(&other),
        }
    }
}

fn owner_named(name: &str) -> Option<Option<Observable>> {
    if name.is_empty() { Some(None) } else { Role::value(name).map(Role::observable) }
}

/// This name stands for the singlet, or for an error.
pub(super) fn is_sigma(name: &str) -> bool {
    matches!(&*plain(name), "sigma" | "σ")
}

/// Whether an unknown name sounds like some kind of error.
pub(super) fn hints_at_errors(name: &str) -> bool {
    const PARTS: &[&str] = &[
        "err", "unc", "sig", "σ", "std", "dev", "var", "delta", "δ", "stat", "sys", "±", "sumw2",
        "rms",
    ];
    PARTS.iter().any(|part| plain(name).contains(part))
}
