//! Inverts a rising function whose first two derivatives are known.

/// A step shorter than this share of the function's scale leaves an error of its cube.
const LAST_STEP: f64 = 1e-4;
/// Enough for bisection alone to reach rounding.
const MOST_STEPS: usize = 100;

/// A function near one point.
#[derive(Debug, Clone, Copy)]
pub(super) struct Local {
    pub(super) value: f64,
    pub(super) slope: f64,
    pub(super) curvature: f64,
    /// The distance over which the curvature changes.
    pub(super) scale: f64,
}

impl Local {
    /// The step along the parabola to `target`, or along the tangent if the parabola misses it.
    #[inline]
    fn step_to(&self, target: f64) -> RootStep {
        let rise = target - self.value;
        let square = self.slope * self.slope + 2.0 * self.curvature * rise;
        if square > 0.0 {
            let length = 2.0 * rise / (self.slope + square.sqrt());
            RootStep { length, is_last: length.abs() < LAST_STEP * self.scale }
        } else {
            RootStep { length: rise / self.slope, is_last: false }
        }
    }
}

struct RootStep {
    length: f64,
    is_last: bool,
}

/// Where `function` has risen by `rise` above its value at `low`; `None` if that is not before `high`.
#[inline]
pub(super) fn rise_by(
    function: impl Fn(f64) -> Local,
    rise: f64,
    [low, high]: [f64; 2],
) -> Option<f64> {
    let start = function(low);
    let target = start.value + rise;
    let guess = low + start.step_to(target).length;
    let guess = if guess >= low { guess.min(high) } else { high };
    Some(solve(function, target, guess, [low, high])).filter(|&root| root < high)
}

/// Where `function` reaches `target`, which it has not at `low`; `end` if it never does.
#[inline]
pub(super) fn solve(
    function: impl Fn(f64) -> Local,
    target: f64,
    mut point: f64,
    [mut low, end]: [f64; 2],
) -> f64 {
    // `end` is only looked at if a step leads there.
    let mut high = None;
    for _ in 0..MOST_STEPS {
        let local = function(point);
        if local.value > target {
            high = Some(point);
        } else if point == end || local.value == target {
            break;
        } else {
            low = point;
        }
        let step = local.step_to(target);
        let next = point + step.length;
        let inside = next >= low && next <= high.unwrap_or(end);
        if inside && step.is_last {
            return next;
        }
        point = if inside { next } else { high.map_or(end, |high| 0.5 * (low + high)) };
    }
    point
}
