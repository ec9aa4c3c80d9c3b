//! What can go wrong.

use std::fmt;

use crate::CoordType;
use crate::internal::{Flaw, terms};

/// Why a solid could not be built, changed or measured.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A coordinate is NaN or infinite.
    #[non_exhaustive]
    NotFinite {
        /// Its axis.
        axis: usize,
    },
    /// A box or a range starts above its end.
    #[non_exhaustive]
    MinAboveMax {
        /// The axis on which it does.
        axis: usize,
    },
    /// An axis was named that the solid lacks.
    #[non_exhaustive]
    NoSuchAxis {
        /// The axis, counted from 0.
        axis: usize,
        /// The number of axes.
        dimension: usize,
    },
    /// An order of axes names one twice.
    #[non_exhaustive]
    RepeatedAxis {
        /// That axis.
        axis: usize,
    },
    /// A list of extreme vertices holds one twice.
    #[non_exhaustive]
    RepeatedVertex {
        /// That vertex, as text.
        vertex: String,
    },
    /// An axis-parallel line holds an odd number of extreme vertices, which no solid has.
    #[non_exhaustive]
    UnpairedVertex {
        /// A vertex on that line, as text.
        vertex: String,
        /// The line's direction.
        axis: usize,
    },
    /// A section starts before the previous one ends.
    #[non_exhaustive]
    OverlappingSections {
        /// Its position in the sequence, counted from 0.
        index: usize,
    },
    /// A scale factor is zero or negative.
    #[non_exhaustive]
    FactorNotPositive {
        /// Its axis.
        axis: usize,
    },
    /// A coordinate of the result does not exist in the coordinate type.
    #[non_exhaustive]
    CoordinateOverflow {
        /// Its axis.
        axis: usize,
        /// The type.
        coord_type: CoordType,
    },
    /// A measure does not fit the type asked for. A [`Quantity`](crate::Quantity) holds any.
    #[non_exhaustive]
    MeasureOverflow {},
    /// A surface has more points than its 32-bit indices can number.
    #[non_exhaustive]
    TooManyPoints {
        /// How many it has.
        count: usize,
    },
    /// A solid of one dimension was asked for as another.
    #[non_exhaustive]
    WrongDimension {
        /// The dimension asked for.
        expected: usize,
        /// The solid's.
        found: usize,
    },
    /// A grid has no axis, or more axes or cells than can be numbered or stored.
    #[non_exhaustive]
    UnsupportedGrid {
        /// Its shape.
        shape: Vec<u128>,
    },
    /// A grid was given more or fewer cells than its shape has.
    #[non_exhaustive]
    WrongCellCount {
        /// The cells in the shape.
        expected: u64,
        /// The cells given.
        found: u64,
    },
    /// A result has more extreme vertices than its budget or [`Context`](crate::Context) allows, or
    /// the work towards it took several times as much room.
    #[non_exhaustive]
    OverBudget {
        /// The vertices allowed.
        vertices: usize,
    },
    /// An argument lies outside what the operation is defined for.
    #[non_exhaustive]
    InvalidArgument {
        /// Which, and what it must be.
        reason: String,
    },
    /// The work needs more memory than its [`Context`](crate::Context) allows.
    #[non_exhaustive]
    OverMemory {
        /// The bytes allowed.
        bytes: usize,
    },
    /// The [`Context`](crate::Context) was cancelled.
    #[non_exhaustive]
    Cancelled {},
    /// An axis has more distinct coordinates than a vertex has room for. In n dimensions that is
    /// 2^(256/n − 1): 2^31 in 8D, 32,768 in 16D and 128 in 32D. The operands of one operation
    /// count together.
    #[non_exhaustive]
    TooManyCoordinates {},
    /// A solid falls into more boxes or boundary elements than 32-bit indices can number.
    #[non_exhaustive]
    TooManyPieces {},
}

/// What a function without a `Result` unwinds with, for a context to catch.
pub(crate) struct Unwound(pub Error);

impl Error {
    pub(crate) fn from_flaw(flaw: Flaw, coord_type: CoordType) -> Self {
        let show = |vertex: Vec<i128>| {
            let coordinates: Vec<_> =
                vertex.into_iter().map(|ordinal| coord_type.show(ordinal)).collect();
            format!("({})", coordinates.join(", "))
        };
        match flaw {
            Flaw::Repeated(vertex) => Error::RepeatedVertex { vertex: show(vertex) },
            Flaw::Unpaired(axis, vertex) => Error::UnpairedVertex { vertex: show(vertex), axis },
        }
    }
}

/// Errors for the sibling crates, which cannot build `non_exhaustive` variants.
pub mod errors {
    use super::{CoordType, Error, Flaw, Unwound, terms};

    /// The result of a kernel that may decline its input, with `Err(None)`, for another to take.
    pub type Attempt<T> = Result<T, Option<Error>>;

    /// What came of `attempt`: `None` if it declined.
    ///
    /// # Errors
    ///
    /// If it failed.
    #[inline]
    pub fn attempted<T>(attempt: Attempt<T>) -> Result<Option<T>, Error> {
        attempt.map(Some).or_else(|error| error.map_or(Ok(None), Err))
    }

