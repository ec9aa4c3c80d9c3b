//! Exact geometry on unions of axis-aligned boxes, in any dimension: scans, chip layouts, voxel
//! models and rule sets.
//!
//! This is the crate to start with. A [`Solid`] has its dimension, its type of coordinates and its
//! grid at run time, and whatever the command `ndevm` does is one of its methods.
//!
//! # Read, combine, measure
//!
//! [`read`] takes any format, with selectors after the name as the command has them.
//!
//! ```
//! # std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))?;
//! let block = ndevm::read("fixtures/block.csv")?;
//! let notched = block.difference(&ndevm::read("fixtures/notch.csv")?)?;
//! let info = notched.info()?;
//! assert_eq!((info.content.to_u128(), info.components), (Some(448), 1));
//! println!("{info}"); // The table that `ndevm subtract` prints.
//!
//! let ball = ndevm::read("fixtures/ball.nii.gz:threshold=1")?;
//! let skin = (&ball - ball.erode(2)?)?;
//! assert_eq!(skin.info()?.euler, 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Nothing is rounded or resampled. Operands that are stored flipped, permuted or cropped are
//! [aligned](align), and those whose grids contradict each other are an error. What a reader has to
//! say of a file stands in [`Solid::warnings`].
//!
//! # Build, take apart, write
//!
//! ```
//! use ndevm::{Connectivity, Location, Solid};
//!
//! let rooms = Solid::from_boxes(2, [([0, 0], [4, 3]), ([4, 1], [6, 2]), ([8, 0], [9, 1])])?;
//! assert_eq!(rooms.locate([4.5, 1.5])?, Location::Inside);
//!
//! let components = rooms.components(Connectivity::FACE)?;
//! let contents: Vec<_> = components.iter().map(|component| component.content).collect();
//! assert_eq!(contents, [14, 1]);
//!
//! let folder = tempfile::tempdir()?;
//! let largest = components.largest().to_solid()?;
//! largest.write(folder.path().join("room.evm"))?;
//! assert_eq!(ndevm::read(folder.path().join("room.evm"))?, largest);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | to | use |
//! | --- | --- |
//! | get a solid | [`read`], [`read_all`], [`Solid::from_boxes`], [`Solid::from_cells`] |
//! | combine solids | `\|`, `&`, `-`, `^`, [`Solid::combine_all`], [`align`] |
//! | grow, shrink or cut one | [`dilate`](Solid::dilate), [`erode`](Solid::erode), [`open`](Solid::open), [`close`](Solid::close), [`fill`](Solid::fill), [`section`](Solid::section) |
//! | measure | [`info`](Solid::info), [`compare`](Solid::compare), [`locate`](Solid::locate), [`measure_video`] |
//! | study its shape | [`components`](Solid::components), [`boundary`](Solid::boundary), [`classify`](Solid::classify) |
//! | save or draw it | [`write`](Solid::write), [`render`](Solid::render) |
//!
//! # Labels
//!
//! A segmentation is many solids. [`read_labels`] keeps them apart as [`Labels`], which are
//! measured, scored, cleaned up and written together.
//!
//! ```
//! let cells = [1_u8, 1, 1, 2, 2, 0, 0, 1];
//! let labels = ndevm::read_labels_from(&cells[..], "a.raw:shape=8,type=uint8", &Default::default())?;
//! assert_eq!(labels.info()?.labels[0].result.components, 2);
//! assert_eq!(labels.adjacency()?.count, 1);
//!
//! let scores = labels.compare(&labels.dilate(1)?)?;
//! assert_eq!(scores.labels.unwrap()[1].result.dice, 0.8);
//! # Ok::<(), ndevm::Error>(())
//! ```
//!
//! # Results
//!
//! A result is a struct that implements `serde::Serialize` with the keys of the command's JSON. It
//! displays as the command's table, and [`Report`] gives JSON and CSV too.
//!
//! ```
//! use ndevm::{Report, Solid, Style};
//!
//! let [a, b] = [0, 1].map(|at| Solid::from_boxes(1, [([at], [at + 2])]));
//! let comparison = a?.compare(&b?)?;
//! assert_eq!(comparison.dice, 0.5);
//! assert!(comparison.text(Style::Csv).starts_with("equal,only_a,only_b,both,dice,jaccard\nfalse,1,1,1,"));
//! # Ok::<(), ndevm::Error>(())
//! ```
//!
//! # Limits, cancellation, progress and threads
//!
//! A few boxes can ask for more memory than any machine has. Work that runs in a [`Context`] keeps
//! to its limits, and ends with an [`Error`] soon after it is cancelled.
//!
//! ```
//! use ndevm::{Context, ErrorKind, Solid};
//!
//! let bars = (0..20_000).map(|bar| 2 * bar);
//! let rows = Solid::from_boxes(2, bars.clone().map(|at| ([0, at], [40_000, at + 1])))?;
//! let columns = Solid::from_boxes(2, bars.map(|at| ([at, 0], [at + 1, 40_000])))?;
//! // The 400 million crossings would take 13 GB.
//! let refusal = Context::new().with_max_memory(16 << 20).run(|| &rows & &columns).unwrap_err();
//! assert_eq!(refusal.kind(), ErrorKind::Limit);
//! # Ok::<(), ndevm::Error>(())
//! ```
//!
//! So besides the errors that it names, any method here may fail with [`ErrorKind::Limit`] or
//! [`ErrorKind::Cancelled`], and from 9 dimensions up with [`ErrorKind::Unsupported`] for
//! [too many distinct coordinates](evm_core::Error::TooManyCoordinates).
//!
//! # The layers below
//!
//! Where the dimension is known at compile time, [`Evm<T, N>`](Evm) has arrays for points and more
//! operations. A solid converts to and from it, in O(1) between integer types.
//!
//! ```
//! use ndevm::evm_bool::Shadow;
//! use ndevm::{Evm, Hyperbox, Solid};
//!
//! let solid = Solid::from(Evm::from(Hyperbox::new([0u8, 0], [4, 2])?));
//! let shadow: Evm<i64, 1> = solid.to_evm::<i64, 2>()?.shadow(1)?;
//! assert_eq!(Solid::from(shadow), solid.section(1, 0)?);
//! # Ok::<(), ndevm::Error>(())
//! ```
//!
//! The six crates [`evm_core`], [`evm_bool`], [`evm_measure`], [`evm_topo`], [`evm_labels`] and
//! [`evm_io`] are re-exported, and each can be used alone. In costs, `v` counts extreme vertices.
//!
//! The feature `parallel` (default) lets large work use threads. No result depends on their number.

