//! Triangle meshes of a 3D solid's exact boundary.

#[cfg(feature = "glb")]
pub(crate) mod glb;
#[cfg(feature = "obj")]
pub(crate) mod obj;
#[cfg(feature = "ply")]
pub(crate) mod ply;
mod records;
#[cfg(feature = "stl")]
pub(crate) mod stl;
mod world;
