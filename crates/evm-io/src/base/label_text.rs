//! How written files and their errors spell a label.

use super::label::Label;
use super::selection::Value;

impl Label {
    /// The value, and the name if there is one.
    pub(crate) fn described(&self) -> String {
        match &self.name {
            Some(name) => format!("{} (`{name}`)", self.value),
            None => self.value.to_string(),
        }
    }

    /// Its fields as a JSON object.
    pub(crate) fn to_json(&self) -> String {
        let label = match self.value {
            _ if self.is_text => json_text(&self.title()),
            color @ Value::Color(_) => format!("\"{color}\""),
            number => number.to_string(),
        };
        let name = self.name.as_ref().map(|name| format!(r#","name":{}"#, json_text(name)));
        let (name, color) = (name.unwrap_or_default(), Value::Color(self.shown_color()));
        format!(r#"{{"label":{label}{name},"color":"{color}","layer":{}}}"#, self.layer)
    }
}

/// `text` as a string of JSON.
pub(crate) fn json_text(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => quoted.extend(['\\', character]),
            ..' ' => quoted += &format!("\\u{:04x}", u32::from(character)),
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}
