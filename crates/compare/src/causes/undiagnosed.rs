//! A verdict whose cause has not yet been searched for.

use crate::{Comparison, Judgement, Verdict};
use model::Monitor;
use std::fmt;

type Search<'a> = Box<dyn FnOnce(&Judgement, &Monitor) -> Option<String> + Send + 'a>;

/// A whole comparison, but for the note on the cause of its failure. The caller can show the verdict
/// first, and nothing that happens to the search can take it away.
#[doc(hidden)]
#[must_use]
pub struct Undiagnosed<'a> {
    comparison: Comparison,
    search: Option<Search<'a>>,
}

impl<'a> Undiagnosed<'a> {
    /// The `search` gives the note on the cause. It is kept only if the comparison has failed.
    pub(crate) fn new(
        comparison: Comparison,
        search: impl FnOnce(&Judgement, &Monitor) -> Option<String> + Send + 'a,
    ) -> Self {
        if comparison.judgement().verdict() == Verdict::Fail {
            Self { comparison, search: Some(Box::new(search)) }
        } else {
            Self { comparison, search: None }
        }
    }

    /// The verdict, its reason, and all other notes.
    pub fn comparison(&self) -> &Comparison {
        &self.comparison
    }

    /// Whether there is a failure whose cause can be searched for.
    pub fn has_search(&self) -> bool {
        self.search.is_some()
    }

    /// Searches, and puts at most one note before the others. If the `monitor` stops the search, that
    /// note says so.
    pub fn diagnose(self, monitor: &Monitor) -> Comparison {
        let Self { mut comparison, search } = self;
        if let Some(note) = search.and_then(|search| search(&comparison.judgement, monitor)) {
            comparison.notes.insert(0, note);
        }
        // The work is done, so a wish to stop has nothing left to spare.
        monitor.report(1.0).ok();
        comparison
    }
}

impl fmt::Debug for Undiagnosed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Undiagnosed").field("comparison", &self.comparison).finish_non_exhaustive()
    }
}
