//! From a solid's run-time dimension and coordinate type to typed code.

use evm_core::internal::{any_of, solid_of_any};
use evm_core::{AnyEvm, Coord, CoordType, Evm};
use serde_json::Value;

use crate::Result;
use crate::report::number;

/// The dimensions for which [`typed`] compiles its body.
pub const MAX_DIMENSION: u64 = 8;

/// Evaluates `body` with `T` and `N` standing for the `Evm<T, N>` that holds `solid`.
///
/// `T` is `i128` for all integers and `f64` for all floats: see [`to_evm`]. The body gives a
/// `Result`. It is compiled sixteen times, or twice for each listed dimension, so it should be small.
macro_rules! typed {
    ($solid:expr, |$T:ident, $N:ident| $body:expr) => {
        $crate::dispatch::typed!($solid, [1 2 3 4 5 6 7 8], |$T, $N| $body)
    };
    ($solid:expr, [$($n:literal)*], |$T:ident, $N:ident| $body:expr) => {
        match ($solid.dimension(), $solid.coord_type().is_float()) {
            $(
                ($n, false) => { type $T = i128; const $N: usize = $n; $body }
                ($n, true) => { type $T = f64; const $N: usize = $n; $body }
            )*
            (axes, _) => Err(format!("ndevm does not work in {axes} dimensions").into()),
        }
    };
}

pub(crate) use typed;

/// The typed solid, moved by its [`Shift`].
pub fn to_evm<T: Coord, const N: usize>(solid: &AnyEvm) -> Result<Evm<T, N>> {
    Ok(Shift::of(solid).retype(solid, CoordType::I128).to_evm()?)
}

/// How far typed code sees a solid moved. A third type would lengthen the build by half.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shift {
    None,
    /// A solid of `u128` is moved down by 2^127 into `i128`.
    Unsigned,
}

impl Shift {
    pub fn of(solid: &AnyEvm) -> Self {
        if solid.coord_type() == CoordType::U128 { Self::Unsigned } else { Self::None }
    }

    /// Moves a result back.
    pub fn restore(self, result: &AnyEvm) -> AnyEvm {
        self.retype(result, CoordType::U128)
    }

    /// Moves back every number of a point or of bounds.
    pub fn restore_numbers(self, coordinates: Value) -> Value {
        match coordinates {
            _ if self == Self::None => coordinates,
            Value::Array(all) => all.into_iter().map(|each| self.restore_numbers(each)).collect(),
            Value::Object(all) => {
                all.into_iter().map(|(key, each)| (key, self.restore_numbers(each))).collect()
            }
            Value::Number(x) => x.as_i128().map(|x| number(x.abs_diff(i128::MIN))).into(),
            other => other,
        }
    }

    /// `u128` is stored moved down by 2^127, so naming another type is all that it takes.
    fn retype(self, solid: &AnyEvm, coord_type: CoordType) -> AnyEvm {
        match self {
            Self::None => solid.clone(),
            Self::Unsigned => any_of(solid_of_any(solid).clone(), coord_type),
        }
    }
}
