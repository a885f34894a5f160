//! How coarsely x and y were rounded, and whether "no emission" can still be told.
//!
//! The rounding is read off the numbers themselves, so it is the same for a file and for memory.

use model::Cut;
use model::guide::History;

/// Numbers with more digits count as exact.
const MOST_DIGITS: i32 = 8;
/// A round x, such as 0.01, is taken to be good to this many digits.
const PROMISED_DIGITS: i32 = 4;
/// Single precision, or arithmetic in the shower, may part an unchanged y from x by this share.
const NOISE: f64 = 3e-7;

/// The most digits that any number of a column has.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
struct Digits {
    significant: i32,
    decimals: i32,
}

impl Digits {
    const ALL: Self = Self { significant: 17, decimals: 300 };

    fn include(&mut self, value: f64) {
        if *self == Self::ALL {
            return;
        }
        let leading = leading_place(value);
        // A rounded number may have been stored in single precision since.
        let fits = |digits: &i32| {
            let unit = 10f64.powi(digits - 1 - leading);
            let rounded = (value * unit).round() / unit;
            (rounded - value).abs() < 1e-14 * value
                || (*digits <= 6 && f64::from(rounded as f32) == value)
        };
        *self = (1..=MOST_DIGITS).find(fits).map_or(Self::ALL, |digits| Self {
            significant: self.significant.max(digits),
            decimals: self.decimals.max(digits - 1 - leading),
        });
    }

    /// The step between the numbers that can be written near `value`.
    fn unit(self, value: f64) -> f64 {
        if self == Self::ALL {
            return 0.0;
        }
        10f64.powi((leading_place(value) + 1 - self.significant).max(-self.decimals))
    }
}

fn leading_place(value: f64) -> i32 {
    (value.log10() + 1e-7).floor() as i32
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Rounding {
    x: Digits,
    y: Digits,
    /// Until some y differs from its x, round numbers show nothing.
    has_emission: bool,
}

impl Rounding {
    pub(super) fn include(&mut self, history: &History) {
        self.x.include(history.x);
        self.y.include(history.y);
        self.has_emission |= history.y != history.x;
    }

    /// The step of the numbers near x, and how far an unchanged y may lie from x.
    #[inline]
    fn unit_and_slack(&self, x: f64) -> (f64, f64) {
        if !self.has_emission || (self.x, self.y) == (Digits::ALL, Digits::ALL) {
            return (0.0, NOISE * x);
        }
        // Only the column with the smaller numbers shows how many decimals there may be.
        let decimals = self.x.decimals.max(self.y.decimals);
        let unit = |significant| Digits { significant, decimals }.unit(x);
        let promised = PROMISED_DIGITS.min(self.y.significant);
        let (of_x, of_y) = (unit(self.x.significant.max(promised)), unit(self.y.significant));
        let unit = of_x.max(of_y);
        (unit, NOISE * x + if of_x == of_y { 0.0 } else { 0.5 * unit })
    }

    /// Whether the rounding of x could move a tag by more than the `tolerance`. Four significant
    /// digits are always taken, as their errors average out; four decimals are too few at small x.
    #[inline]
    pub(super) fn is_too_coarse(&self, x: f64, tolerance: f64) -> bool {
        self.unit_and_slack(x).0 > 1.001 * x * (0.5 * tolerance).max(1e-3)
    }

    /// Whether nothing was emitted. `None` if the softest emission that the `cut` allows could hide in
    /// the rounding; that depends on x and Q alone, so the other histories are an unbiased sample.
    #[inline]
    pub(super) fn no_emission(&self, history: &History, cut: Option<Cut>) -> Option<bool> {
        let History { q, x, y, .. } = *history;
        let (unit, slack) = self.unit_and_slack(x);
        // A mother this close to x is either forbidden, or visibly apart from it. The step is ten
        // times as large from the next power of ten on, which the mother may reach.
        let blurred = 1.001 * self.unit_and_slack((x + unit).min(1.0)).0.max(unit) + 2.0 * slack;
        let hidden = cut?.allows(q, x + blurred, blurred / (x + blurred));
        (!hidden).then_some(y - x <= slack && history.ancestor == history.parton)
    }
}
