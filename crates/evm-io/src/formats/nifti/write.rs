//! Writing a single file: NIfTI-1, or NIfTI-2 where an axis is too long for it.

use std::io::Write;

use evm_core::Order;

use super::header::Header;
use super::space;
use crate::base::{Error, Model, Result, Writing};
use crate::raster::Canvas;

pub(super) fn write(model: &Model, out: &mut dyn Write, writing: &mut Writing) -> Result<()> {
    let canvas = Canvas::new(model, writing)?;
    canvas.need_cells("NIfTI")?;
    if canvas.shape().len() > 7 {
        return Err(
            Error::unsupported("NIfTI holds up to 7 axes").with_advice("write .nrrd or .npy")
        );
    }
    let has_indices = canvas.has_labels() && canvas.sample().integer_range().is_some();
    let mut header = Header::new(canvas.shape(), canvas.sample(), has_indices);
    space::describe(&mut header, &canvas.grid(model.grid(), writing).in_one_unit(), writing);
    out.write_all(header.bytes())?;
    // No extension follows.
    out.write_all(&[0; 4])?;
    canvas.write_cells(Order::ColumnMajor, 1, out)
}
