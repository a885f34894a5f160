//! The order and the coupling with which a set was made.

use super::Member;
use crate::Error;

/// LHAPDF's value for a set that gives no `MZ`.
const Z_MASS: f64 = 91.1876;

/// 1/α_s rises with ln Q by β0/2π, which is 1.1 or more. Against ln Q² the slope lies in this range.
const SLOPE_IN_Q2: std::ops::Range<f64> = 0.45..0.95;

/// `AlphaS_MZ` and the table, interpolated, may differ by this share.
const SAME_COUPLING: f64 = 0.01;

/// α_s at `q`, with 1/α_s linear in ln Q between the knots.
fn interpolated(table: &[(f64, f64)], q: f64) -> Option<f64> {
    let pair =
        table.windows(2).rfind(|pair| pair[0].1 <= q && q <= pair[1].1 && pair[0].1 < pair[1].1)?;
    let share = (q / pair[0].1).ln() / (pair[1].1 / pair[0].1).ln();
    Some(((1.0 - share) / pair[0].0 + share / pair[1].0).recip())
}

impl Member {
    /// 0 for LO, 1 for NLO, and so on.
    pub(crate) fn order(&self) -> Result<Option<f64>, Error> {
        Ok(self.number("OrderQCD")?.or(self.coupling_order()?))
    }

    pub(crate) fn coupling_order(&self) -> Result<Option<f64>, Error> {
        self.number("AlphaS_OrderQCD")
    }

    /// The set's own α_s, as pairs of a value and its scale Q.
    pub(crate) fn alpha_s_table(&self) -> Result<Vec<(f64, f64)>, Error> {
        let table = self.given_table()?;
        let power = if self.is_in_q2(&table)? { f64::sqrt } else { |q| q };
        Ok(table.into_iter().map(|(value, q)| (value, power(q))).collect())
    }

    /// Whether the table runs half as fast as α_s does, and as Q² fits the grid or `AlphaS_MZ`.
    fn is_in_q2(&self, table: &[(f64, f64)]) -> Result<bool, Error> {
        let Some(last) = table.last() else { return Ok(false) };
        // The upper half, because some couplings are frozen at low scales.
        let middle = table[(table.len() - 1) / 2];
        let slope = (last.0.recip() - middle.0.recip()) / (last.1 / middle.1).ln();
        let is_near = |one: f64, other: f64| (one / other - 1.0).abs() < SAME_COUPLING;
        let (lowest, highest) = self.q_range();
        let fits_z = |(value, mass): (f64, f64)| {
            interpolated(table, mass * mass).is_some_and(|own| is_near(own, value))
        };
        let fits_grid = is_near(last.1.sqrt(), highest)
            || is_near(table[0].1.sqrt(), lowest) && !is_near(table[0].1, lowest);
        Ok(SLOPE_IN_Q2.contains(&slope) && (fits_grid || self.at_z()?.is_some_and(fits_z)))
    }

    fn at_z(&self) -> Result<Option<(f64, f64)>, Error> {
        Ok(self.number("AlphaS_MZ")?.zip(self.number("MZ")?.or(Some(Z_MASS))))
    }

    /// Where the keys of the coupling disagree with each other.
    pub(crate) fn coupling_notices(&self) -> Result<Vec<String>, Error> {
        let mut notices = Vec::new();
        if self.is_in_q2(&self.given_table()?)? {
            notices.push("AlphaS_Qs holds Q² in place of Q, as the running of AlphaS_Vals shows, and is read so".into());
        }
        if let Some((value, mass)) = self.at_z()?
            && let Some(own) = interpolated(&self.alpha_s_table()?, mass)
            && (own / value - 1.0).abs() > SAME_COUPLING
        {
            notices.push(format!("AlphaS_MZ = {value}, but AlphaS_Qs and AlphaS_Vals give {own:.4} there, and are followed"));
        }
        Ok(notices)
    }

    fn given_table(&self) -> Result<Vec<(f64, f64)>, Error> {
        let [values, qs] = ["AlphaS_Vals", "AlphaS_Qs"].map(|key| self.holder(key).numbers(key));
        let (values, qs) = (values?, qs?);
        if values.len() != qs.len() && !values.is_empty() {
            let cause =
                format!("has {} values for the {} scales of AlphaS_Qs", values.len(), qs.len());
            return Err(self.holder("AlphaS_Vals").invalid("AlphaS_Vals", &cause));
        }
        // A member with its own α_s(MZ) does not go by the table of the whole set.
        let own = self.header.number("AlphaS_MZ")?;
        let foreign = own.is_some()
            && own != self.info.number("AlphaS_MZ")?
            && self.header.text("AlphaS_Vals").is_none();
        Ok(values.into_iter().zip(qs).filter(|knot| !foreign && knot.1 > 0.0).collect())
    }

    /// α_s and its scale: the table's knot nearest to `q`, or else the set's reference value.
    ///
    /// The nearest knot keeps the coupling at the start right even where the running differs.
    pub(crate) fn alpha_s(&self, q: f64) -> Result<Option<(f64, f64)>, Error> {
        // Of two knots on one threshold, the later belongs to the scales from there on.
        let distance = |knot: &(f64, f64)| (knot.1 / q).ln().abs();
        let knots = self.alpha_s_table()?.into_iter().rev();
        let nearest = knots.min_by(|one, other| distance(one).total_cmp(&distance(other)));
        let reference = self.number("AlphaS_Reference")?.zip(self.number("AlphaS_MassReference")?);
        Ok(nearest.or(reference).or(self.at_z()?))
    }
}
