//! The commands that a code block or a help text holds, and what each should print.

use anyhow::{Context, Result, bail, ensure};

use super::page::Block;

#[derive(Debug, PartialEq)]
pub enum Sample {
    Shell { line: String, shown: Option<String> },
    Python(String),
}

impl Sample {
    fn shell(line: &str) -> Self {
        Sample::Shell { line: line.trim().into(), shown: None }
    }

    /// Those of a block. One that might hide a command from this check is an error.
    pub fn of_block(block: &Block) -> Result<Vec<Self>> {
        let text = block.text.replace("\\\n", "");
        let first = text.lines().next().unwrap_or_default();
        match block.language.as_str() {
            "sh" => {
                let lines = text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
                Ok(lines.map(Self::shell).collect())
            }
            "console" => {
                let session =
                    text.strip_prefix("$ ").context("a console block starts with `$ `")?;
                let samples = session.split("\n$ ").map(|turn| {
                    let (line, shown) = turn.split_once('\n').unwrap_or((turn, ""));
                    Sample::Shell { line: line.into(), shown: Some(shown.into()) }
                });
                Ok(samples.collect())
            }
            "python" => Ok(vec![Sample::Python(block.text.clone())]),
            // examples/build.rs makes these doctests.
            "rust" => Ok(Vec::new()),
            "csv" | "json" | "text" | "toml" => {
                let is_command = |line: &str| {
                    let is_dependency = line.starts_with("ndevm = ");
                    !is_dependency
                        && ["$ ", "ndevm ", "cargo "].iter().any(|start| line.starts_with(start))
                };
                ensure!(!text.lines().any(is_command), "the data at `{first}` holds a command");
                Ok(Vec::new())
            }
            other => bail!("the block at `{first}` has the language `{other}`, which is not run"),
        }
    }

    /// The examples of a `--help`.
    pub fn of_help(help: &str) -> Vec<Self> {
        listed_under(help, "Example").map(Self::shell).collect()
    }
}

/// The indented lines below the first line of `help` that starts with `title`.
pub fn listed_under<'a>(help: &'a str, title: &'a str) -> impl Iterator<Item = &'a str> {
    let below = help.lines().skip_while(move |line| !line.starts_with(title)).skip(1);
    below.take_while(|line| line.starts_with(' '))
}

/// Whether `printed` is what a page shows, where `...` stands for any lines or any text in a line.
pub fn matches(shown: &str, printed: &str) -> bool {
    fn lines(text: &str) -> Vec<&str> {
        text.trim_end().lines().map(str::trim_end).collect()
    }
    fn all_match(shown: &[&str], printed: &[&str]) -> bool {
        match (shown, printed) {
            (["...", rest @ ..], _) => {
                (0..=printed.len()).any(|at| all_match(rest, &printed[at..]))
            }
            ([a, shown @ ..], [b, printed @ ..]) => line_matches(a, b) && all_match(shown, printed),
            _ => shown.is_empty() && printed.is_empty(),
        }
    }
    fn line_matches(shown: &str, printed: &str) -> bool {
        let Some((start, rest)) = shown.split_once("...") else { return shown == printed };
        let Some(tail) = printed.strip_prefix(start) else { return false };
        (0..=tail.len()).filter_map(|at| tail.get(at..)).any(|tail| line_matches(rest, tail))
    }
    all_match(&lines(shown), &lines(printed))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn samples(language: &str, text: &str) -> Result<Vec<Sample>> {
        Sample::of_block(&Block { language: language.into(), text: text.into() })
    }

    #[test]
    fn blocks_fall_into_commands() -> Result<()> {
        assert_eq!(samples("sh", "# why\na \\\nb\n\nc\n")?, ["a b", "c"].map(Sample::shell));
        let turn = |line: &str, shown: &str| Sample::Shell {
            line: line.into(),
            shown: Some(shown.into()),
        };
        assert_eq!(samples("console", "$ a\n$ b\n1\n2\n")?, [turn("a", ""), turn("b", "1\n2\n")]);
        assert_eq!(
            Sample::of_help("Usage:\n  x\nExamples:\n  a\n\nMore:\n  y"),
            [Sample::shell("a")]
        );
        Ok(())
    }

    #[test]
    fn no_block_is_passed_over() {
        for language in ["", "bash", "rust,ignore", "text", "console"] {
            assert!(samples(language, "ndevm info a.csv\n").is_err(), "{language}");
        }
    }

    #[test]
    fn output_matches_exactly_but_for_dots() {
        assert!(matches("a\n...\nd ... f\n", "a  \nb\nc\nd é f\n"));
        assert!(matches("a\n...", "a"));
        for wrong in ["a\nb\nc", "a", "a\nbb", "b\na"] {
            assert!(!matches("a\nb", wrong), "{wrong}");
        }
        assert!(!matches("d ... f", "d e g"));
    }
}
