//! A `[start]` table made of terms.

use super::document::{Entry, Section};
use crate::{Error, limits};
use model::{Parton, Term};

/// The keys that hold terms.
pub(super) const KEYS: &[&str] =
    &["g", "u", "ubar", "d", "dbar", "s", "sbar", "c", "cbar", "b", "bbar", "t", "tbar", "sea"];

/// All terms, with the sea shared among `nf` flavours.
pub(super) fn read(start: &Section, nf: u8) -> Result<Vec<(Parton, Term)>, Error> {
    let mut terms = Vec::new();
    for (key, entry) in KEYS.iter().filter_map(|key| Some((key, start.get(key)?))) {
        let items = entry.items();
        // One term may go without the outer brackets.
        let bare = !items.is_empty() && !items.iter().any(Entry::is_list);
        let items = if bare { vec![entry.clone()] } else { items };
        if items.len() > limits::TERMS {
            return Err(entry.invalid(format!("has more than {} terms", limits::TERMS)));
        }
        for item in items {
            let numbers = item.numbers()?.try_into();
            let numbers = numbers.map_err(|_| {
                item.expected("a term of three numbers, [norm, a, b], with decimal points")
            })?;
            let term = Term::new(key, numbers).map_err(|cause| item.refusal(cause))?;
            match key.parse() {
                Ok(parton) => terms.push((parton, term)),
                Err(_) => terms.extend(term.shared_as_sea(nf)),
            }
        }
    }
    Ok(terms)
}
