//! The sums of every tag, by scales, parton and decade of x, and the rows that they make.

use super::absent::AbsentAncestors;
use super::expectations::{Expectations, ExpectedTags};
use super::scope::{Obstacle, Unjudged};
use super::sums::Sums;
use super::survey::{Extent, Key, Survey, span};
use super::tags::{self, AncestorTag, TagValues};
use crate::{Region, Row};
use model::guide::History;
use model::{Cut, Estimate, Observable, Parton};
use std::collections::BTreeMap;

/// The most rows that count as one run of the same parton.
const LONGEST_RUN: u32 = 64;

/// Which partons a group holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Gluons,
    Quarks,
    Flavour(Parton),
}

impl Kind {
    pub(super) fn of(parton: Parton) -> Self {
        if parton.is_gluon() { Self::Gluons } else { Self::Quarks }
    }

    fn observable(self) -> Observable {
        match self {
            Self::Gluons => Observable::GLUON,
            Self::Quarks => Observable::Singlet,
            Self::Flavour(parton) => parton.into(),
        }
    }
}

/// Histories that are judged together: those of one decade of x, or of all x.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Group {
    pub(super) scales: Key,
    pub(super) kind: Kind,
    /// The power of ten at its lower edge.
    pub(super) decade: Option<i32>,
}

#[inline]
pub(super) fn decade(x: f64) -> i32 {
    x.log10().floor() as i32
}

/// The histories of one parton in one decade of x, at one pair of scales. Groups are sums of these.
#[derive(Debug, Clone)]
struct FinestGroup {
    sums: [Sums; AncestorTag::ALL.len()],
    extent: Extent,
    last: History,
    run_length: u32,
    /// Whether the run began at another x than the one before it.
    has_own_x: bool,
}

impl FinestGroup {
    fn new(history: &History) -> Self {
        let (sums, extent) = (Default::default(), Extent::of(history));
        Self { sums, extent, last: *history, run_length: 0, has_own_x: true }
    }

    /// A parton may be listed at several μ, or repeated. Only its x shows that, unless x is fixed.
    #[inline]
    fn continues_run(&self, history: &History) -> bool {
        let is_repeat = self.has_own_x && history.y == self.last.y;
        history.x == self.last.x
            && self.run_length < LONGEST_RUN
            && (history.mu != self.last.mu || is_repeat)
    }
}

/// One tag of one group.
#[derive(Debug, Clone, Copy)]
pub(super) struct Mean {
    pub(super) group: Group,
    pub(super) tag: AncestorTag,
    pub(super) sums: Sums,
    extent: Extent,
    x: (f64, f64),
}

impl Mean {
    pub(super) fn has_one_q(&self) -> bool {
        self.extent.q.0 == self.extent.q.1
    }

    /// `shared_error` is an error of the method that no number of histories reduces.
    pub(super) fn row(&self, shared_error: f64) -> Row {
        let (observed, expected) = self.sums.means();
        let expected = Estimate::new(expected.value, expected.error + shared_error);
        let (Extent { q, mu }, (low, high)) = (self.extent, self.x);
        let region = match self.group.decade {
            Some(_) => Region::Decade(low, high),
            None => Region::Bin(low, high),
        };
        let row = Row::new(q.0, self.group.kind.observable(), region, observed, expected);
        row.tagged(self.tag.name(), mu.0).up_to(q.1, mu.1)
    }
}

#[derive(Debug, Clone)]
pub(super) struct TagTally<'a> {
    survey: &'a Survey,
    cells: BTreeMap<(Key, Parton, i32), FinestGroup>,
    pub(super) judged: u64,
    pub(super) unjudged: Unjudged,
    pub(super) absent: AbsentAncestors,
}

impl<'a> TagTally<'a> {
    pub(super) fn new(survey: &'a Survey) -> Self {
        let (cells, unjudged, absent) = Default::default();
        Self { survey, cells, judged: 0, unjudged, absent }
    }

    pub(super) fn refuse(&mut self, obstacle: Obstacle, count: u64) {
        *self.unjudged.entry(obstacle).or_default() += count;
    }

    /// Holds a history against its expectation.
    #[inline]
    pub(super) fn judge(
        &mut self,
        history: &History,
        expectations: &Expectations,
        cut: Option<Cut>,
    ) {
        let Some(expected) = expectations.of(history) else {
            return self.refuse(Obstacle::Vague, 1);
        };
        let observed = tags::of(history, self.survey.rounding.no_emission(history, cut));
        self.add(history, &observed, &expected);
        self.absent.include(history, self.weight(history), &self.survey.flavours);
    }

