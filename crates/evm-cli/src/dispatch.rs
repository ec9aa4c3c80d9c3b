//! From a solid's run-time dimension and coordinate type to typed code.

/// The dimensions for which [`typed`] compiles its body.
pub const MAX_DIMENSION: u64 = 8;

/// Evaluates `body` with `T` and `N` standing for the `Evm<T, N>` that holds `solid`.
///
/// `T` is `i128` for all integers and `f64` for all floats. The body gives a `Result`. It is
/// compiled sixteen times, or twice for each listed dimension, so it should be small.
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
