//! How two sets of labels differ.

use std::sync::Arc;

use evm_core::Quantity;
use evm_core::internal::par;
use evm_io::{Result, Warning};
use evm_labels::internal::for_each;
use serde::Serialize;

use super::comparison::{CompareOptions, Comparison, Judge};
use super::each::OfLabel;
use crate::labels::{Label, Labels, paired};
use crate::report::{List, Rows, exact, report, to_json};

/// What [`Labels::compare`] finds, and `ndevm compare --each-label` prints.
///
/// CSV has the rows of `overlaps`, or else those of `labels`, each with the scores of `matching`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Scores {
    /// Whether both have the same labels, and each is the same set of points.
    pub equal: bool,
    /// The mean Dice of `labels`, if there are any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean_dice: Option<f64>,
    /// The labels as instances, if that was asked.
    #[serde(flatten)]
    pub matching: Option<Matching>,
    /// Each label that either side has, unless only overlaps or matches were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub labels: Option<Vec<OfLabel<Comparison>>>,
    /// Every pair that overlaps, if that was asked.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub overlaps: Option<Rows<Overlap>>,
    /// The pairs of `matching`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub matches: Option<Rows<Overlap>>,
    /// What the user should hear of the two grids.
    #[serde(skip)]
    pub warnings: Vec<Warning>,
}

