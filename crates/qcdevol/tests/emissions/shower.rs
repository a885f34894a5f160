//! A plain veto shower in either direction, which shares no code with the emission test.

use qcdevol::{Export, Guide, Pdf, Session, Source};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::fmt::Write;
use std::sync::OnceLock;

const GLUON: i32 = 21;
const MASSES: [f64; 2] = [1.4, 4.5];
const FREEZE: f64 = 0.9;

const PDFS: &str = r#"
    model = { evolution = "A", masses = [1.4, 4.5], alpha_s = { value = 0.125, q = 91.0 } }
    start = { q = 1.2, g = [[1.9, -0.2, 5]], sea = [[0.67, -0.2, 7]], u = [[2.2, 0.5, 3]], d = [[1.2, 0.5, 4]] }
    output = { q = 300, x_min = 1e-4 }
"#;

/// An exported set with thresholds, and its values.
pub(crate) fn pdfs() -> &'static (Guide, Pdf) {
    static SET: OnceLock<(Guide, Pdf)> = OnceLock::new();
    SET.get_or_init(|| {
        let folder = tempfile::tempdir().expect("a folder");
        let (source, session) = (own_source(), Session::new());
        Export::default().run(&source, folder.path().join("set"), &session).expect("an export");
        let guide = Guide::open(folder.path().join("set")).expect("a set");
        let pdf = Pdf::new(&guide, &session).expect("its values");
        (guide, pdf)
    })
}

pub(crate) fn own_source() -> Source {
    formats::Scenario::parse("pdfs", PDFS, ".").expect("a scenario").into()
}

/// The cut is (1−z)·Q^`q_power`·u^`u_power` > `kappa`, and in the final state z·(1−z)·m2 > Q².
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shower {
    pub(crate) is_final: bool,
    pub(crate) q_power: f64,
    pub(crate) u_power: f64,
    pub(crate) kappa: f64,
    /// α_s is taken at `scale_factor`·Q·(1−z)^`scale_power`.
    pub(crate) scale_factor: f64,
    pub(crate) scale_power: f64,
    pub(crate) q_hard: f64,
    pub(crate) q_end: f64,
    /// Multiply P_gg, P_gq, P_qq and P_qg.
    pub(crate) factors: [f64; 4],
    /// The ratio of the PDFs is multiplied by this power of z, and they are taken at this times Q.
    pub(crate) z_power: i32,
    pub(crate) pdf_scale: f64,
    pub(crate) weight: fn(f64) -> f64,
    pub(crate) print: fn(f64) -> String,
}

impl Shower {
    pub(crate) const INITIAL: Self = Self {
        is_final: false,
        q_power: 2.0,
        u_power: 0.0,
        kappa: 1.0,
        scale_factor: 1.0,
        scale_power: 0.5,
        q_hard: 50.0,
        q_end: 2.5,
        factors: [1.0; 4],
        z_power: 0,
        pdf_scale: 1.0,
        weight: |_| 1.0,
        print: |value| format!("{value:.5e}"),
    };
    pub(crate) const FINAL: Self = Self { is_final: true, scale_power: 0.0, ..Self::INITIAL };

    /// The scenario of this shower's law, without its mistakes.
    pub(crate) fn scenario(&self, tolerance: f64) -> String {
        let Self { q_power: p, u_power: c, kappa, scale_factor: r, scale_power: a, .. } = self;
        let (kind, cut) = match self.is_final {
            true => ("final", "z*(1-z)*m2 > Q^2".into()),
            false => ("initial", format!("(1-z)*Q^{p}*u^{c} > {kappa}")),
        };
        format!(
            "model = {{ masses = {MASSES:?}, alpha_s = {{ value = 0.125, q = 91.0 }} }}
             check.tolerance = {tolerance}
             [shower]
             kind = '{kind}'
             allowed = '{cut}'
             alpha_s_scale = 'max({r}*Q*(1-z)^{a}, {FREEZE})'"
        )
    }

    pub(crate) fn guide(&self) -> Option<Guide> {
        if self.is_final { None } else { Some(pdfs().0.clone()) }
    }

    /// α_s/π at one loop, continuous across the masses.
    fn coupling(scale: f64) -> f64 {
        let run = |nf: f64, from: f64, to: f64| (11.0 - 2.0 * nf / 3.0) / 2.0 * (to / from).ln();
        let [charm, bottom] = MASSES;
        let inverse = std::f64::consts::PI / 0.125
            + run(5.0, 91.0, scale.max(bottom))
            + run(4.0, bottom, scale.clamp(charm, bottom))
            + run(3.0, charm, scale.min(charm));
        1.0 / inverse
    }

    /// z(1−z)·P(z), and a bound on it.
    fn kernel(&self, parton: i32, next: i32, z: f64) -> (f64, f64) {
        let y = 1.0 - z;
        let (from_gluon, to_gluon) = match self.is_final {
            true => (parton == GLUON, next == GLUON),
            false => (next == GLUON, parton == GLUON),
        };
        let half = if self.is_final { 0.5 } else { 1.0 };
        let (channel, value, bound) = match (to_gluon, from_gluon) {
            (true, true) => (0, half * 6.0 * (1.0 - z * y).powi(2), half * 6.0),
            (true, false) => (1, 4.0 / 3.0 * y * (1.0 + y * y), 8.0 / 3.0),
            (false, false) => (2, 4.0 / 3.0 * z * (1.0 + z * z), 8.0 / 3.0),
            (false, true) => (3, 0.5 * z * y * (z * z + y * y), 0.07),
        };
        (self.factors[channel] * value, self.factors[channel] * bound)
    }

