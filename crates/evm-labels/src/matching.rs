//! Pairing the instances of two segmentations.

use evm_core::internal::{invalid_argument, mapped, sort};
use evm_core::{Error, Quantity};

use crate::parts::Parts;

/// A label of one set and a label of another that share some content.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Overlap {
    /// The index in the first set.
    pub a: usize,
    /// The index in the second.
    pub b: usize,
    /// The content that they share.
    pub content: Quantity,
    /// That over the content of their union.
    pub jaccard: f64,
}

impl Overlap {
    /// Every one, sorted by the two indices.
    ///
    /// # Errors
    ///
    /// Those of the context.
    #[doc(hidden)]
    pub fn all(a: &Parts, b: &Parts) -> Result<Vec<Self>, Error> {
        let contents = [a.contents()?, b.contents()?];
        mapped(&a.overlaps(b)?, |share| {
            let (a, b, content) = (share.a as usize, share.b as usize, share.content.clone());
            let union = contents[0][a].to_f64() + contents[1][b].to_f64() - content.to_f64();
            Overlap { a, b, jaccard: (content.to_f64() / union).min(1.0), content }
        })
    }
}

/// The labels of a true set and of a guessed one, paired one to one.
///
/// Of the pairs whose Jaccard index is above a threshold, the best are taken first, as panoptica
/// does. From 0.5 up, labels that do not overlap leave no choice. A score is `None` where it would
/// divide by zero. Each method costs O(pairs) at most.
#[derive(Clone, Debug, PartialEq)]
pub struct Matching {
    pairs: Vec<Overlap>,
    counts: [usize; 2],
}

impl Matching {
    /// The matching among the `overlaps` of two sets with these `counts` of labels.
    ///
    /// # Errors
    ///
    /// Unless `above` is from 0 up to but not including 1.
    #[doc(hidden)]
    pub fn new(overlaps: &[Overlap], counts: [usize; 2], above: f64) -> Result<Self, Error> {
        if !(0.0..1.0).contains(&above) {
            return Err(invalid_argument(format!(
                "a match needs a Jaccard index above a number from 0 to less than 1, not {above}"
            )));
        }
        let mut pairs: Vec<_> =
            overlaps.iter().filter(|pair| pair.jaccard > above).cloned().collect();
        sort::by_key(&mut pairs, |pair| (!pair.jaccard.to_bits(), pair.a, pair.b))?;
        let [mut in_a, mut in_b] = counts.map(|count| vec![false; count]);
        pairs.retain(|pair| {
            let is_free = !in_a[pair.a] && !in_b[pair.b];
            in_a[pair.a] |= is_free;
            in_b[pair.b] |= is_free;
            is_free
        });
        sort::by_key(&mut pairs, |pair| pair.a)?;
        Ok(Matching { pairs, counts })
    }

    /// The pairs, in the order of the true labels.
    pub fn pairs(&self) -> &[Overlap] {
        &self.pairs
    }

    /// How many true labels have no partner, and how many guessed ones.
    pub fn unmatched(&self) -> [usize; 2] {
        self.counts.map(|count| count - self.pairs.len())
    }

    /// The share of the guessed labels that have a partner.
    pub fn precision(&self) -> Option<f64> {
        ratio(self.pairs.len() as f64, self.counts[1])
    }

    /// The share of the true labels that have a partner.
    pub fn recall(&self) -> Option<f64> {
        ratio(self.pairs.len() as f64, self.counts[0])
    }

    /// The share of all labels that have a partner.
    pub fn f1(&self) -> Option<f64> {
        ratio(2.0 * self.pairs.len() as f64, self.counts[0] + self.counts[1])
    }

    /// [`f1`](Self::f1) times the mean Jaccard index of the pairs.
    pub fn panoptic_quality(&self) -> Option<f64> {
        let sum = self.pairs.iter().fold(0.0, |sum, pair| sum + pair.jaccard);
        ratio(2.0 * sum, self.counts[0] + self.counts[1])
    }
}

fn ratio(part: f64, whole: usize) -> Option<f64> {
    (whole > 0).then(|| part / whole as f64)
}
