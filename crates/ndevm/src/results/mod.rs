//! The operations that give a result to read, each beside its struct.

mod adjacency;
mod boundary;
mod classification;
mod comparison;
mod components;
mod each;
mod folders;
mod info;
mod pieces;
mod scores;
mod video;

pub use adjacency::{Adjacency, Contact};
pub use boundary::Boundary;
pub use classification::{Classification, NonManifold};
pub use comparison::{CompareOptions, Comparison, Distances};
pub use components::{Component, Components};
pub use each::{Each, Located, OfLabel};
pub use folders::{Compared, Failure, FileComparison, FolderComparison, compare_folders};
pub use info::{Compactness, Info, InfoOptions, Lmin, Physical};
pub use scores::{Matching, Overlap, Scores};
pub use video::{Video, VideoClass, VideoWindow, measure_video};
