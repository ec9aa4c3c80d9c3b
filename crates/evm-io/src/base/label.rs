//! One label of a file.

use evm_core::AnyEvm;

use super::selection::Value;

/// The cells of a raster, or the boxes of a table, that have one value.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Label {
    /// The value, after the file's own scaling. It is always finite.
    pub value: Value,
    /// What the file calls it, as a 3D Slicer segmentation does.
    pub name: Option<String>,
    /// The cells. There is at least one.
    pub solid: AnyEvm,
    /// The layer of a segmentation whose segments overlap, and else 0. Values may recur in layers.
    pub layer: usize,
    /// The colour that the file gives it, as red, green and blue.
    pub color: Option<[u8; 3]>,
    /// Whether the name is the label, as in a table's column of text. The value then only counts.
    pub is_text: bool,
}

impl Label {
    /// A label in layer 0, without a name or a colour. O(1).
    pub fn new(value: impl Into<Value>, solid: impl Into<AnyEvm>) -> Self {
        let (value, solid) = (value.into(), solid.into());
        Self { value, name: None, solid, layer: 0, color: None, is_text: false }
    }

    /// Its name, or else its value.
    pub(crate) fn title(&self) -> String {
        self.name.clone().unwrap_or_else(|| self.value.to_string())
    }

    /// The colour that pictures and meshes give it: its own, or else one that its value picks, so
    /// that a label looks the same in every file.
    pub(crate) fn shown_color(&self) -> [u8; 3] {
        match (self.color, self.value) {
            (Some(color), _) | (_, Value::Color(color)) => color,
            (_, Value::Integer(whole)) => nth_color(whole as u64),
            (_, Value::Real(real)) => nth_color(real.to_bits() >> 40),
        }
    }
}

/// Hues a golden angle apart, in six shades, so that near numbers look unlike.
fn nth_color(number: u64) -> [u8; 3] {
    let hue = (number.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as f32 / (1 << 24) as f32;
    // Hues come close at 13, 21 and 34 apart, and six divides none of those.
    let light = [140.0, 230.0, 195.0, 165.0, 245.0, 250.0][(number % 6) as usize];
    let dark = [85.0, 70.0, 125.0, 50.0, 110.0, 160.0][(number % 6) as usize];
    [0.0, 4.0, 2.0].map(|start| {
        let share = (((6.0 * hue + start) % 6.0 - 3.0).abs() - 1.0).clamp(0.0, 1.0);
        (dark + (light - dark) * share) as u8
    })
}
