//! The text of errors and warnings.

/// Escapes control characters, so that text from a file cannot steer a terminal.
pub(super) fn printable(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    escaped
}

/// Names between commas, as many as a message can take.
pub(crate) fn list(names: &[String]) -> String {
    const SHOWN: usize = 200;
    match names.len() {
        0 => "none".to_owned(),
        1..=SHOWN => names.join(", "),
        count => format!("{} and {} more", names[..SHOWN].join(", "), count - SHOWN),
    }
}
