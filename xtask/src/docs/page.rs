//! A Markdown page as its code blocks, links and anchors.

use std::path::{Path, PathBuf};

use anyhow::Result;
use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use crate::workspace::read;

#[derive(Debug, Default)]
pub struct Page {
    pub path: PathBuf,
    pub blocks: Vec<Block>,
    links: Vec<String>,
    anchors: Vec<String>,
}

#[derive(Debug)]
pub struct Block {
    /// Empty if the block names none.
    pub language: String,
    pub text: String,
}

impl Page {
    pub fn load(path: &Path) -> Result<Self> {
        Ok(Self::parse(path, &read(path)?))
    }

    fn parse(path: &Path, markdown: &str) -> Self {
        let mut page = Page { path: path.into(), ..Page::default() };
        let (mut language, mut text) = (String::new(), String::new());
        for event in Parser::new_ext(markdown, Options::ENABLE_TABLES) {
            match event {
                Event::Start(Tag::Heading { .. }) => text.clear(),
                Event::Start(Tag::CodeBlock(kind)) => {
                    text.clear();
                    language = match kind {
                        CodeBlockKind::Fenced(language) => language.to_string(),
                        CodeBlockKind::Indented => String::new(),
                    };
                }
                Event::Text(piece) | Event::Code(piece) => text.push_str(&piece),
                Event::End(TagEnd::Heading(_)) => page.anchors.push(anchor(&text)),
                Event::End(TagEnd::CodeBlock) => {
                    page.blocks.push(Block { language: language.clone(), text: text.clone() });
                }
                Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                    page.links.push(dest_url.to_string());
                }
                Event::Html(html) | Event::InlineHtml(html) => {
                    let values =
                        html.split(" src=\"").skip(1).chain(html.split(" href=\"").skip(1));
                    page.links
                        .extend(values.filter_map(|rest| Some(rest.split_once('"')?.0.into())));
                }
                _ => {}
            }
        }
        page
    }

    /// The text of the blocks in `language`.
    pub fn code(&self, language: &str) -> impl Iterator<Item = &str> {
        let blocks = self.blocks.iter().filter(move |block| block.language == language);
        blocks.map(|block| block.text.as_str())
    }

    /// The links within the project that lead to no file, or to no heading in it.
    pub fn broken_links(&self) -> impl Iterator<Item = &String> {
        self.links.iter().filter(|link| !link.contains("://") && !self.resolves(link))
    }

    fn resolves(&self, link: &str) -> bool {
        let has = |page: &Page, anchor: &str| page.anchors.iter().any(|known| known == anchor);
        match link.split_once('#') {
            None => self.path.with_file_name(link).exists(),
            Some(("", anchor)) => has(self, anchor),
            Some((file, anchor)) => {
                Page::load(&self.path.with_file_name(file)).is_ok_and(|page| has(&page, anchor))
            }
        }
    }
}

/// The anchor that GitHub gives a heading.
fn anchor(heading: &str) -> String {
    let kept = heading.replace(|c: char| !c.is_alphanumeric() && !" -_".contains(c), "");
    kept.replace(' ', "-").to_lowercase()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::workspace::root;

    #[test]
    fn missing_files_and_headings_are_broken_links() {
        let markdown = "# The `.evm` format\n\n[a](#the-evm-format) [b](#evm) [c](../Cargo.toml) \
            [d](../README.md#licence) [e](../README.md#none) [f](none.md) <img src=\"none.png\">";
        let page = Page::parse(&root().join("docs/new.md"), markdown);
        assert!(page.broken_links().eq(["#evm", "../README.md#none", "none.md", "none.png"]));
    }

    #[test]
    fn an_indented_block_has_no_language() {
        let page = Page::parse(Path::new("new.md"), "```sh\na\n```\n\n    b\n");
        assert!(page.code("sh").eq(["a\n"]) && page.code("").eq(["b\n"]));
    }
}
