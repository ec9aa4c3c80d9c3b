//! Whether the boundary is a manifold around a point.
//!
//! A *pinch* is a block of orthants, over two axes or more, in which two opposite ones are filled
//! and all others empty, or the reverse. Over two axes that is an element with four facets. Over
//! three it is the one way to have several cones of facets without such an element.

use hashbrown::HashSet;
use itertools::{Itertools, iproduct};

use super::Configuration;
use super::orthants::Orthants;

impl Configuration {
    /// Whether the boundary passes every test for being a manifold around the point. O(4^n).
    ///
    /// An element of dimension n − 2 fails if it has four facets, and one of n − 3 unless its
    /// facets form one [cone](Self::cone_count). One of lower dimension fails if two opposite
    /// orthants, filled or empty, are joined by nothing else. So does a point on the rim of an
    /// element that fails. Up to 3D this is exact; above, a failure is certain but a pass is not a
    /// proof.
    pub fn is_manifold(&self) -> bool {
        let mut is_manifold = true;
        self.for_each_pinch(&mut |_, _| is_manifold = false);
        is_manifold
    }

    /// Into how many cones the facets at the point fall, two being in one cone if they share an
    /// element of dimension n − 2. `None` if four facets share one. O(n² · 2^n).
    ///
    /// ```
    /// use evm_topo::Configuration;
    ///
    /// assert_eq!(Configuration::new(3, [0b000])?.cone_count(), Some(1));
    /// assert_eq!(Configuration::new(3, [0b000, 0b111])?.cone_count(), Some(2));
    /// assert_eq!(Configuration::new(3, [0b000, 0b011])?.cone_count(), None);
    /// # Ok::<(), evm_core::Error>(())
    /// ```
    pub fn cone_count(&self) -> Option<usize> {
        // A facet lies between two neighbouring orthants, and is named by both, the lower first.
        let facet = |a: usize, b: usize| {
            (self.filled.contains(a) != self.filled.contains(b)).then(|| (a.min(b), a.max(b)))
        };
        let steps = (0..self.dims).map(|axis| 1 << axis);
        let facets = iproduct!(0..1 << self.dims, steps.clone());
        let (mut seen, mut cones) = (HashSet::new(), 0);
        for start in facets.filter_map(|(orthant, step)| facet(orthant, orthant | step)) {
            let mut cone = Vec::from_iter(seen.insert(start).then_some(start));
            cones += cone.len();
            while let Some((a, b)) = cone.pop() {
                for step in steps.clone().filter(|&step| step != a ^ b) {
                    let around =
                        [facet(a, a ^ step), facet(a ^ step, b ^ step), facet(b, b ^ step)];
                    let next = around.into_iter().flatten().exactly_one().ok()?;
                    cone.extend(seen.insert(next).then_some(next));
                }
            }
        }
        Some(cones)
    }

    /// Gives `found` the axes of each pinch, a bit for each, and one of its orthants.
    pub(super) fn for_each_pinch(&self, found: &mut dyn FnMut(usize, usize)) {
        let all = Orthants::all(self.dims);
        Blocks { axes: 0, uniform: all, alone: all }.extend(self, 0, found);
    }
}

/// What is known of the block over `axes` of each orthant.
struct Blocks {
    axes: usize,
    /// The orthants whose block is all filled or all empty.
    uniform: Orthants,
    /// The orthants that differ from all others in their block.
    alone: Orthants,
}

impl Blocks {
    /// Searches the blocks that have further axes, from `first` on.
    fn extend(&self, around: &Configuration, first: usize, found: &mut dyn FnMut(usize, usize)) {
        let Configuration { dims, filled } = *around;
        for axis in first..dims {
            let axes = self.axes | 1 << axis;
            let both_alone = self.alone & self.alone.opposite(axes) & Orthants::below(axis);
            if self.axes != 0 && !both_alone.is_empty() {
                let pinched = both_alone & !(filled ^ filled.opposite(axes));
                pinched
                    .iter()
                    .filter(|&orthant| self.speaks_for(orthant, filled))
                    .for_each(|orthant| found(axes, orthant));
            }
            let (walls, uniform_beyond) = (filled.walls(axis), self.uniform.mirrored(axis));
            let alone = self.alone & uniform_beyond & walls;
            if !alone.is_empty() {
                let uniform = self.uniform & uniform_beyond & !walls;
                Blocks { axes, uniform, alone }.extend(around, axis + 1, found);
            }
        }
    }

    /// Over two axes the empty orthants are a pinch as well as the filled, and must not count again.
    fn speaks_for(&self, orthant: usize, filled: Orthants) -> bool {
        !self.axes.is_power_of_two() || filled.contains(orthant)
    }
}
