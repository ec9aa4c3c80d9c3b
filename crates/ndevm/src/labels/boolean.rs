//! Labels on one grid, and their Booleans.

use std::path::{Path, PathBuf};

use evm_bool::Operation;
use evm_bool::internal::{ANY, combine};
use evm_core::internal::{RawEvm, solid_of_any};
use evm_core::{AnyEvm, CoordType};
use evm_io::{AlignOptions, Alignment, Model, Result, common_type};
use evm_labels::internal::{Parts, for_each};

use super::label::renumber;
use super::{Labels, paired};
use crate::solid::Solid;

impl Labels {
    /// Puts several sets of labels on one grid, as [`align`](crate::align) does solids. O(1) for a
    /// set that stays in place, and else O(v log v).
    ///
    /// # Errors
    ///
    /// As for [`align`](crate::align).
    pub fn align(all: &[&Labels], options: &AlignOptions) -> Result<Vec<Labels>> {
        let name = |(labels, place): (&&Labels, usize)| -> PathBuf {
            labels.path().map_or_else(|| format!("operand {place}").into(), Path::to_owned)
        };
        let model =
            |of: &&Labels| Model::new(of.any(RawEvm::empty(of.dimension())), of.grid().clone());
        let names: Vec<_> = all.iter().zip(1..).map(name).collect();
        let models = all.iter().map(model).collect::<Result<Vec<_>>>()?;
        let named: Vec<_> = names.iter().map(PathBuf::as_path).zip(&models).collect();
        let mut alignment = Alignment::new(&named, options)?;

        let is_alike = all.iter().all(|of| of.coord_type() == all[0].coord_type());
        let mut moved = Vec::new();
        for (index, labels) in all.iter().enumerate() {
            let stays =
                alignment.stays(index) && is_alike && labels.coord_type() != CoordType::U128;
            let solids = (!stays).then(|| labels.parts.solids()).transpose()?;
            let mut place = |raw: &RawEvm| alignment.place(index, &labels.any(raw.clone()));
            let placed =
                solids.map(|solids| solids.iter().map(&mut place).collect::<Result<Vec<_>>>());
            moved.push(placed.transpose()?);
        }
        let solids = moved.iter().flatten().flatten();
        let common = match options.world {
            true => CoordType::F64,
            false => common_type(solids.chain(models.iter().map(Model::solid)))?,
        };
        let aligned = |(index, (&labels, moved)): (usize, (&&Labels, Option<Vec<AnyEvm>>))| {
            let cast = |solid| Ok(solid_of_any(&alignment.cast(index, solid, common)?).clone());
            let parts = match &moved {
                None => labels.parts.clone(),
                Some(solids) => {
                    let solids = solids.iter().map(cast).collect::<Result<_>>()?;
                    Parts::of_solids(labels.dimension(), common, solids)
                }
            };
            let warnings = [&labels.warnings[..], &alignment.warnings[index]].concat();
            Ok(Labels { parts, grid: alignment.grid.clone().into(), warnings, ..labels.clone() })
        };
        all.iter().zip(moved).enumerate().map(aligned).collect()
    }

    /// These and `other` on one grid, each with only the warnings about that.
    pub(crate) fn aligned_with(&self, other: &Labels) -> Result<[Labels; 2]> {
        let [a, b] = [self, other].map(|of| Labels { warnings: Vec::new(), ..of.clone() });
        let both = Labels::align(&[&a, &b], &AlignOptions::default())?;
        Ok([both[0].clone(), both[1].clone()])
    }

    /// The solid at `index`, or an empty one, with its axes permuted by `order`.
    pub(crate) fn raw_in(&self, index: Option<usize>, order: &[usize]) -> Result<RawEvm> {
        Ok(index
            .map_or_else(|| Ok(RawEvm::empty(order.len())), |at| self.parts.solid_in(at, order))?)
    }

    /// `operation` on each label and the same label of `other`, which is empty where a side lacks
    /// it. Labels are the same as for [`compare`](Self::compare). It costs their Booleans.
    ///
    /// # Errors
    ///
    /// As for [`align`](crate::align).
    ///
    /// ```
    /// use ndevm::{Labels, Operation, Solid};
    ///
    /// let span = |from, to| Solid::from_boxes(1, [([from], [to])]);
    /// let truth = Labels::from_solids([(1, span(0, 4)?), (2, span(4, 8)?)])?;
    /// let guess = Labels::from_solids([(1, span(0, 6)?), (2, span(6, 8)?)])?;
    /// let missed = truth.combine(Operation::Difference, &guess)?;
    /// assert_eq!((missed.get(1)?, missed.get(2)?), (None, Some(span(4, 6)?)));
    /// # Ok::<(), ndevm::Error>(())
    /// ```
    pub fn combine(&self, operation: Operation, other: &Labels) -> Result<Labels> {
        let sides = self.aligned_with(other)?;
        let (mut labels, places) = paired([self.labels(), other.labels()]);
        renumber(&mut labels);
        Self::combined(&sides, operation, &labels, &places)
    }

    /// `operation` on each label and one `solid`, such as a mask. It costs their Booleans.
    ///
    /// # Errors
    ///
    /// As for [`align`](crate::align).
    pub fn combine_each(&self, operation: Operation, solid: &Solid) -> Result<Labels> {
        let [own, other] = self.aligned_with(&solid.to_label()?)?;
        let partner = (!other.is_empty()).then_some(0);
        let places: Vec<_> = (0..self.len()).map(|index| [Some(index), partner]).collect();
        Self::combined(&[own, other], operation, self.labels(), &places)
    }

    fn combined(
        [a, b]: &[Labels; 2],
        operation: Operation,
        labels: &[super::Label],
        places: &[[Option<usize>; 2]],
    ) -> Result<Labels> {
        let order: Vec<_> = (0..a.dimension()).collect();
        a.parts.prepare().and_then(|()| b.parts.prepare())?;
        let solids = for_each("combining labels", places.len(), |at| -> Result<_> {
            let [x, y] = [a.raw_in(places[at][0], &order)?, b.raw_in(places[at][1], &order)?];
            Ok(a.any(combine(&x, &y, operation, ANY)?))
        })?;
        let warnings = [&a.warnings[..], &b.warnings].concat();
        Ok(Labels { warnings, ..Labels::new(labels, solids, &a.nothing()?)? })
    }
}

impl Solid {
    /// It as the label 1, or as no label if it is empty, with its file and its warnings. O(1).
    ///
    /// # Errors
    ///
    /// Only those of the [context](crate#limits-cancellation-progress-and-threads).
    pub fn to_label(&self) -> Result<Labels> {
        let labels = Labels::new(&[1.into()], vec![self.any().clone()], self)?;
        Ok(Labels { origin: self.origin().cloned(), warnings: self.warnings().to_vec(), ..labels })
    }
}
