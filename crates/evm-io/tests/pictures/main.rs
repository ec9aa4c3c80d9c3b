//! Pictures, stacks and video.

#![cfg(all(feature = "all-formats", feature = "video"))]

mod video;