// Each uses only those before it.
mod number;

mod length;

mod report;

mod world;

mod solid;

mod labels;

mod results;

pub use {evm_bool, evm_core, evm_io, evm_labels, evm_measure, evm_topo};

#[doc(no_inline)]
pub use evm_bool::Operation;
#[doc(no_inline)]
pub use evm_core::{Context, Coord, CoordType, Evm, Headway, Hyperbox, Location, Order, Quantity};
#[doc(no_inline)]
pub use evm_io::render::{RenderOptions, Up, View, check_name as check_picture_name};
#[doc(no_inline)]
pub use evm_io::video::VideoOptions;
#[doc(no_inline)]
pub use evm_io::{
    Affine, AlignOptions, AtomicFile, Axes, Boxes, Error, ErrorKind, Format, Grid, Hint, Input,
    Keep, LabelSet, Layer, LayerSet, Limits, Place, ReadOptions, Result, SampleType, Selection,
    Slanted, Value, Warning, WarningKind, WriteOptions,
};
#[doc(no_inline)]
pub use evm_topo::{Connectivity, EdgeType, VertexType};

pub use labels::{
    Label, Labels, has_labels, read_all_labels, read_labels, read_labels_from, read_labels_with,
};
pub use length::Length;
pub use number::{Bounds, Number};
pub use report::{Report, Rows, Style};
pub use results::{
    Adjacency, Boundary, Classification, Compactness, CompareOptions, Compared, Comparison,
    Component, Components, Contact, Distances, Each, Failure, FileComparison, FolderComparison,
    Info, InfoOptions, Lmin, Located, Matching, NonManifold, OfLabel, Overlap, Physical, Scores,
    Video, VideoClass, VideoWindow, compare_folders, measure_video,
};
pub use solid::{Radii, Solid, align, read, read_all, read_from, read_with};

/// The error for an argument that an operation is not defined for.
fn invalid(cause: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidArgument, cause)
}
