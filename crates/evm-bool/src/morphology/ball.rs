//! Morphology by the cells within a radius.

use evm_core::internal::{
    Attempt, CellBox, Hold, Kernel, Metric, Pass, RawEvm, WORDS_UNDER_A_BALL, attempted, bytes_of,
    checked_evm_of, checkpoint, coordinate_overflow, invalid_argument, par, ran, set_bits,
    solid_of, with_vectors,
};
use evm_core::{CoordType, Error, Evm, Integer};

use super::bit_volume::or_into;
use super::displacement::Side;
use super::grow::grow;
use super::operations::Morph;
use crate::{Operation, combine, many};

/// The cells whose centres lie within a radius of the centre of one, to grow and shrink by.
///
/// Each operation costs the rows of the ball times the words of the solid's bounds on voxel data,
/// and else a [dilation by a box](crate::Morphology) and a union for each corner of the ball.
///
/// ```
/// use evm_bool::Ball;
/// use evm_core::{Evm, Hyperbox};
///
/// let cell = Evm::from(Hyperbox::new([0, 0], [1, 1])?);
/// let cross = Ball::new(1.0, [1.0, 1.0])?.dilate(&cell)?;
/// assert_eq!(cross.vertex_count(), 12);
/// let bar = Ball::new(2.0, [1.0, 2.5])?.dilate(&cell)?;
/// assert_eq!(bar, Evm::from(Hyperbox::new([-2, 0], [3, 1])?));
/// # Ok::<(), evm_core::Error>(())
/// ```
#[derive(Debug)]
pub struct Ball<const N: usize>(Offsets);

impl<const N: usize> Ball<N> {
    /// The ball of `radius` among cells whose sides are `spacing`. O(its rows).
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if the radius is negative, a spacing is not positive, or the
    /// ball has over 2^24 rows.
    pub fn new(radius: f64, spacing: [f64; N]) -> Result<Self, Error> {
        Offsets::within(radius, &Metric::upright(&spacing)?).map(Ball)
    }

    /// The cells within the radius of a cell of `solid`.
    ///
    /// # Errors
    ///
    /// [`Error::CoordinateOverflow`] if the result leaves the range of `T`.
    pub fn dilate<T: Integer>(&self, solid: &Evm<T, N>) -> Result<Evm<T, N>, Error> {
        checked_evm_of(self.0.apply(Morph::Dilate, solid_of(solid))?)
    }

    /// The cells of `solid` that have no empty cell within the radius.
    ///
    /// # Errors
    ///
    /// [`Error::CoordinateOverflow`] near the ends of the range of 128 bits.
    pub fn erode<T: Integer>(&self, solid: &Evm<T, N>) -> Result<Evm<T, N>, Error> {
        checked_evm_of(self.0.apply(Morph::Erode, solid_of(solid))?)
    }

    /// Erosion, then dilation.
    ///
    /// # Errors
    ///
    /// As for [`erode`](Self::erode).
    pub fn open<T: Integer>(&self, solid: &Evm<T, N>) -> Result<Evm<T, N>, Error> {
        checked_evm_of(self.0.apply(Morph::Open, solid_of(solid))?)
    }

    /// Dilation, then erosion.
    ///
    /// # Errors
    ///
    /// As for [`erode`](Self::erode).
    pub fn close<T: Integer>(&self, solid: &Evm<T, N>) -> Result<Evm<T, N>, Error> {
        checked_evm_of(self.0.apply(Morph::Close, solid_of(solid))?)
    }
}

/// The offsets of a ball's cells from its centre, as rows along the last axis.
#[derive(Debug)]
pub struct Offsets {
    metric: Metric,
    square: f64,
    /// For each row, its offset on every axis but the last, and its first and last on that.
    rows: Vec<i32>,
    /// The longest offset on each axis.
    reach: Vec<u64>,
    hold: Hold,
}

#[allow(clippy::missing_errors_doc, reason = "they are those of the typed forms")]
impl Offsets {
    /// Those of at most `radius`.
    pub fn within(radius: f64, metric: &Metric) -> Result<Self, Error> {
        let (square, reach) = (metric.square_within(radius)?, vec![0; metric.weights().len()]);
        let (metric, rows, hold) = (metric.clone(), Vec::new(), Hold::default());
        let mut offsets = Offsets { metric, square, rows, reach, hold };
        offsets.add_rows(&mut Vec::new(), square).map(|()| offsets)
    }

