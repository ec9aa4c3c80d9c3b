//! Errors of any kind, and the library's hints worded as flags.

use ndevm::{Error, Hint, Warning};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// The line for any error, of which only the library's have hints.
pub fn error(error: &(dyn std::error::Error + 'static)) -> String {
    match error.downcast_ref::<Error>() {
        Some(error) => error.to_string_with(word),
        None => error.to_string(),
    }
}

pub fn warning(warning: &Warning) -> String {
    warning.to_string_with(word)
}

fn word(hint: &Hint) -> String {
    match hint {
        Hint::DescribeCells => "give shape and type as in FILE:shape=512x512x100,type=uint16, \
                                and offset=N skips a header"
            .to_owned(),
        // The flags hold for all inputs, and these differ from file to file.
        Hint::Select { key: key @ ("array" | "segment"), .. } => {
            format!("FILE:{key}=NAME picks one")
        }
        // The library has promised since its first release to name the other flags in this form.
        _ => format!("{hint:#}"),
    }
}
