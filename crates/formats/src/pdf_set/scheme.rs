//! A set's flavours and thresholds: what its `.info` says, held against what its grid shows.

use super::Member;
use crate::Error;

const HEAVY_QUARKS: [&str; 3] = ["Charm", "Bottom", "Top"];

/// A mass and a knot this near each other are the same, printed with different digits.
const SAME: f64 = 2e-3;

/// A quark whose x·f stays below this is absent, but for rounding noise.
const NOISE: f64 = 1e-5;

/// A set's flavours.
pub(crate) enum Scheme {
    Fixed(usize),
    Thresholds {
        masses: Vec<f64>,
        /// Whether a mass was read off the grid, for want of its key.
        inferred: bool,
        /// The thresholds that lie away from their masses, each with a phrase that says so.
        displaced: Vec<(f64, String)>,
    },
}

/// The Q knots between which a quark appears. They are equal if it jumps, or is there throughout.
#[derive(Clone, Copy)]
struct Onset {
    last_empty: f64,
    first_filled: f64,
}

fn is_same(one: f64, other: f64) -> bool {
    (one / other - 1.0).abs() <= SAME
}

impl Member {
    fn positive(&self, key: &str) -> Result<Option<f64>, Error> {
        Ok(self.number(key)?.filter(|&number| number > 0.0))
    }

    /// The key that gives each heavy quark's threshold, and its value.
    pub(super) fn given_thresholds(&self) -> Result<Vec<Option<(String, f64)>>, Error> {
        let threshold = |quark| {
            let (own, mass) = (format!("Threshold{quark}"), format!("M{quark}"));
            Ok(self.positive(&own)?.map(|q| (own, q)).or(self.positive(&mass)?.map(|q| (mass, q))))
        };
        HEAVY_QUARKS.iter().map(threshold).collect()
    }

    /// The flavours, with a notice wherever the `.info` and the grid disagree.
    pub(crate) fn scheme(&self, notices: &mut Vec<String>) -> Result<Scheme, Error> {
        let onsets: Vec<Onset> = (4..=6).map_while(|id| self.onset(id)).collect();
        let nf = self.flavours(3 + onsets.len(), notices)?;
        let (lowest, highest) = self.q_range();
        if self.text("FlavorScheme").is_some_and(|name| name.eq_ignore_ascii_case("fixed")) {
            let mut late =
                HEAVY_QUARKS.iter().zip(&onsets).filter(|own| !is_same(own.1.last_empty, lowest));
            if let Some((quark, onset)) = late.next() {
                notices.push(format!(
                    "FlavorScheme is fixed and is followed, but the grid has {} only from {} GeV; give model.masses for thresholds",
                    quark.to_lowercase(),
                    onset.last_empty
                ));
            }
            return Ok(Scheme::Fixed(nf));
        }

        let (mut masses, mut inferred, mut displaced) = (Vec::new(), false, Vec::new());
        for (index, given) in self.given_thresholds()?.into_iter().take(nf - 3).enumerate() {
            let (quark, onset) = (HEAVY_QUARKS[index], onsets.get(index).copied());
            let name = quark.to_lowercase();
            inferred |= given.is_none();
            let threshold = match (&given, onset) {
                (Some((key, q)), Some(onset)) => self.checked((key, *q), &name, onset, notices),
                (Some((key, q)), None) => {
                    if *q < 0.5 * highest {
                        notices.push(format!(
                            "NumFlavors = {nf} and {key} = {q} are followed, but the grid has no {name} up to {highest} GeV"
                        ));
                    }
                    *q
                }
                (None, Some(onset)) => onset.last_empty,
                (None, None) => break,
            };
            masses.push(threshold);
            // Below NNLO a quark jumps only if it is matched away from its mass.
            let jumps = onset.is_some_and(|onset| onset.first_filled == threshold)
                && self.order()? == Some(1.0);
            let own = given.filter(|given| given.0.starts_with("Threshold") || jumps);
            if let Some((mass, (key, _))) = self.positive(&format!("M{quark}"))?.zip(own)
                && !is_same(mass, threshold)
            {
                let source =
                    if key.starts_with('M') { format!("the grid's {name} threshold") } else { key };
                displaced.push((
                    threshold,
                    format!("{source} = {threshold} lies away from M{quark} = {mass}"),
                ));
            }
        }
        Ok(if masses.is_empty() || inferred && masses.iter().all(|&mass| mass <= lowest) {
            Scheme::Fixed(3 + masses.len())
        } else {
            Scheme::Thresholds { masses, inferred, displaced }
        })
    }

    /// `NumFlavors`, unless it is no such number or the grid has more.
    fn flavours(&self, in_grid: usize, notices: &mut Vec<String>) -> Result<usize, Error> {
        Ok(match self.number("NumFlavors")? {
            Some(nf) if (in_grid as f64..=6.0).contains(&nf) && nf.fract() == 0.0 => nf as usize,
            Some(nf) => {
                notices.push(format!(
                    "NumFlavors = {nf}, but the grid has {in_grid} flavours, which are taken"
                ));
                in_grid
            }
            None => in_grid,
        })
    }

    /// The threshold `q` of the `.info`, or the sub-grid's edge at which the quark really appears.
    fn checked(
        &self,
        (key, q): (&str, f64),
        quark: &str,
        onset: Onset,
        notices: &mut Vec<String>,
    ) -> f64 {
        let Onset { last_empty, first_filled } = onset;
        let (boundaries, lowest) = (self.boundaries(), self.q_range().0);
        let is_in_time = q <= first_filled * (1.0 + SAME);
        let is_on_an_edge = boundaries.iter().any(|&edge| is_same(edge, q));
        if is_on_an_edge && (is_in_time || first_filled == lowest) {
            return q;
        }
        if boundaries.contains(&last_empty) {
            notices.push(format!("{key} = {q}, but the grid has its {quark} threshold at {last_empty} GeV, which is taken"));
            return last_empty;
        }
        if !is_in_time || q < last_empty * (1.0 - SAME) && last_empty > lowest {
            let place = if first_filled == lowest {
                format!("at its lowest Q of {lowest} GeV already")
            } else {
                format!("between {last_empty} and {first_filled} GeV")
            };
            notices
                .push(format!("{key} = {q} is followed, but in the grid {quark} appears {place}"));
        }
        q
    }

    fn onset(&self, id: i32) -> Option<Onset> {
        let mut last_empty = self.q_range().0;
        for grid in &self.subgrids {
            let column = grid.ids.iter().position(|&own| own == id);
            for (knot, &q) in grid.qs.iter().enumerate() {
                if column
                    .is_some_and(|column| grid.on_knot(column, knot).any(|xf| xf.abs() > NOISE))
                {
                    let jumps = is_same(last_empty, q) && knot == 0;
                    return Some(Onset {
                        last_empty: if jumps { q } else { last_empty },
                        first_filled: q,
                    });
                }
                last_empty = q;
            }
        }
        None
    }
}
