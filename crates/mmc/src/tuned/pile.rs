//! Lists that are filled without branches: every candidate is written, and some are kept.

use crate::lanes::LANES;
use std::hint::select_unpredictable;

#[derive(Debug, Default)]
pub(super) struct Pile<T> {
    items: Vec<T>,
    len: usize,
}

impl<T: Copy + Default> Pile<T> {
    /// Room for `extra` items at the end, of which [`keep`](Self::keep) then takes the first few.
    #[inline(always)]
    pub(super) fn room(&mut self, extra: usize) -> &mut [T] {
        if self.items.len() < self.len + extra {
            self.grow(extra);
        }
        &mut self.items[self.len..self.len + extra]
    }

    #[inline]
    pub(super) fn keep(&mut self, count: usize) {
        self.len += count;
    }

    #[inline]
    pub(super) fn push(&mut self, item: T) {
        self.extend(&[item]);
    }

    #[inline(always)]
    pub(super) fn extend(&mut self, items: &[T]) {
        self.room(items.len()).copy_from_slice(items);
        self.keep(items.len());
    }

    pub(super) fn remove_first(&mut self, count: usize) {
        self.items.copy_within(count..self.len, 0);
        self.len -= count;
    }

    #[cold]
    fn grow(&mut self, extra: usize) {
        self.items.resize(self.len + extra + 256, T::default());
    }

    pub(super) fn clear(&mut self) {
        self.len = 0;
    }
}

impl<T> std::ops::Deref for Pile<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items[..self.len]
    }
}

/// Deals up to [`LANES`] items to two piles.
pub(super) struct TwoWays<'a, T> {
    rooms: [&'a mut [T]; 2],
    counts: [usize; 2],
    lens: [&'a mut usize; 2],
}

impl<'a, T: Copy + Default> TwoWays<'a, T> {
    #[inline(always)]
    pub(super) fn new([first, second]: [&'a mut Pile<T>; 2]) -> Self {
        first.room(LANES);
        second.room(LANES);
        Self {
            rooms: [
                &mut first.items[first.len..][..LANES],
                &mut second.items[second.len..][..LANES],
            ],
            counts: [0; 2],
            lens: [&mut first.len, &mut second.len],
        }
    }

    /// The place for the next item, in the first pile or the `second`. It stays only if `kept`.
    #[inline(always)]
    pub(super) fn put(&mut self, second: bool, kept: bool) -> &mut T {
        let ([a, b], [in_a, in_b]) = (&mut self.rooms, self.counts);
        self.counts = [in_a + usize::from(kept & !second), in_b + usize::from(kept & second)];
        select_unpredictable(second, &mut b[in_b % LANES], &mut a[in_a % LANES])
    }
}

impl<T> Drop for TwoWays<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        *self.lens[0] += self.counts[0];
        *self.lens[1] += self.counts[1];
    }
}
