//! Discrete and classical compactness.

use std::f64::consts::PI;

use evm_core::Quantity;
use evm_core::internal::arithmetic;

use crate::Measures;

/// The contacts Lmin and Lmax between which discrete compactness runs from 0 to 1.
///
/// For m cells in n dimensions the greatest is that of a cube, `Lmax = n(m − m^((n−1)/n))`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum ContactRange<'a> {
    /// `Lmin = 0`, that of cells that do not touch, and the cube's Lmax.
    #[default]
    FromScattered,
    /// `Lmin = m − 1`, that of a chain of cells, and the cube's Lmax. A solid in several pieces
    /// can fall below 0.
    FromChain,
    /// The contacts of two reference solids, as for video.
    Between {
        /// The solid whose compactness is 0.
        least: &'a Measures,
        /// The solid whose compactness is 1.
        most: &'a Measures,
    },
}

/// `a − b`, subtracted before it is rounded.
fn signed_difference(a: &Quantity, b: &Quantity) -> f64 {
    if a >= b {
        arithmetic::difference(a, b).to_f64()
    } else {
        -arithmetic::difference(b, a).to_f64()
    }
}

impl Measures {
    /// Bribiesca's discrete compactness, `(L − Lmin) / (Lmax − Lmin)`.
    ///
    /// `None` for a float solid, and where Lmax does not exceed Lmin: for a single cell, say.
    ///
    /// ```
    /// use evm_core::{Evm, Hyperbox};
    /// use evm_measure::{ContactRange, Measure};
    ///
    /// let bar = Evm::from(Hyperbox::new([0, 0], [1, 4])?).measures();
    /// assert_eq!(bar.discrete_compactness(ContactRange::FromScattered), Some(0.75));
    /// assert_eq!(bar.discrete_compactness(ContactRange::FromChain), Some(0.0));
    /// # Ok::<(), evm_core::Error>(())
    /// ```
    pub fn discrete_compactness(&self, range: ContactRange<'_>) -> Option<f64> {
        let (n, m) = (self.dimension() as f64, self.content.to_f64());
        // Lmax is m·n − n·m/side; the terms are kept apart so that small solids come out exact.
        let cube_facets = n * m / root(m, self.dimension());
        let (least, span) = match range {
            ContactRange::Between { least, most } => {
                let least = least.contacts()?;
                let span = signed_difference(&most.contacts()?, &least);
                (least, span)
            }
            _ if m < 2.0 => return None,
            ContactRange::FromScattered => (0.into(), n * m - cube_facets),
            ContactRange::FromChain => (
                arithmetic::difference(&self.content, &1.into()),
                (n - 1.0) * m - cube_facets + 1.0,
            ),
        };
        Some(signed_difference(&self.contacts()?, &least) / span)
            .filter(|ratio| span > 0.0 && ratio.is_finite())
    }

    /// Classical compactness, `A^n / (n^n · ω · V^(n−1))` with ω the content of the unit ball:
    /// `P²/4πA` in 2D and `A³/36πV²` in 3D. A ball has 1, and every other solid more.
    ///
    /// `None` for the empty solid, and where a float cannot hold the value.
    pub fn classical_compactness(&self) -> Option<f64> {
        let n = self.dimension() as i32;
        let ball = (2 + n % 2..=n)
            .step_by(2)
            .fold(f64::from(1 + n % 2), |ball, k| ball * 2.0 * PI / f64::from(k));
        let (content, boundary) = (&self.content, self.boundary_content());
        let direct = (boundary.to_f64() / f64::from(n)).powi(n) / content.to_f64().powi(n - 1);
        let ratio = if direct.is_normal() {
            direct
        } else {
            let n = f64::from(n);
            (n * (arithmetic::ln(&boundary) - n.ln()) - (n - 1.0) * arithmetic::ln(content)).exp()
        };
        Some(ratio / ball).filter(|compactness| compactness.is_normal())
    }
}

/// The `n`th root, exact where it is a whole number.
fn root(value: f64, n: usize) -> f64 {
    let root = value.powf(1.0 / n as f64);
    if root.round().powi(n as i32) == value { root.round() } else { root }
}
