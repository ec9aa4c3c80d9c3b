//! The ways to run one operation on sorted keys.
//!
//! All follow the papers: sweep axis 0, keep each operand's section, and let the result's couplet
//! be the change in the operation on the two sections. [`sections`] is the general one, and
//! [`line`] is where the recursion ends. The other two differ from it in how they hold a section.
//!
//! No kernel needs its operands to be closed at the far end of axis 0.

pub mod bit_planes;
pub mod line;
pub mod plane;
pub mod sections;
