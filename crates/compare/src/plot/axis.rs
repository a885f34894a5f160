//! Linear, logarithmic and logit axes, and their ticks.

use crate::numbers::rounded;

/// A range of values, rising.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Axis {
    pub(crate) low: f64,
    pub(crate) high: f64,
    spacing: Spacing,
    /// About how many ticks get a label; 0 for none.
    labels: u32,
    /// The share of the range, at each end, that gets no labels.
    margin: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Spacing {
    Linear,
    Log,
    /// Even in ln(z/(1−z)), which opens up both ends of (0, 1).
    Logit,
}

/// A place on an axis. Minor ticks have no label.
pub(super) struct Tick {
    pub(super) value: f64,
    pub(super) major: bool,
    pub(super) label: Option<String>,
}

impl Axis {
    /// A range that is empty or not finite is replaced, so that any data can be drawn.
    pub(crate) fn linear(low: f64, high: f64) -> Self {
        let usable = (high - low).is_finite() && high - low > 1e-12 * low.abs().max(1e-280);
        let (low, high) = if usable { (low, high) } else { (0.0, 1.0) };
        Self { low, high, spacing: Spacing::Linear, labels: 6, margin: -1.0 }
    }

    pub(crate) fn log(low: f64, high: f64) -> Self {
        let usable = low > 0.0 && (high / low).is_finite() && high / low > 1.0 + 1e-12;
        let (low, high) = if usable { (low, high) } else { (0.1, 1.0) };
        Self { low, high, spacing: Spacing::Log, labels: 10, margin: -1.0 }
    }

    pub(crate) fn logit(low: f64, high: f64) -> Self {
        let (low, high) =
            if 0.0 < low && low < high && high < 1.0 { (low, high) } else { (0.1, 0.9) };
        Self { low, high, spacing: Spacing::Logit, labels: 6, margin: -1.0 }
    }

    /// About how many ticks get a label; 0 for an axis that is shared with another panel.
    pub(crate) fn labels(self, labels: u32) -> Self {
        Self { labels, ..self }
    }

    /// Keeps labels away from the ends, where they would meet those of a panel above or below.
    pub(crate) fn without_end_labels(self) -> Self {
        Self { margin: if self.spacing == Spacing::Log { 0.02 } else { 0.08 }, ..self }
    }

    /// 0 at the low end and 1 at the high end. A log axis has what is not positive far below.
    pub(super) fn fraction(&self, value: f64) -> f64 {
        let odds = |z: f64| z / (1.0 - z) * (1.0 - self.low) / self.low;
        match self.spacing {
            Spacing::Linear => (value - self.low) / (self.high - self.low),
            _ if value <= 0.0 => -1e3,
            Spacing::Log => (value / self.low).ln() / (self.high / self.low).ln(),
            Spacing::Logit => odds(value).ln() / odds(self.high).ln(),
        }
    }

    pub(super) fn ticks(&self) -> Vec<Tick> {
        let mut ticks = match self.spacing {
            Spacing::Logit => self.towards_both_ends(),
            Spacing::Log if self.high / self.low >= 9.99 => self.powers_of_ten(),
            _ => self.even_steps(),
        };
        ticks.retain(|tick| (-1e-9..=1.0 + 1e-9).contains(&self.fraction(tick.value)));
        let labelled = |value| {
            self.labels > 0 && (self.margin..=1.0 - self.margin).contains(&self.fraction(value))
        };
        for tick in ticks.iter_mut().filter(|tick| !labelled(tick.value)) {
            tick.label = None;
        }
        ticks
    }

    fn label_count(&self) -> f64 {
        if self.labels == 0 { 10.0 } else { f64::from(self.labels) }
    }

    fn powers_of_ten(&self) -> Vec<Tick> {
        let (first, last) = (self.low.log10().floor() as i32, self.high.log10().ceil() as i32);
        let stride = (f64::from(last - first) / self.label_count()).ceil() as i32;
        let digits = if last - first > 14 { 1 } else { 9 };
        // A short axis would have only one or two labels, so it gets those of 2 and 5 as well.
        let is_short = 5.0 * (self.high / self.low).log10() <= self.label_count();
        let tick = |power: i32, digit: i32| {
            let value = f64::from(digit) * 10f64.powi(power);
            let label = match digit {
                1 | 2 | 5 if is_short => Some(rounded(value, 1)),
                1 if power % stride == 0 => Some(power_of_ten(power)),
                _ => None,
            };
            Tick { value, major: digit == 1, label }
        };
        (first..=last).flat_map(|power| (1..=digits).map(move |digit| tick(power, digit))).collect()
    }

