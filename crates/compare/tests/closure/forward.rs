//! Histories from the forward Monte Carlo, which knows nothing of guides.

use crate::{assert_closes, scenario};
use compare::Comparison;
use compare::closure::Closure;
use formats::Scenario;
use formats::histories::{Histories, HistoryWriter};
use mmc::{Cascade, Generator, Settings};
use model::guide::History;
use rayon::prelude::*;
use std::ops::Range;

/// A cascade's parton at `q`, with its ancestor at `mu`.
fn reverse(cascade: &Cascade, (q, mu): (f64, f64)) -> History {
    let at = |scale: f64| {
        let last = cascade.vertices.iter().rfind(|vertex| vertex.t <= scale.ln());
        let leg = last.map_or(&cascade.first, |vertex| &vertex.evolving);
        (scale, leg.parton, leg.x)
    };
    History::new(at(q), at(mu)).weighted(cascade.weight)
}

/// The events that end inside the scenario's bins, each at the pairs (Q, μ) that `scales` gives it.
pub(crate) fn reversed<S: IntoIterator<Item = (f64, f64)>>(
    scenario: &Scenario,
    events: Range<u64>,
    scales: impl Fn(u64) -> S + Sync,
) -> Vec<History> {
    let generator = Generator::new(scenario.problem(), &Settings::new(), 6800.0).unwrap();
    let histories = events.into_par_iter().flat_map_iter(|event| {
        let cascade = generator.cascade(event);
        scales(event).into_iter().map(move |pair| reverse(&cascade, pair))
    });
    histories.filter(|history| history.x >= scenario.problem().bins().x_min()).collect()
}

pub(crate) fn in_memory(rows: impl IntoIterator<Item = History>) -> Histories {
    let mut histories = Histories::in_memory("rows");
    rows.into_iter().for_each(|row| histories.push(row).unwrap());
    histories
}

pub(crate) fn judge(scenario: &Scenario, rows: impl IntoIterator<Item = History>) -> Comparison {
    Closure::new(scenario, &in_memory(rows)).compare().unwrap()
}

/// The same, without the search for a cause.
pub(crate) fn verdict_on(scenario: &Scenario, rows: Vec<History>) -> Comparison {
    Closure::new(scenario, &in_memory(rows)).judge().unwrap().comparison().clone()
}

/// A number from 0 to 1 for each event, spread evenly; each `axis` gives another.
pub(crate) fn spread(event: u64, axis: usize) -> f64 {
    (event as f64 * [0.754_877_666_246_693, 0.569_840_290_998_053][axis]).fract()
}

#[test]
#[ignore = "takes a minute for each law"]
fn reversed_histories_pass_at_two_per_mille() {
    const PER_GROUP: usize = 2_500_000;
    let paper = ["A", "B", "B'", "C", "C'"]
        .map(|name| format!("evolution = {name:?}\nflavours = 3\nlambda_qcd = 0.2457\nkt_min = 1"));
    for model in paper.iter().map(String::as_str).chain([crate::backward::ANGULAR_ORDERED]) {
        let (scenario, folder) = (scenario(model, 30.0, 0.002), tempfile::tempdir().unwrap());
        let path = folder.path().join("reversed.csv");
        let (mut writer, mut counts, mut event) =
            (HistoryWriter::create(&path).unwrap(), [0; 4], 0);
        while counts.iter().any(|&count| count < PER_GROUP) {
            let mut histories = reversed(&scenario, event..event + 500_000, |_| [(30.0, 2.0)]);
            histories.retain(|history| {
                let group =
                    2 * usize::from(history.parton.is_gluon()) + usize::from(history.x < 0.1);
                counts[group] += 1;
                counts[group] <= PER_GROUP
            });
            writer.write(&histories).unwrap();
            event += 500_000;
        }
        writer.commit().unwrap();
        let comparison =
            Closure::new(&scenario, &Histories::open(&path).unwrap()).compare().unwrap();
        let pull = comparison.judgement().largest_pull().unwrap();
        println!("{}: {}; largest pull {pull:.1}", scenario.problem().model(), comparison.reason());
        assert_closes(&comparison);
    }
}
