//! From a solid to the runs of filled cells of a grid.

use std::ops::Range;

use super::{Key, Layout, Solid, merge, with_keys};

impl Solid {
    /// Gives `run`, in order, each stretch of filled cells within one row of the row-major grid of
    /// `shape` whose first cell is at `origin`. Ordinals must be integers, and the grid must have
    /// fewer than 2^64 cells.
    ///
    /// # Errors
    ///
    /// The first error of `run`.
    pub fn for_each_run<E>(
        &self,
        origin: &[i128],
        shape: &[u64],
        run: &mut dyn FnMut(Range<u64>) -> Result<(), E>,
    ) -> Result<(), E> {
        let far = origin.iter().zip(shape).map(|(min, &len)| min.saturating_add(len.into()));
        let inside = self.clipped(origin, &far.collect::<Vec<_>>());
        let index =
            |axis: usize, field| (inside.frame().scale(axis).ordinal(field) - origin[axis]) as u64;
        with_keys!(&inside, |keys, layout| Rows { layout, shape, index: &index, run }
            .visit(keys, 0, 0))
    }
}

struct Rows<'a, K, E> {
    layout: Layout<K>,
    shape: &'a [u64],
    index: &'a dyn Fn(usize, u64) -> u64,
    run: &'a mut dyn FnMut(Range<u64>) -> Result<(), E>,
}

impl<K: Key, E> Rows<'_, K, E> {
    /// Visits the section `keys`, which is number `outer` among those of the axes before `axis`.
    fn visit(&mut self, keys: &[K], axis: usize, outer: u64) -> Result<(), E> {
        let (layout, index, first) = (self.layout, self.index, outer * self.shape[axis]);
        let position = |key: K| first + index(axis, layout.get(key, axis));
        if axis + 1 == layout.dims() {
            let mut brinks = keys.as_chunks::<2>().0.iter();
            return brinks.try_for_each(|&[lo, hi]| (self.run)(position(lo)..position(hi)));
        }
        let (mut section, mut next, mut change) = (Vec::new(), Vec::new(), Vec::new());
        let mut from = 0;
        for couplet in layout.couplets(keys, axis) {
            let to = position(couplet[0]);
            if !section.is_empty() {
                (from..to).try_for_each(|at| self.visit(&section, axis + 1, at))?;
            }
            change.clear();
            change.extend(couplet.iter().map(|&key| key & layout.after(axis)));
            next.clear();
            merge::xor_into(&section, &change, &mut next);
            std::mem::swap(&mut section, &mut next);
            from = to;
        }
        Ok(())
    }
}
