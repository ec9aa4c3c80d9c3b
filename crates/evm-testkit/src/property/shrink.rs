//! The search for a smaller scene that still fails.
//!
//! `proptest` drops a list's items one by one, and never returns to a list once it has gone on to
//! the next. Ours have thousands of boxes that depend on each other, so this drops them by halves
//! and goes round until nothing helps.

use std::collections::BTreeSet;
use std::iter::successors;
use std::ops::Range;

use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use super::scene::AnyScene;
use crate::{GAPS, Rng};

/// The scenes that a function draws.
pub(super) struct Drawn<F>(pub F);

impl<F> std::fmt::Debug for Drawn<F> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Drawn")
    }
}

impl<F: Fn(&mut Rng) -> AnyScene> Strategy for Drawn<F> {
    type Tree = Search;
    type Value = AnyScene;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let failing = self.0(&mut super::seeds().new_tree(runner)?.current());
        Ok(Search { failing, trial: None, next: 0, has_gained: false })
    }
}

pub(super) struct Search {
    failing: AnyScene,
    trial: Option<AnyScene>,
    /// The place of the trial's cut among those of `failing`.
    next: usize,
    /// Whether this round has found a smaller failure, and so earned another.
    has_gained: bool,
}

impl Search {
    fn advance(&mut self) {
        let cuts = cuts(&self.failing);
        if self.next >= cuts.len() && std::mem::take(&mut self.has_gained) {
            self.next = 0;
        }
        self.trial = cuts.get(self.next).map(|cut| cut.applied(self.failing.clone()));
    }
}

impl ValueTree for Search {
    type Value = AnyScene;

    fn current(&self) -> AnyScene {
        self.trial.as_ref().unwrap_or(&self.failing).clone()
    }

    fn simplify(&mut self) -> bool {
        if let Some(trial) = self.trial.take() {
            (self.failing, self.has_gained) = (trial, true);
        }
        self.advance();
        self.trial.is_some()
    }

    /// Goes back to what failed, where the runner may stop. If not, it asks for the next trial.
    fn complicate(&mut self) -> bool {
        let had_trial = self.trial.take().is_some();
        self.next += usize::from(had_trial);
        had_trial
    }
}

/// A way to make a scene smaller.
enum Cut {
    Boxes { solid: usize, places: Range<usize> },
    Gaps { widest: i64 },
    Layers { axis: usize, layers: Range<i64> },
    Side { solid: usize, place: usize, axis: usize, kept: Range<i64> },
}

impl Cut {
    fn applied(&self, mut scene: AnyScene) -> AnyScene {
        match *self {
            Cut::Boxes { solid, ref places } => drop(scene.solids[solid].drain(places.clone())),
            Cut::Gaps { widest } => scene.widest = widest,
            Cut::Layers { axis, layers: Range { start, end } } => {
                let moved = |at: i64| at - (at.clamp(start, end) - start);
                for sides in scene.solids.iter_mut().flatten() {
                    sides[axis] = moved(sides[axis].start)..moved(sides[axis].end);
                }
                scene.shape[axis] -= (end - start) as usize;
            }
            Cut::Side { solid, place, axis, ref kept } => {
                scene.solids[solid][place][axis] = kept.clone();
            }
        }
        scene
    }
}

/// The boldest come first.
fn cuts(scene: &AnyScene) -> Vec<Cut> {
    let mut cuts = Vec::new();
    let most = scene.solids.iter().map(Vec::len).max().unwrap_or(0);
    for len in halvings(most.next_power_of_two() as i64).map(|len| len as usize) {
        for (solid, boxes) in scene.solids.iter().enumerate() {
            let chunk = |at: usize| Cut::Boxes { solid, places: at..boxes.len().min(at + len) };
            cuts.extend((0..boxes.len()).step_by(len).map(chunk));
        }
    }
    let narrower = [0].into_iter().chain(GAPS).filter(|&widest| widest < scene.widest);
    cuts.extend(narrower.map(|widest| Cut::Gaps { widest }));
    for (axis, &len) in scene.shape.iter().enumerate() {
        let sides = scene.solids.iter().flatten().map(|sides| &sides[axis]);
        let ends = sides.flat_map(|side| [side.start.max(0), side.end.max(0)]);
        let used = Vec::from_iter(BTreeSet::from_iter(ends.chain([0, len as i64])));
        for (&start, &end) in used.iter().zip(&used[1..]) {
            let counts = BTreeSet::from_iter(halvings(end - start).chain([end - start - 1]));
            let counts = counts.into_iter().rev().filter(|count| (1..len as i64).contains(count));
            cuts.extend(counts.map(|count| Cut::Layers { axis, layers: start..start + count }));
        }
    }
    for (solid, boxes) in scene.solids.iter().enumerate() {
        for (place, sides) in boxes.iter().enumerate() {
            for (axis, &Range { start, end }) in sides.iter().enumerate() {
                let middle = start.midpoint(end);
                if end - start > 1 {
                    let halves = [start..middle, middle..end];
                    cuts.extend(halves.map(|kept| Cut::Side { solid, place, axis, kept }));
                }
            }
        }
    }
    cuts
}

fn halvings(first: i64) -> impl Iterator<Item = i64> {
    successors(Some(first), |&last| (last > 1).then_some(last / 2))
}
