//! What long work needs, whatever it is about: limits, cancellation, progress and threads.
//!
//! [`Context::run`](crate::Context::run) puts its terms on the thread, and [`par`] carries them to
//! the threads that help. So no kernel takes a context as an argument. It gives up with an error:
//!
//! | to | use |
//! | --- | --- |
//! | notice cancellation, at least every few milliseconds | [`checkpoint`], or [`paced`] and [`mapped`] for a slice |
//! | count memory, before taking it and for as long as it is kept | [`Hold`] |
//! | report progress, and keep a growing list within the limits | a [`Pass`], with a [`Watch`] in each hot loop |
//! | check a result against the limit on vertices | [`admit`] |
//!
//! A solid counts its own keys for as long as it lives. Holds should come to between two thirds
//! and all of the memory that is really taken.
//!
//! Never drop an [`Error`](crate::Error) that may come from these, with `ok()` or the like: the
//! work would go on to a wrong answer. A function that cannot fail passes it to
//! [`infallibly`](super::infallibly).

mod hold;
mod pace;
pub mod par;
mod pass;
pub(crate) mod terms;

pub use hold::{Hold, bytes_of};
pub use pace::{mapped, paced, paced_indices, paced_mut, partitioned, push_mapped};
pub use pass::{Pass, Watch};
pub use terms::{Kernel, Scope, admit, admit_step, checkpoint, kernels_of, ran};
