//! A page of the manual, and its fenced blocks.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::{env, fmt, fs};

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The README, then the pages under docs/.
pub fn pages() -> Vec<Page> {
    let docs = fs::read_dir(root().join("docs")).unwrap();
    let mut paths: Vec<PathBuf> = docs.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    paths.sort();
    paths.insert(0, root().join("README.md"));
    paths.into_iter().map(Page::read).collect()
}

pub struct Page {
    pub path: PathBuf,
    pub text: String,
}

pub struct Block {
    /// What follows the opening backticks.
    pub info: String,
    pub body: Range<usize>,
}

impl Page {
    pub fn read(path: PathBuf) -> Self {
        let text = fs::read_to_string(&path).unwrap();
        Self { path, text }
    }

    pub fn blocks(&self) -> Vec<Block> {
        let (mut blocks, mut open, mut at) = (Vec::new(), None, 0);
        for line in self.text.split_inclusive('\n') {
            if let Some(info) = line.trim().strip_prefix("```") {
                match open.take() {
                    None => open = Some((info.to_owned(), at + line.len())),
                    Some((info, start)) => blocks.push(Block {
                        info,
                        body: start..at,
                    }),
                }
            }
            at += line.len();
        }
        assert!(open.is_none(), "{self} ends inside a block");
        blocks
    }

    /// The page without what is in its blocks.
    pub fn prose(&self) -> String {
        let mut prose = self.text.clone();
        for block in self.blocks().into_iter().rev() {
            prose.replace_range(block.body, "");
        }
        prose
    }

    /// What stands between `<!-- name -->` and `<!-- /name -->`.
    pub fn marked(&self, name: &str) -> Range<usize> {
        let (opening, closing) = (format!("<!-- {name} -->\n"), format!("<!-- /{name} -->"));
        self.text.find(&opening).unwrap() + opening.len()..self.text.find(&closing).unwrap()
    }

    /// Asserts that these parts, given in the page's order, have this text. With `UPDATE_DOCS` set,
    /// writes the text there instead.
    pub fn assert_current(&self, parts: Vec<(Range<usize>, String)>) {
        let mut current = self.text.clone();
        for (range, text) in parts.into_iter().rev() {
            let fix = "run `UPDATE_DOCS=1 cargo test --test e2e manual`";
            let is_current = self.text[range.clone()] == text;
            assert!(
                is_current || env::var_os("UPDATE_DOCS").is_some(),
                "{self} is out of date; {fix}. It should show:\n{text}"
            );
            current.replace_range(range, &text);
        }
        if current != self.text {
            fs::write(&self.path, current).unwrap();
        }
    }
}

impl fmt::Display for Page {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.path
            .strip_prefix(root())
            .unwrap()
            .display()
            .fmt(formatter)
    }
}
