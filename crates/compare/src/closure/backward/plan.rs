//! Where our own histories start and end: each output scale, gluons and quarks, each decade of x.

use crate::closure::Steering;
use crate::closure::scope::HIGHEST_X;
use crate::closure::survey::Survey;
use crate::closure::tally::{Group, Kind, decade};
use crate::cut::opening_scale;
use crate::numbers::rounded;
use formats::Scenario;
use mmc::backward::{Backward, Incoming};
use model::Parton;
use model::guide::History;

/// More output scales than this are thinned out, for each takes its own millions of histories.
const MOST_SCALES: usize = 4;

#[derive(Debug)]
pub(super) struct Plan {
    pub(super) mu: f64,
    /// Rising; none if nothing is emitted.
    pub(super) scales: Vec<f64>,
    pub(super) x_min: f64,
    pub(super) survey: Survey,
    pub(super) notes: Vec<String>,
}

impl Plan {
    pub(super) fn new(scenario: &Scenario, steering: Steering) -> Self {
        let (problem, mut notes) = (scenario.problem(), Vec::new());
        let (start, (lowest, highest)) = (problem.start().q(), steering.scales());
        let wanted = start.min(problem.scales()[0]);
        let mu = wanted.max(lowest);
        let x_min = problem.bins().x_min().max(steering.x_min());

        let openings =
            [problem, scenario.monte_carlo_problem()].map(|one| opening_scale(one.model()));
        let floor = openings.into_iter().fold(mu, f64::max);
        let mut scales = problem.scales().to_vec();
        if scales[scales.len() - 1] < start {
            scales.push(start);
        }
        let beyond = scales.iter().any(|&q| q > highest);
        scales.iter_mut().for_each(|q| *q = q.min(highest));
        scales.dedup();
        scales.retain(|&q| q > 1.001 * floor && x_min < HIGHEST_X);
        if mu > wanted || beyond || x_min > problem.bins().x_min() {
            let [x, low, high] =
                [x_min, mu, scales.last().map_or(mu, |&q| q)].map(|end| rounded(end, 4));
            notes
                .push(format!("the guide reaches only from x = {x}, and from {low} to {high} GeV"));
        }
        if scales.len() > MOST_SCALES {
            let count = scales.len();
            scales = (1..=MOST_SCALES).map(|part| scales[part * count / MOST_SCALES - 1]).collect();
            notes
                .push(format!("the histories start at {MOST_SCALES} of the {count} output scales"));
        }
        if scales.is_empty() {
            notes.push("nothing is emitted between the start and the output scales".into());
        }

        let mut survey = Survey::new(problem.model().flavours(), openings[0]);
        for (&q, x) in scales.iter().flat_map(|q| [(q, x_min), (q, HIGHEST_X)]) {
            survey.include(&History::new((q, Parton::G, x), (mu, Parton::G, x)));
        }
        Self { mu, scales, x_min, survey, notes }
    }

    /// Each group of which the guide has any partons, with its hard process.
    pub(super) fn groups(&self, chain: &Backward) -> Vec<(Group, Incoming)> {
        let kinds = [(Kind::Gluons, vec![Parton::G]), (Kind::Quarks, Parton::quarks(6).collect())];
        let mut groups = Vec::new();
        for &q in &self.scales {
            for (kind, partons) in &kinds {
                for decade in decade(self.x_min)..0 {
                    let [low, high] = [decade, decade + 1].map(|power| libm::exp10(power.into()));
                    let scales = self.survey.group(q, self.mu);
                    let incoming =
                        chain.incoming(q, partons, low.max(self.x_min)..high.min(HIGHEST_X));
                    if let Some(incoming) = incoming {
                        groups
                            .push((Group { scales, kind: *kind, decade: Some(decade) }, incoming));
                    }
                }
            }
        }
        groups
    }
}