    /// Adds a history whose ancestor is no quark or gluon. Its tags could be anything from 0 to 1, so it
    /// adds its share of the weight to the error of each mean of its own groups.
    pub(super) fn allow_for(
        &mut self,
        history: &History,
        expectations: &Expectations,
        cut: Option<Cut>,
    ) {
        self.refuse(Obstacle::OtherAncestor, 1);
        if let Some(ExpectedTags { means, .. }) = expectations.of(history) {
            let observed = self.told(history, means, cut);
            self.add_to_sums(history, &observed, &ExpectedTags { means, error: 1.0 });
        }
    }

    /// The `values`, without "no emission" if that cannot be told for this history.
    pub(super) fn told(
        &self,
        history: &History,
        mut values: TagValues,
        cut: Option<Cut>,
    ) -> TagValues {
        if self.survey.rounding.no_emission(history, cut).is_none() {
            values[AncestorTag::NoEmission as usize] = f64::NAN;
        }
        values
    }

    /// A tag whose `observed` value is NaN is passed over.
    #[inline]
    pub(super) fn add(&mut self, history: &History, observed: &TagValues, expected: &ExpectedTags) {
        self.add_to_sums(history, observed, expected);
        self.judged += 1;
    }

    /// In units of the largest, so that no square of a weight overflows.
    #[inline]
    fn weight(&self, history: &History) -> f64 {
        history.weight / self.survey.largest_weight
    }

    #[inline]
    fn add_to_sums(&mut self, history: &History, observed: &TagValues, expected: &ExpectedTags) {
        let weight = self.weight(history);
        let key = (self.survey.group(history.q, history.mu), history.parton, decade(history.x));
        let cell = self.cells.entry(key).or_insert_with(|| FinestGroup::new(history));
        if !cell.continues_run(history) {
            cell.sums.iter_mut().for_each(Sums::end_run);
            (cell.run_length, cell.has_own_x) = (0, history.x != cell.last.x);
        }
        (cell.last, cell.run_length) = (*history, cell.run_length + 1);
        cell.extent = cell.extent.join(Extent::of(history));
        for ((sums, &observed), mean) in cell.sums.iter_mut().zip(observed).zip(expected.means) {
            if !observed.is_nan() {
                sums.add(weight, observed, mean, expected.error);
            }
        }
    }

    pub(super) fn merge(&mut self, other: Self) {
        for (key, cell) in other.cells {
            let own = self.cells.entry(key).or_insert_with(|| FinestGroup::new(&cell.last));
            own.extent = own.extent.join(cell.extent);
            own.sums.iter_mut().zip(cell.sums).for_each(|(sums, more)| sums.merge(more));
        }
        self.judged += other.judged;
        self.absent.merge(other.absent);
        other.unjudged.into_iter().for_each(|(obstacle, count)| self.refuse(obstacle, count));
    }

    /// Every tag that was seen, for gluons and quarks by decade and over all x, and for each flavour
    /// over all x. A heavy quark that is neither seen nor expected is left out.
    pub(super) fn means(&self) -> Vec<Mean> {
        let mut extents = BTreeMap::<Key, Extent>::new();
        for (&(scales, ..), cell) in &self.cells {
            let extent = extents.entry(scales).or_insert(cell.extent);
            *extent = extent.join(cell.extent);
        }
        let mut means = BTreeMap::<(Group, usize), Mean>::new();
        for (&(scales, parton, decade), cell) in &self.cells {
            let x = (libm::exp10(decade.into()), libm::exp10((decade + 1).into()));
            let mut kinds = vec![(Kind::of(parton), Some(decade)), (Kind::of(parton), None)];
            if !parton.is_gluon() {
                kinds.push((Kind::Flavour(parton), None));
            }
            for (kind, decade) in kinds {
                let (group, extent) = (Group { scales, kind, decade }, extents[&scales]);
                for (tag, sums) in
                    AncestorTag::ALL.into_iter().zip(cell.sums).filter(|pair| pair.1.count > 0)
                {
                    let empty = Mean { group, tag, sums: Sums::default(), extent, x };
                    let mean = means.entry((group, tag as usize)).or_insert(empty);
                    mean.sums.merge(sums);
                    mean.x = span(mean.x, x);
                }
            }
        }
        means.into_values().filter(|mean| mean.tag.exists_with(3) || !mean.sums.is_zero()).collect()
    }
}