report!(
    Scores,
    |it| Scores { labels: None, overlaps: None, matches: None, warnings: Vec::new(), ..*it },
    {
        let pairs = |key, pairs: &Option<Rows<Overlap>>| {
            Some(List::new(key, pairs.as_ref()?.iter()).like(r#"{"a":0,"b":0,"content":0,"jaccard":0}"#.into()))
        };
        let labels = it.labels.as_ref().map(|labels| List::new("labels", labels.iter()));
        let labels = labels.map(|list| list.like(r#"{"label":0,"dice":0,"jaccard":0}"#.into()));
        let lists = [pairs("overlaps", &it.overlaps), labels, pairs("matches", &it.matches)];
        lists.into_iter().flatten().collect::<Vec<_>>()
    };
    fn rows(&self) -> Option<List<'_>> {
        let rows = self.lists().into_iter().next().filter(|list| list.key != "matches")?;
        Some(self.matching.iter().fold(rows, |rows, scores| rows.beside(to_json(scores))))
    }
);

/// A label of each side that share some content.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Overlap {
    /// That of the first side.
    #[serde(flatten, serialize_with = "Label::as_a")]
    pub a: Label,
    /// That of the second.
    #[serde(flatten, serialize_with = "Label::as_b")]
    pub b: Label,
    /// The content that they share.
    #[serde(serialize_with = "exact")]
    pub content: Quantity,
    /// That over the content of their union.
    pub jaccard: f64,
}

/// The scores of a [matching](evm_labels::Matching) in which the first side is the truth. Each is
/// `None` where it would divide by zero.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Matching {
    /// The number of pairs.
    pub matched: usize,
    /// The labels of the first side that have no partner.
    pub only_a_labels: usize,
    /// Those of the second.
    pub only_b_labels: usize,
    /// The share of the second side's labels that have one.
    pub precision: Option<f64>,
    /// That of the first side's.
    pub recall: Option<f64>,
    /// That of all.
    pub f1: Option<f64>,
    /// `f1` times the mean Jaccard index of the pairs.
    pub panoptic_quality: Option<f64>,
}

impl Labels {
    /// How each label differs from the same label of `other`, which is empty where a side lacks it.
    /// It costs [`Solid::compare`](crate::Solid::compare) for each.
    ///
    /// Labels are the same if their values are, and their layers too where a value recurs. But they
    /// go by name if they are text, or if each has a name of its own and the sides share some.
    ///
    /// # Errors
    ///
    /// As for [`align`](crate::align).
    pub fn compare(&self, other: &Labels) -> Result<Scores> {
        self.compare_with(other, &CompareOptions::default())
    }

    /// [`compare`](Self::compare) with `options`. Overlaps and matches cost one pass over the runs
    /// of two rasters that are stored alike, and else O(k log k) for k boxes.
    ///
    /// # Errors
    ///
    /// As for [`Solid::compare_with`](crate::Solid::compare_with); also unless the threshold of a
    /// match is from 0 up to but not including 1.
    ///
    /// ```
    /// use ndevm::{CompareOptions, Labels, Solid};
    ///
    /// let span = |from, to| Solid::from_boxes(1, [([from], [to])]);
    /// let truth = Labels::from_solids([(1, span(0, 4)?), (2, span(4, 8)?)])?;
    /// let guess = Labels::from_solids([(9, span(5, 8)?)])?;
    /// let mut options = CompareOptions::default();
    /// options.match_above = Some(0.5);
    /// let matching = truth.compare_with(&guess, &options)?.matching.unwrap();
    /// assert_eq!((matching.matched, matching.panoptic_quality), (1, Some(0.5)));
    /// # Ok::<(), ndevm::Error>(())
    /// ```
    pub fn compare_with(&self, other: &Labels, options: &CompareOptions) -> Result<Scores> {
        let [a, b] = &self.aligned_with(other)?;
        let (order, (labels, places)) = (a.parts.order(), paired([a.labels(), b.labels()]));
        let judge = Judge::new(a.grid(), a.coord_type(), &order, options)?;
        let (prepared, other) = par::join(|| a.parts.prepare(), || b.parts.prepare());
        prepared.and(other)?;
        let solids = |at: usize| -> Result<_> {
            Ok([a.raw_in(places[at][0], &order)?, b.raw_in(places[at][1], &order)?])
        };
        let mut warnings = [a.warnings(), b.warnings()].concat();
        warnings.extend(judge.warning(self.path()));
        let (equal, mean_dice, matching) = (false, None, None);
        let mut scores = Scores {
            equal,
            mean_dice,
            matching,
            labels: None,
            overlaps: None,
            matches: None,
            warnings,
        };

        if options.overlaps || options.match_above.is_some() {
            scores.add_pairs([a, b], options)?;
        }
        if options.each_label || options.need_distances() || !options.need_labels() {
            let compare = |at| judge.compare(solids(at)?.each_ref());
            let each = for_each("comparing labels", places.len(), compare)?;
            let dice: f64 = each.iter().map(|of| of.dice).sum();
            scores.equal = each.iter().all(|of| of.equal);
            scores.mean_dice = (!each.is_empty()).then(|| dice / each.len() as f64);
            scores.labels = Some(OfLabel::all(&labels, each));
        } else if places.iter().flatten().all(Option::is_some) {
            let is_same = |all, at| -> Result<_> { Ok(all && solids(at).map(|[x, y]| x == y)?) };
            scores.equal = (0..places.len()).try_fold(true, is_same)?;
        }
        Ok(scores)
    }
}

impl Scores {
    fn add_pairs(&mut self, sides: [&Labels; 2], options: &CompareOptions) -> Result<()> {
        let rows = |pairs: Vec<evm_labels::Overlap>| -> Result<_> {
            let (pairs, [a, b]) = (Arc::new(par::held(pairs)?), sides.map(|of| of.labels.clone()));
            Ok(Some(Rows::new(pairs.0.len(), move |index| {
                let pair = &pairs.0[index];
                let (a, b) = (a[pair.a].clone(), b[pair.b].clone());
                Overlap { a, b, content: pair.content.clone(), jaccard: pair.jaccard }
            })))
        };
        let all = evm_labels::Overlap::all(&sides[0].parts, &sides[1].parts)?;
        if let Some(above) = options.match_above {
            let matching = evm_labels::Matching::new(&all, sides.map(Labels::len), above)?;
            let [only_a_labels, only_b_labels] = matching.unmatched();
            self.matching = Some(Matching {
                matched: matching.pairs().len(),
                only_a_labels,
                only_b_labels,
                precision: matching.precision(),
                recall: matching.recall(),
                f1: matching.f1(),
                panoptic_quality: matching.panoptic_quality(),
            });
            self.matches = rows(matching.pairs().to_vec())?;
        }
        if options.overlaps {
            self.overlaps = rows(all)?;
        }
        Ok(())
    }
}
