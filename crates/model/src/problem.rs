//! A model, a start and the wanted output, checked against each other.

use crate::error::{require, require_count};
use crate::{Bins, Error, Evolution, Model, Observable, Order, Parton, Start, limits};

/// Everything that a solver needs.
#[derive(Debug, Clone)]
pub struct Problem {
    model: Model,
    start: Start,
    start_flavours: u8,
    scales: Vec<f64>,
    bins: Bins,
    impact: Option<f64>,
}

impl Problem {
    /// Evolve `start` with `model` to each of `scales`. Only A may go below the starting scale.
    pub fn new(model: Model, start: Start, scales: &[f64], bins: Bins) -> Result<Self, Error> {
        require_count("output.q", scales.len(), 1, limits::SCALES)?;
        require_count(
            "output.bins times the number of output.q",
            bins.count() * scales.len(),
            1,
            limits::BINS_TIMES_SCALES,
        )?;
        model.coupling().require_above_pole("start.q", start.q())?;
        for &q in scales {
            model.coupling().require_above_pole("output.q", q)?;
            if q < start.q() && model.law().cut.is_some() {
                return Err(Error::Downwards { q, start: start.q(), evolution: model.evolution() });
            }
        }
        let span = |end: fn(f64, f64) -> f64| scales.iter().copied().fold(start.q(), end);
        require_finite_coupling(&model, span(f64::min), span(f64::max))?;
        start.require_known_at("output.x_min", bins.x_min())?;
        let start_flavours =
            model.flavours().chosen_at("start.flavours", start.q(), start.flavours())?;
        check_start(&start, start_flavours, bins.x_min())?;

        let mut scales = scales.to_vec();
        scales.sort_by(f64::total_cmp);
        scales.dedup();
        Ok(Self { model, start, start_flavours, scales, bins, impact: None })
    }

    /// The standard set-up: results at 10, 100 and 1000 GeV in 40 bins from x = 1e-4.
    pub fn standard(evolution: Evolution) -> Self {
        Bins::logarithmic(1e-4, 40)
            .and_then(|bins| {
                Self::new(
                    Model::standard(evolution),
                    Start::standard(),
                    &[10.0, 100.0, 1000.0],
                    bins,
                )
            })
            .expect("the standard set-up is valid")
    }

    /// Asks for x·f weighted with ⟨J0(b·kT)⟩, at the impact parameter `b` in GeV⁻¹.
    pub fn with_impact(self, b: f64) -> Result<Self, Error> {
        require("impact", b, b >= 0.0, "a length of 0 or more, in 1/GeV")?;
        if self.model.order() != Order::Lo {
            return Err(Error::Unsupported {
                key: "impact",
                reason: "the kinematics of an emission are defined at LO only",
            });
        }
        if self.scales[0] < self.start.q() {
            return Err(Error::Unsupported {
                key: "impact",
                reason: "transverse momentum only evolves upwards in Q",
            });
        }
        Ok(Self { impact: Some(b), ..self })
    }

    /// The same problem under another model.
    pub fn with_model(self, model: Model) -> Result<Self, Error> {
        let changed = Self::new(model, self.start, &self.scales, self.bins)?;
        match self.impact {
            Some(b) => changed.with_impact(b),
            None => Ok(changed),
        }
    }

    /// The evolution equation.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The starting distributions.
    pub fn start(&self) -> &Start {
        &self.start
    }

    /// The number of flavours of the start. On the lower side of a threshold it is one fewer than
    /// are active at its scale, and that threshold is the first thing to cross on the way up.
    /// An output at that same scale lies on the upper side, as on any threshold.
    pub fn start_flavours(&self) -> u8 {
        self.start_flavours
    }

    /// The output scales, rising and without repeats.
    pub fn scales(&self) -> &[f64] {
        &self.scales
    }

    /// The bins in x.
    pub fn bins(&self) -> &Bins {
        &self.bins
    }

    /// The impact parameter, if one was asked for.
    pub fn impact(&self) -> Option<f64> {
        self.impact
    }

    /// What is reported, at every scale: flavours below their thresholds too, as zeros.
    pub fn observables(&self) -> impl Iterator<Item = Observable> + Clone + use<> {
        Observable::all(self.model.flavours().most())
    }
}

/// Refuses a law whose α_s reaches the Landau pole at any z and u, between the two scales.
fn require_finite_coupling(model: &Model, q_from: f64, q_to: f64) -> Result<(), Error> {
    let (law, coupling) = (model.law(), model.coupling());
    let stops = model.flavours().masses().iter().filter(|&&mass| q_from < mass && mass <= q_to);
    for &q in stops.chain([&q_from]) {
        let finite = model.kernel_coupling(model.flavours().at(q), q.ln()).is_finite();
        let expected = "large enough to keep μR above the Landau pole of α_s";
        require("model.mu_r", model.mu_r(), finite, expected)?;
    }
    let (Some(cut), None) = (law.cut, law.alpha_s_freeze) else { return Ok(()) };
    let scales = [
        ("model.alpha_s_scale", law.alpha_s_scale),
        ("model.alpha_s_scale_changing", law.alpha_s_scale_changing),
    ];
    for (key, scale) in scales {
        if let Some(lowest) = cut.lowest(scale, q_from, q_to)
            && !coupling.a(lowest.ln() - 1e-12).is_finite()
        {
            let (scale, cut, pole) = (scale.into(), cut.into(), coupling.landau_pole());
            return Err(Error::ScaleReachesPole { key, scale, cut, lowest, pole });
        }
    }
    Ok(())
}

/// Looks for inactive flavours and values that are not finite. A function can only be sampled.
fn check_start(start: &Start, active: u8, x_min: f64) -> Result<(), Error> {
    const SAMPLES: u32 = 256;
    let inactive = |parton| Error::InactiveFlavour { parton, active, q: start.q() };
    for (parton, term) in start.terms().unwrap_or_default() {
        if !parton.is_active(active) && term.parameters()[0] != 0.0 {
            return Err(inactive(*parton));
        }
    }
    for sample in 0..SAMPLES {
        let x = x_min.powf((f64::from(sample) + 0.5) / f64::from(SAMPLES));
        for (parton, value) in Parton::active(6).zip(start.all_xf(x, 1.0 - x)) {
            if !value.is_finite() {
                return Err(Error::StartNotFinite { parton, x, value });
            }
            if value != 0.0 && !parton.is_active(active) {
                return Err(inactive(parton));
            }
        }
    }
    Ok(())
}
