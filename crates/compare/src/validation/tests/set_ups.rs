//! Random scenarios over the whole family of laws, with more than their share of edge cases.

use formats::Scenario;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// The scenario with this number, and its text. What the model refuses is drawn again.
pub(super) fn set_up(number: u64) -> (Scenario, String) {
    let mut draw = Draw(Xoshiro256PlusPlus::seed_from_u64(number));
    let kind = draw.one_of(&KINDS);
    let texts = std::iter::repeat_with(|| draw.scenario(kind)).take(1000);
    let mut accepted =
        texts.filter_map(|text| Some((Scenario::parse("sweep", &text, ".").ok()?, text)));
    accepted.next().unwrap_or_else(|| panic!("no scenario {kind:?} is accepted"))
}

/// An evolution and an order, each as often as it is listed.
const KINDS: [(&str, &str); 18] = [
    ("A", "LO"),
    ("A", "LO"),
    ("A", "NLO"),
    ("A", "NLO"),
    ("A", "NNLO"),
    ("A", "NNLO"),
    ("B", "LO"),
    ("B'", "LO"),
    ("C", "LO"),
    ("C", "LO"),
    ("C'", "LO"),
    ("B'", "NLO"),
    ("C'", "NLO"),
    ("custom", "LO"),
    ("custom", "LO"),
    ("custom", "LO"),
    ("custom", "NLO"),
    ("custom", "NLO"),
];

struct Draw(Xoshiro256PlusPlus);

/// A `[model]` table, and the scales at which something sets in.
struct Model {
    lines: Vec<String>,
    kinks: Vec<f64>,
}

impl Draw {
    fn chance(&mut self, chance: f64) -> bool {
        self.0.random_bool(chance)
    }

    fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        *choices.choose(&mut self.0).unwrap()
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        three_digits(self.0.random_range(low..high))
    }

    fn log_between(&mut self, low: f64, high: f64) -> f64 {
        three_digits(self.0.random_range(low.ln()..high.ln()).exp())
    }

    /// Mostly a whole power up to `most`, and else one in between.
    fn power(&mut self, most: u8) -> f64 {
        if self.chance(0.35) {
            self.between(0.05, most.into())
        } else {
            self.0.random_range(0..=most).into()
        }
    }

    fn ratio(&mut self) -> String {
        let factor = if self.chance(0.3) { self.log_between(0.5, 2.0) } else { 1.0 };
        format!("{factor}*(1-z)^{}*u^{}", self.power(1), self.power(1))
    }

    fn scenario(&mut self, (evolution, order): (&str, &str)) -> String {
        let mut model = self.model(evolution, order);
        let on_a_kink = !model.kinks.is_empty() && self.chance(0.15);
        let q =
            if on_a_kink { self.one_of(&model.kinks).min(5.0) } else { self.log_between(0.8, 4.0) };
        model.kinks.retain(|&kink| kink > q && kink < 200.0);
        model.kinks.push(q);
        let (start, output) = (self.start(), self.output(q, &model.kinks, order));
        let tables = [("model", model.lines), ("start", start), ("output", output)];
        let [model, start, output] =
            tables.map(|(name, lines)| format!("[{name}]\n{}\n", lines.join("\n")));
        format!("{model}{start}q = {q:?}\n{output}")
    }

    fn model(&mut self, evolution: &str, order: &str) -> Model {
        let mut lines = vec![format!("evolution = \"{evolution}\"\norder = \"{order}\"")];
        let mut kinks = Vec::new();
        let is_lo = order == "LO";
        if self.chance(0.4) {
            let masses =
                [self.between(1.2, 2.0), self.between(4.0, 6.0), self.between(20.0, 175.0)];
            kinks.extend(&masses[..self.one_of(&[1, 2, 3, 3])]);
            lines.push(format!("masses = {kinks:?}"));
        } else {
            lines.push(format!("flavours = {}", self.one_of(&[3, 3, 4, 5, 6])));
        }
        lines.push(if is_lo && kinks.is_empty() && self.chance(0.6) {
            format!("lambda_qcd = {}", self.between(0.1, 0.3))
        } else {
            let loops = self.one_of(&["", "", "", "", ", loops = 1", ", loops = 2"]);
            format!("alpha_s = {{ value = {}, q = 91.1876{loops} }}", self.between(0.1, 0.125))
        });
        if evolution == "custom" {
            let (p, c) = (self.power(2), self.power(1));
            let opening = self.log_between(0.3, 4.0);
            let kappa = if p == 0.0 {
                self.log_between(1e-5, 0.3)
            } else {
                opening.powf(p) * if p < 0.5 { 0.5 } else { 1.0 }
            };
            lines.push(format!("cut = \"(1-z)*Q^{p}*u^{c} > {kappa:e}\""));
            if p > 0.0 {
                kinks.push(kappa.powf(1.0 / p));
            }
            lines.push(format!("alpha_s_scale = \"{}*Q\"", self.ratio()));
            if is_lo && self.chance(0.3) {
                lines.push(format!("alpha_s_scale_changing = \"{}*Q\"", self.ratio()));
            }
            if !is_lo && self.chance(0.5) {
                lines.push(format!("counter_term = \"{}\"", self.ratio()));
            }
            if is_lo && self.chance(0.3) {
                lines.push(format!("recoil = \"{}*Q\"", self.ratio()));
            }
        } else if evolution != "A" {
            let kt_min = self.log_between(0.5, 4.0);
            lines.push(format!("kt_min = {kt_min}"));
            kinks.push(kt_min);
        }
        if evolution != "A" && self.chance(if evolution == "custom" { 0.5 } else { 0.1 }) {
            lines.push(format!("alpha_s_freeze = {}", self.between(0.8, 2.0)));
        }
        if evolution == "A" && self.chance(0.3) {
            lines.push(format!("mu_r = {}", self.log_between(0.5, 2.0)));
        }
        if is_lo && self.chance(0.07) {
            lines.push("bremsstrahlung = true".into());
        }
        Model { lines, kinks }
    }

    /// norm·x^a·(1−x)^b: usual, steep, singular at 0, or hard or singular at 1.
    fn term(&mut self, sign: f64) -> [f64; 3] {
        let usual = [(-0.3, 0.9), (2.5, 8.0)];
        let odd = [
            [(1.0, 6.0), (2.5, 8.0)],
            [(-0.3, 0.9), (10.0, 25.0)],
            [(-0.9, -0.5), (2.5, 8.0)],
            [(-0.3, 3.0), (-0.5, 1.0)],
        ];
        let [a, b] = if self.chance(0.75) { usual } else { self.one_of(&odd) };
        [sign * self.log_between(0.2, 3.0), self.between(a.0, a.1), self.between(b.0, b.1)]
    }

    fn start(&mut self) -> Vec<String> {
        let partons: [&[&str]; 8] = [
            &["g", "sea", "u", "d"],
            &["g", "sea", "u", "d"],
            &["g", "sea", "u"],
            &["g", "u", "ubar", "s"],
            &["g", "dbar"],
            &["g"],
            &["u"],
            &["sea", "d"],
        ];
        let (chosen, signed) = (self.one_of(&partons), self.chance(0.15));
        let line = |parton: &&str| {
            let mut terms = vec![self.term(1.0)];
            if signed && self.chance(0.5) {
                terms.insert(0, self.term(-1.0));
                terms.truncate(self.one_of(&[1, 2, 2]));
            }
            format!("{parton} = {terms:?}")
        };
        chosen.iter().map(line).collect()
    }

    fn output(&mut self, start: f64, kinks: &[f64], order: &str) -> Vec<String> {
        let mut scales = Vec::new();
        for _ in 0..self.one_of(&[1, 1, 2, 2, 3]) {
            scales.push(match self.0.random_range(0..10) {
                0 | 1 => self.one_of(kinks),
                2 | 3 => self.one_of(kinks) * (1.0 + self.log_between(1e-6, 0.1)),
                _ => three_digits(start * self.log_between(1.2, 100.0)),
            });
        }
        let x_min =
            if self.chance(0.1) { self.between(0.3, 0.95) } else { self.log_between(1e-5, 0.1) };
        let bins = self.one_of(&[1, 1, 2, 3, 3, 5, 8, 12, 20, 40, 100, 300]);
        let mut lines = vec![format!("q = {scales:?}\nx_min = {x_min:e}\nbins = {bins}")];
        if order == "LO" && self.chance(0.07) {
            let last = scales.iter().copied().fold(start, f64::max);
            lines.push(format!("impact = {:e}", three_digits(self.between(0.1, 5.0) / last)));
        }
        lines
    }
}

fn three_digits(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap()
}
