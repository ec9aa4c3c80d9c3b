//! Windows grouped by their compactness.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::base::{Error, Result};

/// Below this, rounding would decide the class.
const LEAST_STEP: f64 = 1e-12;

/// Ranges of compactness between multiples of a step, as in the paper's Tables 1 and 2.
///
/// Those that have members are numbered from 1, upwards.
#[derive(Clone, Debug, PartialEq)]
pub struct Classes {
    step: f64,
    /// In order, each after the multiple of `step` at which it starts.
    classes: Vec<(i64, Class)>,
}

/// One of the [`Classes`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Class {
    /// Its number, from 1.
    pub number: usize,
    /// The compactness of its members.
    pub range: Range<f64>,
    /// The positions of its members among the values that were grouped.
    pub members: Vec<usize>,
}

impl Classes {
    /// The step of the paper's tables.
    pub const DEFAULT_STEP: f64 = 0.01;

    /// Groups the compactness of each window. O(n log n).
    ///
    /// # Errors
    /// Unless `step` is a finite number of at least 10⁻¹², and all values are finite.
    pub fn new(compactness: impl IntoIterator<Item = f64>, step: f64) -> Result<Self> {
        if !(LEAST_STEP..f64::INFINITY).contains(&step) {
            let cause =
                format!("the step between classes must be at least {LEAST_STEP:e}, not {step}");
            return Err(Error::selection(cause));
        }
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (index, value) in compactness.into_iter().enumerate() {
            let refusal = || Error::selection(format!("a compactness of {value} has no class"));
            groups.entry(multiple(value, step).ok_or_else(refusal)?).or_default().push(index);
        }
        // Dividing gives 0.35 where multiplying gives 0.35000000000000003.
        let edge = |multiple: f64| multiple / step.recip();
        let class = |((start, members), number)| {
            (start, Class { number, range: edge(start as f64)..edge(start as f64 + 1.0), members })
        };
        Ok(Self { step, classes: groups.into_iter().zip(1..).map(class).collect() })
    }

    /// The number of the class whose range holds `compactness`, if it has members. O(log n).
    pub fn number_of(&self, compactness: f64) -> Option<usize> {
        let start = multiple(compactness, self.step)?;
        self.classes.binary_search_by_key(&start, |&(start, _)| start).ok().map(|index| index + 1)
    }

    /// The classes that have members, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Class> {
        self.classes.iter().map(|(_, class)| class)
    }
}

/// How many whole steps `value` holds. One that misses a multiple only by rounding reaches it.
fn multiple(value: f64, step: f64) -> Option<i64> {
    let steps = value / step;
    steps.is_finite().then(|| (steps + steps.abs() * 2.0 * f64::EPSILON).floor() as i64)
}