    /// Adds the rows that start with `outer`, which leaves so much of the `square` of the radius.
    fn add_rows(&mut self, outer: &mut Vec<i32>, square: f64) -> Result<(), Error> {
        let (axis, dims) = (outer.len(), self.reach.len());
        let weight = self.metric.weights()[axis];
        let centre = -self.metric.lean(axis, outer.iter().map(|&at| at.into()));
        let half = square.max(0.0).sqrt() / weight;
        if half + centre.abs() > f64::from(1 << 30) || self.rows.len() > (dims + 1) << 24 {
            return Err(invalid_argument("the ball has over 2^24 rows of cells; a box has one"));
        }
        let (first, last) = ((centre - half).ceil() as i32, (centre + half).floor() as i32);
        if first > last {
            return Ok(());
        }
        self.reach[axis] = self.reach[axis].max(last.max(-first) as u64);
        if axis + 1 == dims {
            self.rows.extend(outer.iter().chain(&[first, last]));
            return self.hold.grow_to(bytes_of(&self.rows));
        }
        for at in first..=last {
            outer.push(at);
            self.add_rows(outer, square - (weight * (f64::from(at) - centre)).powi(2))?;
            outer.pop();
        }
        Ok(())
    }

    /// The result of `morph` on a solid of integers.
    pub fn apply(&self, morph: Morph, solid: &RawEvm) -> Result<RawEvm, Error> {
        RawEvm::budgeted(usize::MAX, solid.len(), || match morph {
            Morph::Dilate => self.dilate(solid),
            Morph::Erode => self.erode(solid),
            Morph::Open => self.dilate(&self.erode(solid)?),
            Morph::Close => self.erode(&self.dilate(solid)?),
        })
    }

    /// The box around a solid that is not empty and all that the ball reaches from it.
    fn surroundings(&self, solid: &RawEvm) -> Result<RawEvm, Error> {
        let ends = |(axis, &reach): (usize, &u64)| {
            let (min, max) = solid.range(axis);
            let ends = min.checked_sub(reach.into()).zip(max.checked_add(reach.into()));
            ends.ok_or(coordinate_overflow(axis, CoordType::I128))
        };
        let (min, max): (Vec<_>, Vec<_>) =
            self.reach.iter().enumerate().map(ends).collect::<Result<_, _>>()?;
        RawEvm::from_box(&min, &max)
    }

    fn erode(&self, solid: &RawEvm) -> Result<RawEvm, Error> {
        if solid.is_empty() {
            return Ok(solid.clone());
        }
        let outside = self.surroundings(solid)?.xor(solid)?;
        combine::combine(solid, &self.dilate(&outside)?, Operation::Difference)
    }

    fn dilate(&self, solid: &RawEvm) -> Result<RawEvm, Error> {
        if solid.is_empty() {
            return Ok(solid.clone());
        }
        let bounds = self.surroundings(solid)?;
        par::in_pool(solid.len(), || match attempted(self.dilate_bits(solid, &bounds))? {
            Some(grown) => Ok(grown),
            None => {
                let rows =
                    self.rows().filter(|row| self.metric.is_sheared() || self.is_corner(row));
                let (rows, _hold) = par::held(rows.collect())?;
                self.dilate_by_boxes(solid, &rows, &Pass::new("growing", rows.len() as u64))
            }
        })
    }

    fn rows(&self) -> impl Iterator<Item = &[i32]> {
        self.rows.chunks(self.reach.len() + 1)
    }

    /// Whether the row ends in the high corner of a box around the centre that no other holds.
    fn is_corner(&self, row: &[i32]) -> bool {
        let (outer, half) = (&row[..row.len() - 2], row[row.len() - 1]);
        let square = |further: usize| {
            let corner = outer.iter().chain([&half]).zip(self.metric.weights()).enumerate();
            let sides = corner
                .map(|(axis, (at, weight))| weight * f64::from(at + i32::from(axis == further)));
            sides.map(|side| side * side).sum::<f64>()
        };
        outer.iter().all(|&at| at >= 0) && (0..outer.len()).all(|axis| square(axis) > self.square)
    }