    /// The result of `work`, for a function that has no `Result`. An error unwinds to the context.
    ///
    /// # Panics
    ///
    /// On an error where there is no context.
    #[inline(always)]
    #[track_caller]
    pub fn infallibly<R>(work: impl FnOnce() -> Result<R, Error>) -> R {
        #[cold]
        #[track_caller]
        fn give_up(error: Error) -> ! {
            if terms::read(|terms| terms.catches.then_some(())).is_some() {
                std::panic::resume_unwind(Box::new(Unwound(error)));
            }
            panic!("{error}")
        }
        // Where nothing unwinds, a limit or a cancellation would end the process.
        let _scope = (!cfg!(panic = "unwind")).then(|| terms::Scope::enter(None));
        match work() {
            Ok(result) => result,
            Err(error) => give_up(error),
        }
    }

    /// Checks that a solid of `dimension` has `axis`.
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchAxis`].
    pub fn check_axis(axis: usize, dimension: usize) -> Result<(), Error> {
        if axis < dimension { Ok(()) } else { Err(Error::NoSuchAxis { axis, dimension }) }
    }

    /// Checks that `order` names each of its own number of axes once.
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchAxis`] or [`Error::RepeatedAxis`].
    pub fn check_order(order: &[usize]) -> Result<(), Error> {
        for (index, &axis) in order.iter().enumerate() {
            check_axis(axis, order.len())?;
            if order[..index].contains(&axis) {
                return Err(Error::RepeatedAxis { axis });
            }
        }
        Ok(())
    }

    /// [`Error::NotFinite`].
    pub fn not_finite(axis: usize) -> Error {
        Error::NotFinite { axis }
    }

    /// [`Error::CoordinateOverflow`].
    pub fn coordinate_overflow(axis: usize, coord_type: CoordType) -> Error {
        Error::CoordinateOverflow { axis, coord_type }
    }

    /// [`Error::MeasureOverflow`].
    pub fn measure_overflow() -> Error {
        Error::MeasureOverflow {}
    }

    /// [`Error::TooManyPoints`].
    pub fn too_many_points(count: usize) -> Error {
        Error::TooManyPoints { count }
    }

    /// [`Error::TooManyCoordinates`].
    pub fn too_many_coordinates() -> Error {
        Error::TooManyCoordinates {}
    }

    /// [`Error::TooManyPieces`].
    pub fn too_many_pieces() -> Error {
        Error::TooManyPieces {}
    }

    /// [`Error::InvalidArgument`].
    pub fn invalid_argument(reason: impl Into<String>) -> Error {
        Error::InvalidArgument { reason: reason.into() }
    }

    /// [`Error::RepeatedVertex`] or [`Error::UnpairedVertex`].
    pub fn flawed(flaw: Flaw, coord_type: CoordType) -> Error {
        Error::from_flaw(flaw, coord_type)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::NotFinite { axis } => write!(f, "a coordinate on axis {axis} is not finite"),
            Error::MinAboveMax { axis } => {
                write!(f, "the minimum is above the maximum on axis {axis}")
            }
            Error::NoSuchAxis { axis, dimension } => {
                write!(f, "a {dimension}D solid has no axis {axis}: axes are numbered from 0")
            }
            Error::RepeatedAxis { axis } => write!(f, "axis {axis} is named twice"),
            Error::RepeatedVertex { vertex } => write!(f, "the vertex {vertex} is listed twice"),
            Error::UnpairedVertex { vertex, axis } => write!(
                f,
                "not an extreme vertices model: the line along axis {axis} through {vertex} holds an odd number of vertices"
            ),
            Error::OverlappingSections { index } => {
                write!(f, "section {index} starts before the previous one ends")
            }
            Error::FactorNotPositive { axis } => {
                write!(f, "the scale factor of axis {axis} is not positive")
            }
            Error::CoordinateOverflow { axis, coord_type } => {
                write!(f, "a coordinate on axis {axis} does not fit {coord_type}")
            }
            Error::TooManyPoints { count } => {
                write!(f, "the surface has {count} points, more than 32-bit indices can number")
            }
            Error::MeasureOverflow {} => write!(f, "the measure does not fit the type asked for"),
            Error::WrongDimension { expected, found } => {
                write!(f, "the solid is {found}D, not {expected}D")
            }
            Error::UnsupportedGrid { shape } if shape.is_empty() => {
                write!(f, "a grid needs at least one axis")
            }
            Error::UnsupportedGrid { shape } => write!(f, "a grid of shape {shape:?} is too large"),
            Error::WrongCellCount { expected, found } => {
                write!(f, "the grid has {expected} cells, but {found} were given")
            }
            Error::OverBudget { vertices } => {
                write!(f, "the result does not fit the budget of {vertices} extreme vertices")
            }
            Error::InvalidArgument { reason } => f.write_str(reason),
            Error::OverMemory { bytes } => {
                write!(f, "the work does not fit the limit of {bytes} bytes of memory")
            }
            Error::Cancelled {} => write!(f, "the work was cancelled"),
            Error::TooManyCoordinates {} => {
                write!(f, "an axis has too many distinct coordinates for so many dimensions")
            }
            Error::TooManyPieces {} => {
                write!(f, "the solid has more pieces than 32-bit indices can number")
            }
        }
    }
}

impl std::error::Error for Error {}
