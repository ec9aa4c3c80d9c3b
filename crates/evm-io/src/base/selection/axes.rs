//! The order in which a file's axes are taken.

use std::str::FromStr;

use crate::base::error::{Error, Result};

/// A new order for the axes of a file, written `reverse`, `210` or `2,1,0`.
///
/// ```
/// use evm_io::Axes;
///
/// assert_eq!("201".parse::<Axes>()?, Axes::Order(vec![2, 0, 1]));
/// # Ok::<(), evm_io::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Axes {
    /// The last comes first, however many there are.
    Reverse,
    /// New axis k is the old axis at place k.
    Order(Vec<usize>),
}

impl Axes {
    pub(crate) fn order(&self, dimension: usize) -> Result<Vec<usize>> {
        let Self::Order(order) = self else { return Ok((0..dimension).rev().collect()) };
        if order.len() == dimension && (0..dimension).all(|axis| order.contains(&axis)) {
            return Ok(order.clone());
        }
        Err(Error::selection(format!(
            "`axes` must name each of 0 to {} once for a {dimension}D solid, not {order:?}",
            dimension - 1
        )))
    }
}

impl FromStr for Axes {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let order: Option<_> = match text.trim() {
            "reverse" => return Ok(Self::Reverse),
            list if list.contains([',', '+']) => {
                list.split([',', '+']).map(|axis| axis.trim().parse().ok()).collect()
            }
            digits => digits.chars().map(|digit| Some(digit.to_digit(10)? as usize)).collect(),
        };
        order.map(Self::Order).ok_or_else(|| {
            Error::selection(format!("axes is `reverse` or an order such as 210, not `{text}`"))
        })
    }
}
