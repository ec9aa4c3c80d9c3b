//! `--limit NAME=N`: the limits on files, and that on memory.

use std::fmt;
use std::str::FromStr;

use clap::{Arg, ArgAction, ArgMatches, Command};
use ndevm::Limits;

use crate::Result;

const FLAG: &str = "limit";
const MEMORY: &str = "memory";

/// Lower than the library's, since a table of more columns is seldom meant as boxes.
const DEFAULT_DIMENSION: u64 = 8;

/// Each stands for 1,024 times the one before.
const SUFFIXES: [char; 5] = ['K', 'M', 'G', 'T', 'P'];

/// One `NAME=N`.
#[derive(Clone)]
struct Setting {
    name: String,
    value: u64,
}

fn names() -> Vec<String> {
    let names = Limits::default().iter().map(|(name, _)| name).chain([MEMORY]);
    names.map(|name| name.replace('_', "-")).collect()
}

/// Lets `--limit` stand before and after the subcommand. Of a global flag in both places, clap
/// would keep only the later values.
pub fn with_flag(command: Command) -> Command {
    let flag = Arg::new(FLAG)
        .long(FLAG)
        .value_name("NAME=N")
        .value_parser(Setting::from_str)
        .action(ArgAction::Append)
        .help_heading("General")
        .help(format!("Change a limit, as in memory=4G [names: {}]", names().join(", ")));
    command.mut_subcommands(|subcommand| subcommand.arg(&flag)).arg(flag)
}

impl FromStr for Setting {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        let (name, value) = text.split_once('=').ok_or("write NAME=N")?;
        let name = name.trim().replace('_', "-");
        if !names().contains(&name) {
            return Err(format!("no limit is named so; the limits are {}", names().join(", ")));
        }
        Ok(Self { name, value: value.parse::<Size>()?.0 })
    }
}

/// The limits on files, and that on memory if it is given. The last setting of a name holds.
pub fn given(matches: &ArgMatches) -> Result<(Limits, Option<u64>)> {
    let (mut limits, mut memory) = (Limits::default(), None);
    limits.dimension = DEFAULT_DIMENSION;
    let places = [matches].into_iter().chain(matches.subcommand().map(|(_, inner)| inner));
    for Setting { name, value } in places.filter_map(|place| place.get_many(FLAG)).flatten() {
        match name.as_str() {
            MEMORY => memory = Some(*value),
            name => limits.set(name, *value)?,
        }
    }
    Ok((limits, memory))
}

/// A count as people write sizes: `512`, `64M` or `1.5GiB`.
pub struct Size(pub u64);

impl FromStr for Size {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        let text = text.trim().to_ascii_uppercase();
        let scaled = || {
            let text = text.strip_suffix("IB").or(text.strip_suffix('B')).unwrap_or(&text);
            let place = SUFFIXES.iter().position(|&suffix| text.ends_with(suffix))?;
            let number: f64 = text[..text.len() - 1].trim().parse().ok()?;
            let count = number * (1_u64 << (10 * (place + 1))) as f64;
            (0.0..u64::MAX as f64).contains(&count).then_some(count as u64)
        };
        let count = text.parse().ok().or_else(scaled);
        count
            .map(Self)
            .ok_or("N is a whole number below 2^64, or has a suffix, as 512M and 1.5G do")
    }
}

/// Rounds to a tenth of the largest suffix that fits.
impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.0.max(1).ilog2() as usize / 10).min(SUFFIXES.len()) {
            0 => self.0.fmt(f),
            power => {
                let tenths = (10.0 * self.0 as f64 / (1_u64 << (10 * power)) as f64).round();
                write!(f, "{}{}", tenths / 10.0, SUFFIXES[power - 1])
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Size;

    #[test]
    fn suffixes_count_in_1024s() {
        for (text, count, shown) in [
            ("0", 0, "0"),
            ("1023", 1023, "1023"),
            ("2k", 2048, "2K"),
            ("64 MB", 67_108_864, "64M"),
            ("1.5GiB", 1_610_612_736, "1.5G"),
            ("18446744073709551615", u64::MAX, "16384P"),
        ] {
            let size: Size = text.parse().unwrap();
            assert_eq!((size.0, size.to_string().as_str()), (count, shown));
        }
        for text in ["", "G", "1.5", "-1G", "NaNK", "16384P", "4X", "4é"] {
            assert!(text.parse::<Size>().is_err(), "{text}");
        }
    }
}
