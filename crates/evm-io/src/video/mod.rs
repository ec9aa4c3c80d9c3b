//! Frames as a solid of four dimensions (Pérez-Aguila 2010, sections 5 and 6).
//!
//! The axes are column, row, value and time. A pixel of value `v` fills `0..v + 1` of the third
//! for as long as its frame lasts. [`Frames`] reads pictures, [`to_solid`] and [`to_frames`]
//! convert, [`write_frames`] saves pictures, [`windows`] measures a sliding window, and [`Classes`]
//! groups the results.
//!
//! ```
//! use evm_io::video::{self, Classes, Frame};
//!
//! let film = [0, 0, 255, 255].map(|grey| Frame::from_gray(4, 3, &[grey; 12]));
//! let mut compactness = Vec::new();
//! for window in video::windows(film, 2.try_into().ok()) {
//!     compactness.push(window?.compactness());
//! }
//! assert_eq!((compactness[0], compactness[2]), (0.0, 1.0));
//!
//! let classes = Classes::new(compactness.iter().copied(), 0.01)?;
//! assert_eq!(classes.number_of(compactness[1]), Some(2));
//! # Ok::<(), evm_io::Error>(())
//! ```

#[cfg(feature = "gif")]
mod animation;
mod classes;
mod files;
#[cfg(feature = "png")]
mod folder;
mod frame;
mod solid;
mod stack;
mod windows;
mod write;

pub use classes::{Class, Classes};
#[doc(no_inline)]
pub use evm_measure::Measures;
pub use files::{Frames, VideoOptions};
pub use frame::{Coloring, Frame};
pub use solid::{frame_at, to_frames, to_solid};
pub use windows::{Window, windows};
pub use write::{coloring_of, write_frames};
