//! A member of an LHAPDF set, as the guide of a backward evolution.

use crate::Error;
use crate::pdf_set::{Member, PdfGrid, PdfSet, locate};
use model::Start;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Knots are printed with six digits or so, and a set is taken to reach this far beyond its last.
const ROUNDING: f64 = 1e-5;

/// The distributions of one member, at any scale of its grid.
#[derive(Debug, Clone)]
pub struct GuideSet {
    path: PathBuf,
    set: PdfSet,
    member: Arc<Member>,
    x_min: f64,
}

impl GuideSet {
    /// Opens a set as a scenario's `start.lhapdf` does: by its folder, its name or a member's file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let name = path.as_ref().display().to_string();
        let invalid = |cause| Error::invalid(&name, None, cause);
        let location = locate(&name, Path::new("")).map_err(invalid)?;
        let index = location.member.unwrap_or(0);
        let set = PdfSet::open(location)?;
        set.require_member(index).map_err(invalid)?;
        let member = set.member(index)?;
        let mut x_min: f64 = 0.0;
        for q in member.boundaries().into_iter().chain([member.q_range().0]) {
            x_min = member.start_at(q)?.knots().first().map_or(x_min, |&x| x_min.max(x));
        }
        Ok(Self { path: path.as_ref().into(), set, member: member.into(), x_min })
    }

    /// The set's own name.
    pub fn name(&self) -> &str {
        self.set.name()
    }

    /// What it was opened by.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The files of the whole set.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        self.set.files()
    }

    /// The lowest and the highest scale.
    pub fn scales(&self) -> (f64, f64) {
        let (low, high) = self.member.q_range();
        (low * (1.0 - ROUNDING), high * (1.0 + ROUNDING))
    }

    /// The lowest x.
    pub fn x_min(&self) -> f64 {
        self.x_min
    }

    /// The scales at which its sub-grids meet.
    pub fn thresholds(&self) -> Vec<f64> {
        self.member.boundaries()
    }

    /// What the user should be told if its sum rules are far off.
    #[doc(hidden)]
    pub fn notice(&self) -> Option<String> {
        Some(format!("{}: {}", self.name(), self.member.sum_rule_notice()?))
    }

    /// Every particle at any x and Q, as LHAPDF gives it.
    #[doc(hidden)]
    pub fn interpolated(&self) -> Result<PdfGrid, Error> {
        self.member.interpolated()
    }

    /// The gluon and the quarks at `q`.
    pub fn at(&self, q: f64) -> Result<Start, Error> {
        let ((low, high), (first, last)) = (self.scales(), self.member.q_range());
        self.member.start_at(if (low..=high).contains(&q) { q.clamp(first, last) } else { q })
    }
}
