//! The order, flavours and coupling with which a set was made.

use super::Member;
use crate::Error;

const HEAVY_QUARKS: [&str; 3] = ["Charm", "Bottom", "Top"];

/// LHAPDF's value for a set that gives no `MZ`.
const Z_MASS: f64 = 91.1876;

/// A set's flavours.
pub(crate) enum Scheme {
    Fixed(usize),
    Thresholds {
        masses: Vec<f64>,
        /// Whether a mass was read off the grid, for want of its key.
        inferred: bool,
    },
}

impl Member<'_> {
    /// 0 for LO, 1 for NLO, and so on.
    pub(crate) fn order(&self) -> Result<Option<f64>, Error> {
        Ok(self.number("OrderQCD")?.or(self.number("AlphaS_OrderQCD")?))
    }

    pub(super) fn given_thresholds(&self) -> Result<Vec<Option<f64>>, Error> {
        let threshold = |quark| {
            let mass =
                self.number(&format!("Threshold{quark}"))?.or(self.number(&format!("M{quark}"))?);
            Ok(mass.filter(|&mass| mass > 0.0))
        };
        HEAVY_QUARKS.iter().map(threshold).collect()
    }

    pub(crate) fn scheme(&self) -> Result<Scheme, Error> {
        let nf = match self.number("NumFlavors")? {
            Some(nf) if (3.0..=6.0).contains(&nf) => nf as usize,
            Some(_) => {
                return Err(self.holder("NumFlavors").invalid("NumFlavors", "must be from 3 to 6"));
            }
            None => 3 + (4..=6).take_while(|&id| self.first_appearance(id).is_some()).count(),
        };
        let fixed =
            self.text("FlavorScheme").is_some_and(|name| name.eq_ignore_ascii_case("fixed"));
        let given = &self.given_thresholds()?[..nf - 3];
        let masses =
            (4..).zip(given).map_while(|(id, mass)| mass.or_else(|| self.first_appearance(id)));
        let masses: Vec<f64> = masses.collect();
        let inferred = given.contains(&None);
        Ok(if fixed {
            Scheme::Fixed(nf)
        } else if masses.is_empty()
            || inferred && masses.iter().all(|&mass| mass <= self.q_range().0)
        {
            Scheme::Fixed(3 + masses.len())
        } else {
            Scheme::Thresholds { masses, inferred }
        })
    }

    /// The last Q knot before a quark rises above rounding noise, or the lowest if it is there already.
    fn first_appearance(&self, id: i32) -> Option<f64> {
        let mut previous = self.q_range().0;
        for grid in &self.subgrids {
            let column = grid.ids.iter().position(|&own| own == id);
            for (knot, &q) in grid.qs.iter().enumerate() {
                if column.is_some_and(|column| grid.on_knot(column, knot).any(|xf| xf.abs() > 1e-5))
                {
                    return Some(previous);
                }
                previous = q;
            }
        }
        None
    }

    /// The set's own α_s, as pairs of a value and its scale.
    pub(crate) fn alpha_s_table(&self) -> Result<Vec<(f64, f64)>, Error> {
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
            && own != self.set.info.number("AlphaS_MZ")?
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
        let at_z = self.number("AlphaS_MZ")?.zip(self.number("MZ")?.or(Some(Z_MASS)));
        Ok(nearest.or(reference).or(at_z))
    }
}
