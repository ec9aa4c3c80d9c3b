//! Pictures, stacks and video.

#![cfg(all(feature = "all-formats", feature = "video"))]

mod channels;
mod damage;
mod files;
mod films;
mod stills;
mod support;
mod tiff;
mod video;
mod written;
