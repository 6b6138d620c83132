//! Splitting a line into cells.

/// What stands between the cells of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Delimiter {
    Char(char),
    Spaces,
    /// The line is one cell.
    None,
}

impl Delimiter {
    /// The trimmed, unquoted cells of a line, without the empty ones at its end.
    pub fn split(self, line: &str) -> Vec<&str> {
        let mut cells = Vec::new();
        let mut rest = Some(line);
        while let Some(text) = rest {
            let text = text.trim_start_matches(|c| is_padding(c) && self != Self::Char(c));
            let quoted = quoted_length(text);
            let end = text[quoted..]
                .char_indices()
                .find(|&(_, c)| self.ends_cell(c));
            let cell = &text[..end.map_or(text.len(), |(at, _)| quoted + at)];
            rest = end.map(|(_, c)| &text[cell.len() + c.len_utf8()..]);
            cells.push(unquote(cell.trim_matches(is_padding)));
        }
        while cells.last() == Some(&"") {
            cells.pop();
        }
        cells
    }

    fn ends_cell(self, c: char) -> bool {
        match self {
            Self::Char(delimiter) => c == delimiter,
            Self::Spaces => c == ' ' || c == '\t',
            Self::None => false,
        }
    }
}

/// White space, and the invisible marks that editors and joined files leave behind.
fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{1a}')
}

/// How many bytes at the start of `text` are inside quotes.
fn quoted_length(text: &str) -> usize {
    let mut length = 0;
    // A doubled quote reads as two quoted pieces in a row.
    while let Some(inside) = text[length..].strip_prefix('"')
        && let Some(end) = inside.find('"')
    {
        length += end + 2;
    }
    length
}

fn unquote(cell: &str) -> &str {
    let between = |open, close| cell.strip_prefix(open)?.strip_suffix(close);
    between("\"", '"')
        .or_else(|| between("=\"", '"'))
        .or_else(|| between("'", '\''))
        .map_or(cell, |inside: &str| inside.trim_matches(is_padding))
}

pub(super) const MISSING: &str = "\"\"";

/// Whether a line ends inside a quoted cell, which then goes on in the next line.
pub(super) fn ends_in_quotes(line: &str) -> bool {
    // A quote in the middle of a cell, as in `a 3" dish`, opens nothing.
    let opens_cell = |(at, _)| at == 0 || line[..at].ends_with([',', ';', '\t', '|']);
    let mut quotes = line.match_indices('"');
    quotes.clone().count() % 2 == 1 && quotes.any(opens_cell) && comment(line).is_none()
}

/// Whether a line is empty, or an empty row of a spreadsheet.
pub(super) fn is_blank(line: &str) -> bool {
    // A row of one column is written so when its value is missing.
    line != MISSING && line.chars().all(|c| is_padding(c) || ",;|\"".contains(c))
}

/// The text after the mark, if the line is a comment.
pub(super) fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start_matches(is_padding);
    let text = ["#", "%", "//", "```"]
        .iter()
        .find_map(|m| line.strip_prefix(m))?;
    // A spreadsheet writes a failed formula as #N/A, #DIV/0! or the like. That is a lost sample.
    let word = text.split([',', ';', '\t', ' ']).next().unwrap_or("");
    let failed_formula = word.starts_with(|c: char| c.is_ascii_uppercase())
        && (word.ends_with(['!', '?']) || ["N/A", "NV"].contains(&word));
    (!failed_formula).then_some(text)
}
