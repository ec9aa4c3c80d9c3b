//! Data that is spread over numbered files.

/// Numbered files, as in `slice%03d.raw 1 40 1`.
pub(crate) struct Series<'a> {
    around: [&'a str; 2],
    width: u8,
    zeros: bool,
    range: [i64; 3],
}

impl<'a> Series<'a> {
    /// The names that `pattern` gives for a first number, a last one and a step.
    pub(crate) fn new(pattern: &'a str, range: [i32; 3]) -> Option<Self> {
        let (before, rest) = pattern.split_once('%')?;
        let (width, after) = rest.split_once(['d', 'i', 'u'])?;
        Some(Self {
            around: [before, after],
            zeros: width.starts_with(['0', '.']),
            width: width.trim_start_matches('.').parse().unwrap_or(0),
            range: range.map(i64::from),
        })
    }

    pub(crate) fn count(&self) -> Option<u64> {
        let [first, last, step] = self.range;
        let distance = u64::try_from((last - first) * step.signum()).ok()?;
        Some(distance.checked_div(step.unsigned_abs())? + 1)
    }

    pub(crate) fn name(&self, index: u64) -> String {
        let ([before, after], width) = (self.around, usize::from(self.width));
        let number = self.range[0] + index as i64 * self.range[2];
        if self.zeros {
            format!("{before}{number:0width$}{after}")
        } else {
            format!("{before}{number:width$}{after}")
        }
    }
}
