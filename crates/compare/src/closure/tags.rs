//! The tags of an ancestor (f′, y): numbers from 0 to 1, whose means are compared.

use model::Parton;
use model::guide::History;

/// A number for each of [`AncestorTag::ALL`].
pub(super) type TagValues = [f64; AncestorTag::ALL.len()];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum AncestorTag {
    Gluon,
    Antiquark,
    Up,
    Down,
    Strange,
    Charm,
    Bottom,
    Top,
    NoEmission,
    Fraction,
    /// (x/y)^¼, which follows the long steps that gluons take at small x.
    RootOfRatio,
    Ratio,
    /// (x/y)⁴, which follows the soft emissions.
    PowerOfRatio,
}

impl AncestorTag {
    pub(super) const ALL: [Self; 13] = [
        Self::Gluon,
        Self::Antiquark,
        Self::Up,
        Self::Down,
        Self::Strange,
        Self::Charm,
        Self::Bottom,
        Self::Top,
        Self::NoEmission,
        Self::Fraction,
        Self::RootOfRatio,
        Self::Ratio,
        Self::PowerOfRatio,
    ];

    pub(super) fn name(self) -> &'static str {
        self.wording()[0]
    }

    /// What it says of a shower that the mean is too high, or too low.
    pub(super) fn symptom(self, too_high: bool) -> &'static str {
        self.wording()[if too_high { 1 } else { 2 }]
    }

    fn wording(self) -> [&'static str; 3] {
        let (soft, hard) = ("ancestors at too small y", "ancestors at too large y");
        match self {
            Self::Gluon => ["gluon", "too many gluon ancestors", "too few gluon ancestors"],
            Self::Antiquark => {
                ["antiquark", "too many antiquark ancestors", "too few antiquark ancestors"]
            }
            Self::Up => ["u or ubar", "too many up ancestors", "too few up ancestors"],
            Self::Down => ["d or dbar", "too many down ancestors", "too few down ancestors"],
            Self::Strange => {
                ["s or sbar", "too many strange ancestors", "too few strange ancestors"]
            }
            Self::Charm => ["c or cbar", "too many charm ancestors", "too few charm ancestors"],
            Self::Bottom => ["b or bbar", "too many bottom ancestors", "too few bottom ancestors"],
            Self::Top => ["t or tbar", "too many top ancestors", "too few top ancestors"],
            Self::NoEmission => ["no emission", "too few emissions", "too many emissions"],
            Self::Fraction => ["y", hard, soft],
            Self::RootOfRatio => ["(x/y)^0.25", soft, hard],
            Self::Ratio => ["x/y", soft, hard],
            Self::PowerOfRatio => ["(x/y)^4", soft, hard],
        }
    }

    /// The quark that it counts, together with its antiquark.
    #[inline]
    fn quark(self) -> Option<Parton> {
        match self {
            Self::Up => Some(Parton::U),
            Self::Down => Some(Parton::D),
            Self::Strange => Some(Parton::S),
            Self::Charm => Some(Parton::C),
            Self::Bottom => Some(Parton::B),
            Self::Top => Some(Parton::T),
            _ => None,
        }
    }

    /// Whether it can be other than 0 with `nf` flavours.
    pub(super) fn exists_with(self, nf: u8) -> bool {
        self.quark().is_none_or(|quark| quark.is_active(nf))
    }

    /// Each tag but "no emission" is a factor of the ancestor times a factor of x. This is the first.
    #[inline]
    pub(super) fn of_ancestor(self, ancestor: Parton, y: f64) -> f64 {
        match self {
            Self::Gluon => f64::from(ancestor.is_gluon()),
            Self::Antiquark => f64::from(ancestor.quark_number() < 0),
            Self::Up | Self::Down | Self::Strange | Self::Charm | Self::Bottom | Self::Top => {
                f64::from(
                    self.quark().is_some_and(|quark| ancestor == quark || ancestor == quark.anti()),
                )
            }
            Self::Fraction => y,
            _ => self.of_x(y.recip()),
        }
    }

    #[inline]
    pub(super) fn of_x(self, x: f64) -> f64 {
        match self {
            Self::RootOfRatio => x.sqrt().sqrt(),
            Self::Ratio => x,
            Self::PowerOfRatio => (x * x) * (x * x),
            _ => 1.0,
        }
    }
}

/// The tags of a history. "No emission" is NaN where it cannot be told.
#[inline]
pub(super) fn of(history: &History, no_emission: Option<bool>) -> TagValues {
    let ratio = (history.x / history.y).min(1.0);
    AncestorTag::ALL.map(|tag| match tag {
        AncestorTag::NoEmission => no_emission.map_or(f64::NAN, f64::from),
        AncestorTag::RootOfRatio | AncestorTag::Ratio | AncestorTag::PowerOfRatio => {
            tag.of_x(ratio)
        }
        _ => tag.of_ancestor(history.ancestor, history.y),
    })
}