    fn ratio(&self, state: &State, next: i32, z: f64, q: f64) -> f64 {
        let mass = [4, 5].iter().zip(MASSES).find(|heavy| *heavy.0 == next.abs());
        if mass.is_some_and(|(_, mass)| q < mass) {
            return 0.0;
        }
        if self.is_final {
            return 1.0;
        }
        let xf = |id, x: f64| pdfs().1.xf(id, x.min(1.0), self.pdf_scale * q).expect("in range");
        (z.powi(self.z_power) * xf(next, state.x / z) / xf(state.parton, state.x)).max(0.0)
    }

    fn nexts(&self, parton: i32) -> Vec<i32> {
        match (parton == GLUON, self.is_final) {
            (true, true) => vec![GLUON, 1, 2, 3, 4, 5],
            (true, false) => vec![GLUON, 1, 2, 3, 4, 5, -1, -2, -3, -4, -5],
            (false, true) => vec![parton],
            (false, false) => vec![parton, GLUON],
        }
    }

    /// The first emission between `state.q` and `q_low`, by the veto algorithm.
    fn emission(
        &self,
        state: &State,
        q_low: f64,
        random: &mut impl Rng,
    ) -> Option<(f64, i32, f64)> {
        let logit = |z: f64| (z / (1.0 - z)).ln();
        let softest = match self.is_final {
            true => q_low * q_low / state.m2,
            false => self.kappa / state.q.powf(self.q_power),
        };
        let (y_min, y_max) =
            (logit(if self.is_final { softest } else { state.x }), -logit(softest));
        let nexts = self.nexts(state.parton);
        let bound = |&next: &i32| {
            let zs = [1.0, state.x.powf(0.2), state.x.sqrt(), state.x.powf(0.8)];
            let ratios = zs.map(|z| [state.q, q_low].map(|q| self.ratio(state, next, z, q)));
            let headroom = if self.is_final { 1.0 } else { 2.0 };
            let ratio = headroom * ratios.as_flattened().iter().copied().fold(0.0, f64::max);
            Self::coupling(FREEZE) * self.kernel(state.parton, next, 0.5).1 * ratio
        };
        let bounds: Vec<f64> = nexts.iter().map(bound).collect();
        let (sum, mut q) = (bounds.iter().sum::<f64>(), state.q);
        if y_max <= y_min || sum <= 0.0 {
            return None;
        }
        loop {
            q *= random.random::<f64>().powf(1.0 / (sum * (y_max - y_min)));
            if q < q_low {
                return None;
            }
            let z = 1.0 / (1.0 + (-random.random_range(y_min..y_max)).exp());
            let mut left = sum * random.random::<f64>();
            let channel = bounds.iter().position(|bound| (left -= bound, left < 0.0).1)?;
            let is_allowed = match self.is_final {
                true => z * (1.0 - z) * state.m2 > q * q,
                false => {
                    (1.0 - z) * q.powf(self.q_power) * (state.x / z).powf(self.u_power) > self.kappa
                }
            };
            if !is_allowed {
                continue;
            }
            let (next, scale) =
                (nexts[channel], self.scale_factor * q * (1.0 - z).powf(self.scale_power));
            let rate = Self::coupling(scale.max(FREEZE))
                * self.kernel(state.parton, next, z).0
                * self.ratio(state, next, z, q);
            assert!(rate <= bounds[channel], "the overestimate is too small");
            if random.random::<f64>() * bounds[channel] < rate {
                return Some((q, next, z));
            }
        }
    }

    /// The end of the next stretch with one overestimate. A heavy quark's PDF vanishes at its mass,
    /// so its stretches close in on that.
    fn stretch_end(&self, state: &State) -> f64 {
        let mass = [4, 5].iter().zip(MASSES).find(|heavy| *heavy.0 == state.parton.abs());
        let halfway =
            mass.map_or(0.0, |(_, mass)| (state.q * mass / self.pdf_scale.min(1.0)).sqrt());
        (0.6 * state.q).max(halfway).max(self.q_end)
    }

    /// The CSV of `events` lines.
    pub(crate) fn legs(&self, events: usize, seed: u64) -> String {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let (mut csv, print) =
            (String::from("event,parton,x,q_from,q_to,next,z,m2,weight\n"), self.print);
        for event in 0..events {
            let weight = (self.weight)(random.random());
            let parton = [GLUON, GLUON, GLUON, 2, 1, -2, -3][random.random_range(0..7)];
            let x = 10_f64.powf(random.random_range(-3.0..-0.7));
            let m2 = (self.q_hard * random.random_range(2.0..20.0)).powi(2);
            let (mut state, mut q_from) = (State { parton, x, m2, q: self.q_hard }, self.q_hard);
            loop {
                let q_low = self.stretch_end(&state);
                let is_last = q_low > state.q * (1.0 - 1e-5);
                let emission = if is_last { None } else { self.emission(&state, q_low, random) };
                if !is_last && emission.is_none() {
                    state.q = q_low;
                    continue;
                }
                let q_to = emission.map_or(state.q, |emission| emission.0);
                let ending =
                    emission.map_or(",".into(), |(_, next, z)| format!("{next},{}", print(z)));
                let [x, from, to, m2] = [state.x, q_from, q_to, state.m2].map(print);
                writeln!(csv, "{event},{},{x},{from},{to},{ending},{m2},{weight}", state.parton)
                    .ok();
                let Some((q, next, z)) = emission else { break };
                let x = if self.is_final { state.x } else { state.x / z };
                // The line of a parton that is hardly there ends here. That is known when it begins.
                if x > 0.6 {
                    break;
                }
                (state, q_from) = (State { parton: next, x, m2: z * state.m2, q }, q);
            }
        }
        csv
    }
}

struct State {
    parton: i32,
    x: f64,
    m2: f64,
    q: f64,
}
