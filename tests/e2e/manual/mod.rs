//! The README and the pages under docs/ are true: their commands run, their links lead somewhere,
//! and what they quote from the product is current. docs/extending.md lists the kinds of block.

mod commands;
mod page;
mod reference;

use page::{Page, pages, root};

/// The anchor that GitHub gives a heading.
fn anchor(heading: &str) -> String {
    let words = heading
        .trim_start_matches('#')
        .trim()
        .to_lowercase()
        .replace(' ', "-");
    words.replace(|c: char| !c.is_alphanumeric() && c != '-' && c != '_', "")
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    for page in pages() {
        let prose = page.prose();
        let targets = prose
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split(')').next());
        for target in targets.filter(|target| !target.contains("://")) {
            let (file, heading) = target.split_once('#').unwrap_or((target, ""));
            let path = match file {
                "" => page.path.clone(),
                _ => page.path.with_file_name(file),
            };
            assert!(
                path.exists(),
                "{page} links to {target}, which is not there"
            );
            if !heading.is_empty() {
                let linked = Page::read(path).prose();
                let mut headings = linked.lines().filter(|line| line.starts_with('#'));
                assert!(
                    headings.any(|line| anchor(line) == heading),
                    "{page}: no {target}"
                );
            }
        }
    }
}

#[test]
fn the_readme_lists_every_page() {
    let readme = Page::read(root().join("README.md")).text;
    for page in pages().iter().skip(1) {
        assert!(
            readme.contains(&format!("]({page})")),
            "the README lacks {page}"
        );
    }
}