    /// One half, and the powers of ten from 0 and from 1. 0.1 and 0.9 always have a label.
    fn towards_both_ends(&self) -> Vec<Tick> {
        let decades = (self.high / (1.0 - self.high) * (1.0 - self.low) / self.low).log10();
        let stride = (decades / self.label_count()).ceil().max(1.0) as i32;
        let mut ticks = vec![Tick { value: 0.5, major: true, label: Some("0.5".into()) }];
        for power in 1..=12 {
            let distance = 10f64.powi(-power);
            // The labels 0.01 and 0.99 are short, and fit where longer ones would not.
            let has_room = (power - 1) % stride == 0 || (power == 2 && decades < 8.0);
            let labels = match power {
                _ if !has_room => [None, None],
                ..=3 => [distance, 1.0 - distance].map(|z| Some(rounded(z, 3))),
                _ => [power_of_ten(-power), format!("1−{}", power_of_ten(-power))].map(Some),
            };
            for (value, label) in [distance, 1.0 - distance].into_iter().zip(labels) {
                ticks.push(Tick { value, major: true, label });
            }
            for minor in (2..=9).map(|digit| f64::from(digit) * distance).filter(|&z| z < 0.5) {
                ticks.extend([minor, 1.0 - minor].map(|value| Tick {
                    value,
                    major: false,
                    label: None,
                }));
            }
        }
        ticks
    }

    fn even_steps(&self) -> Vec<Tick> {
        let least = (self.high - self.low) / self.label_count();
        let unit = 10f64.powf(least.log10().floor());
        let choice = [(1.0, 5), (2.0, 4), (5.0, 5)].into_iter().find(|(m, _)| m * unit >= least);
        let (multiple, parts) = choice.unwrap_or((10.0, 5));
        let step = multiple * unit / parts as f64;
        let tick = |index: i64| {
            let (value, major) = (index as f64 * step, index % parts == 0);
            let label = if major { Some(rounded(value, 12).replace('-', "−")) } else { None };
            Tick { value, major, label }
        };
        ((self.low / step).floor() as i64..=(self.high / step).ceil() as i64).map(tick).collect()
    }
}

fn power_of_ten(power: i32) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |c: char| c.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]);
    match power {
        0 => "1".into(),
        1 => "10".into(),
        _ => "10".chars().chain(power.to_string().chars().map(raise)).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis) -> Vec<String> {
        axis.ticks().into_iter().filter_map(|tick| tick.label).collect()
    }

    #[test]
    fn labels_are_round_numbers() {
        assert_eq!(labels(Axis::log(1e-3, 20.0)), ["10⁻³", "10⁻²", "10⁻¹", "1", "10"]);
        assert_eq!(labels(Axis::linear(0.995, 1.005).labels(3)), ["0.995", "1", "1.005"]);
        assert_eq!(labels(Axis::log(0.5, 1.0).labels(3)), ["0.6", "0.8", "1"]);
        assert_eq!(labels(Axis::log(1.0, 40.0)), ["1", "2", "5", "10", "20"]);
    }

    #[test]
    fn an_axis_of_z_names_its_middle_however_far_it_reaches() {
        for end in [0.05, 1e-3, 1e-6] {
            let labels = labels(Axis::logit(end, 1.0 - end));
            assert!(labels.starts_with(&["0.5", "0.1", "0.9"].map(String::from)), "{labels:?}");
            assert!(labels.len() <= 9, "{labels:?}");
        }
    }

    #[test]
    fn any_range_gives_a_few_ticks() {
        for (low, high) in [(0.0, 0.0), (f64::NAN, 1.0), (1e-300, 1e300), (2.0, 1.0), (1e-150, 1.0)]
        {
            for axis in [Axis::log(low, high), Axis::linear(low, high)] {
                assert!((2..=12).contains(&labels(axis).len()), "{axis:?}");
            }
        }
    }
}
