//! A start or a value of α_s whose scale lies on a threshold, and so could be of either side.

use super::document::{Entry, Section};
use crate::Error;
use model::{MatchedAt, Model, Order, Start};

/// The flavours of a start at `q`. [`Problem`](model::Problem) refuses a number that cannot be.
pub(super) fn start_flavours(start: &Section, model: &Model, q: f64) -> Result<u8, Error> {
    let active = model.flavours().at(q);
    let is_below = start.optional("flavours", Entry::count)? == Some(usize::from(active - 1));
    Ok(if is_below && is_on_a_threshold(model, q) { active - 1 } else { active })
}

/// Says so if the start's side matters and was not given.
pub(super) fn start_notice(file: &str, model: &Model, start: &Start) -> Option<String> {
    let q = start.q();
    if model.order() < Order::Nnlo || start.flavours().is_some() || !is_on_a_threshold(model, q) {
        return None;
    }
    Some(format!("{file}: {}", upper_side_taken("start", "the distributions jump", model, q)))
}

/// Says so if the side of α_s matters.
pub(super) fn coupling_notice(file: &str, model: &Model) -> Option<String> {
    let (_, q) = model.coupling().reference()?;
    let is_displaced = model.matched_at() == MatchedAt::MuF && model.mu_r() != 1.0;
    let jumps = model.coupling().loops() > 2 || is_displaced;
    if !jumps || !is_on_a_threshold(model, q) {
        return None;
    }
    Some(format!("{file}: {}", upper_side_taken("alpha_s", "α_s jumps", model, q)))
}

fn is_on_a_threshold(model: &Model, q: f64) -> bool {
    model.flavours().masses().contains(&q)
}

fn upper_side_taken(table: &str, jump: &str, model: &Model, q: f64) -> String {
    let upper = model.flavours().at(q);
    format!(
        "{table}.q = {q} lies on a threshold, where {jump}, and is taken to lie above it. \
         Write {table}.flavours = {} if it lies below, or {upper} to end this notice",
        upper - 1
    )
}
