//! Questions that Boolean operations answer across one axis: shadows and collisions.

mod motion;
mod shadow;

pub use motion::{Collision, Motion};
pub use shadow::Shadow;