    /// The union of the dilations by each of `rows`, or without shear by the box that it spans.
    fn dilate_by_boxes(
        &self,
        solid: &RawEvm,
        rows: &[&[i32]],
        pass: &Pass,
    ) -> Result<RawEvm, Error> {
        if let [row] = rows {
            pass.advance(1)?;
            return grow(solid, &|axis, side, at| {
                at + i128::from(match side {
                    Side::High if axis + 1 == solid.dims() => row[axis + 1],
                    Side::Low if axis + 1 < solid.dims() && !self.metric.is_sheared() => -row[axis],
                    _ => row[axis],
                })
            });
        }
        let (low, high) = rows.split_at(rows.len() / 2);
        let (low, high) = par::join_if(
            solid.len() * rows.len() >= 1 << 12,
            || self.dilate_by_boxes(solid, low, pass),
            || self.dilate_by_boxes(solid, high, pass),
        );
        many::union_all(solid.dims(), vec![low?, high?])
    }

    /// The dilation on a volume of bits within `bounds`, unless the solid is too sparse.
    fn dilate_bits(&self, solid: &RawEvm, bounds: &RawEvm) -> Attempt<RawEvm> {
        let last = solid.dims() - 1;
        let side = |axis| u64::try_from(bounds.range(axis).1.abs_diff(bounds.range(axis).0)).ok();
        let mut shape: Vec<_> = (0..=last).map(side).collect::<Option<_>>().ok_or(None)?;
        let row_words = shape[last].div_ceil(64);
        let words = shape[..last].iter().try_fold(row_words, |all, &side| all.checked_mul(side));
        let is_dense = |&words: &u64| words <= (WORDS_UNDER_A_BALL * solid.len()) as u64;
        let words = words.filter(is_dense).filter(|_| !self.metric.is_sheared()).ok_or(None)?;
        ran(Kernel::BitPlanes);
        shape[last] = 64 * row_words;
        let cells = CellBox::new((0..=last).map(|axis| bounds.range(axis).0).collect(), shape)?;

        // One more word spares `set_bits` a test for the end.
        let _hold = Hold::items::<[u64; 2]>(words as usize)?;
        let (mut source, mut grown) = (vec![0; words as usize + 1], vec![0; words as usize]);
        solid.for_each_run(cells.origin(), cells.shape(), &mut |run| {
            set_bits(&mut source, run.start as usize..run.end as usize);
            Ok::<_, Error>(())
        })?;
        let in_words = |row: &[i32]| {
            let steps =
                (0..last).map(|axis| row[axis] as isize * (cells.stride(axis) / 64) as isize);
            (row[last + 1], steps.sum())
        };
        let (mut rows, _rows) = par::held(self.rows().map(in_words).collect())?;
        rows.sort_unstable_by(|a, b| b.cmp(a));
        // Whole rows, few enough to stay in the nearest cache.
        let len = (row_words * 1024_u64.div_ceil(row_words)) as usize;
        let pass = Pass::new("growing bit planes", words);
        par::try_map(grown.chunks_mut(len).enumerate().collect(), |(index, out)| {
            with_vectors!(u64, gather(&source, index * len, &rows, out))?;
            pass.advance(out.len() as u64)
        })?;
        drop(source);
        Ok(cells.built(|builder| builder.push_bits(&grown, 64 * grown.len()))?)
    }
}

/// Makes `out` the words from `first` of the grown `source`. `rows` has half the length and the
/// offset in words of each row of the ball, longest first, so that each is widened as often as it
/// needs. The margins are empty, so no bit crosses to another row.
#[inline(always)]
fn gather(
    source: &[u64],
    first: usize,
    rows: &[(i32, isize)],
    out: &mut [u64],
) -> Result<(), Error> {
    let mut before = vec![0; out.len() + 2];
    for (index, &(half, offset)) in rows.iter().enumerate() {
        let start = first as isize + offset;
        let skipped = out.len().min((-start).max(0) as usize);
        or_into(&mut out[skipped..], &source[source.len().min(start.max(0) as usize)..]);
        for _ in rows.get(index + 1).map_or(0, |next| next.0)..half {
            checkpoint()?;
            before[1..=out.len()].copy_from_slice(out);
            for ((word, below), above) in out.iter_mut().zip(&before).zip(&before[2..]) {
                *word |= *word << 1 | below >> 63 | *word >> 1 | above << 63;
            }
        }
    }
    Ok(())
}
