//! Numbers as people read them.

/// Three significant digits, without trailing zeros.
pub(crate) fn short(value: f64) -> String {
    rounded(value, 3)
}

/// At most `digits` significant digits, with an exponent only for the very small and very large.
pub(crate) fn rounded(value: f64, digits: usize) -> String {
    let value: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    if value == 0.0 || (1e-3..1e5).contains(&value.abs()) {
        (value + 0.0).to_string()
    } else {
        format!("{value:e}")
    }
}

/// Two numbers with `link` between them, or one if they read the same.
pub(crate) fn range(low: f64, high: f64, link: &str) -> String {
    match (rounded(low, 4), rounded(high, 4)) {
        (low, high) if low == high => low,
        (low, high) => format!("{low}{link}{high}"),
    }
}

/// A fraction in per cent, to two significant digits.
pub(crate) fn percent(fraction: f64) -> String {
    if fraction.is_finite() { format!("{}%", rounded(100.0 * fraction, 2)) } else { "-".into() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_rounded_and_trimmed() {
        let written = [1.2589e-4, 0.001, 0.79433, -0.0, 1000.0, 1e7, f64::NAN].map(short);
        assert_eq!(written, ["1.26e-4", "0.001", "0.794", "0", "1000", "1e7", "NaN"]);
        assert_eq!([0.002, -0.01234, f64::INFINITY].map(percent), ["0.2%", "-1.2%", "-"]);
    }
}
