//! Finding where a table's data starts, below its titles and column names.

use std::collections::BTreeMap;

use super::cells::{Delimiter, MISSING, comment};
use super::names::{Role, role};
use super::number::{Decimal, only_fitting_mark, parse, parse_either};
use super::{Line, TableError};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Number,
    /// A date or a time of day.
    Stamp,
    Other,
}

/// The first lines of a table, sorted into data and what stands above it.
pub(super) struct Layout<'a> {
    pub first_line: u64,
    /// The columns that hold numbers.
    pub numeric: Vec<usize>,
    /// The lines just above the data that are wide enough to name its columns, nearest first.
    pub headers: Vec<Vec<&'a str>>,
    pub rows: Vec<Vec<&'a str>>,
}

impl<'a> Layout<'a> {
    pub fn detect(head: &'a [Line], delimiter: Delimiter) -> Result<Self, TableError> {
        let split = |line: &'a Line| match comment(&line.text) {
            Some(_) => Vec::new(),
            None => delimiter.split(&line.text),
        };
        let mut rows: Vec<_> = head.iter().map(split).collect();
        let shape = usual_shape(&rows).ok_or(TableError::Empty)?;
        let numeric: Vec<_> = (0..shape.len())
            .filter(|&column| shape[column] == Kind::Number)
            .collect();
        let fits = |row: &Vec<&str>| {
            let kinds = shape.iter().zip(row).map(|(&kind, cell)| (kind, cell));
            row.len() >= shape.len() && { kinds }
                .all(|(kind, cell)| kind == Kind::Other || kind == kind_of(cell))
        };
        let mut start = rows.iter().position(fits).ok_or(TableError::Empty)?;
        // A damaged first row must be reported as such, not dropped as a title.
        let is_damaged = |at: usize| {
            let is_under_names = at > 0 && is_named(&rows[at - 1]) && !is_named(&rows[at]);
            // Under a sentence, an empty cell is the gap after a title.
            let is_under_title = at > 0 && head[at - 1].text.trim().contains(' ');
            head[at].text == MISSING && !is_under_title
                || is_damaged_data(&rows[at], &numeric, is_under_names)
        };
        while start > 0 && is_damaged(start - 1) {
            start -= 1;
        }
        let width = rows[start].len().max(shape.len());
        let headers = (head[..start].iter().rev().take(3))
            .filter_map(|line| header_cells(&line.text, delimiter, shape.len(), width))
            .collect();
        rows.drain(..start);
        rows.retain(|row| !row.is_empty());
        Ok(Self {
            first_line: head[start].number,
            numeric,
            headers,
            rows,
        })
    }

    /// The real numbers of a column.
    pub fn column(&self, column: usize) -> Vec<f64> {
        let cells = || self.rows.iter().filter_map(|row| row.get(column));
        let decimal = cells().find_map(|cell| only_fitting_mark(cell));
        let numbers = cells().filter_map(|cell| parse(cell, decimal.unwrap_or(Decimal::Point)));
        numbers.filter(|n| n.im.is_none()).map(|n| n.re).collect()
    }
}

fn kind_of(cell: &str) -> Kind {
    let dashes_or_dots = |mark| cell.matches(mark).count() >= 2;
    if parse_either(cell).is_some() {
        Kind::Number
    } else if cell.starts_with(|c: char| c.is_ascii_digit())
        && cell.len() >= 5
        && (cell.contains([':', '/']) || dashes_or_dots('-') || dashes_or_dots('.'))
    {
        Kind::Stamp
    } else {
        Kind::Other
    }
}

/// The kinds of cell, up to the last number, of the rows that hold most of the numbers.
fn usual_shape(rows: &[Vec<&str>]) -> Option<Vec<Kind>> {
    let mut numbers_and_last_row = BTreeMap::<_, (usize, usize)>::new();
    for (index, row) in rows.iter().enumerate() {
        let mut shape: Vec<_> = row.iter().map(|cell| kind_of(cell)).collect();
        let numbers = shape.iter().filter(|&&kind| kind == Kind::Number).count();
        if let Some(last) = shape.iter().rposition(|&kind| kind == Kind::Number) {
            shape.truncate(last + 1);
            let entry = numbers_and_last_row.entry(shape).or_default();
            *entry = (entry.0 + numbers, index);
        }
    }
    let best = numbers_and_last_row.into_iter().max_by_key(|entry| entry.1);
    best.map(|(shape, _)| shape)
}

/// Whether a row holds no number, and a name that columns usually have.
fn is_named(row: &[&str]) -> bool {
    let is_known = |cell: &&str| !matches!(role(cell), Role::Unknown | Role::MaybeCounter);
    row.len() > 1 && row.iter().any(is_known) && row.iter().all(|c| kind_of(c) == Kind::Other)
}

fn is_damaged_data(row: &[&str], numeric: &[usize], is_under_names: bool) -> bool {
    // pandas leaves its index unnamed, and numbers the other columns from 0.
    if row.is_empty() || row.starts_with(&["", "0"]) {
        return false;
    }
    let cell = |column: usize| row.get(column).copied().unwrap_or("");
    let is_number = |&column: &usize| kind_of(cell(column)) == Kind::Number;
    let is_value = |column: &usize| is_number(column) || is_bad_number(cell(*column));
    let starts_like_data = match numeric[0] {
        0 => is_number(&0),
        // A date by itself is a title.
        _ => kind_of(cell(0)) == Kind::Stamp && (row.len() > 1 || is_under_names),
    };
    let is_no_wider = numeric.last().is_some_and(|last| row.len() <= last + 1);
    let is_no_title = cell(0).is_empty() || is_under_names && is_no_wider;
    starts_like_data
        || numeric.iter().all(is_value) && !numeric.iter().all(is_number)
        || is_no_title && numeric.iter().any(is_number)
}

/// Whether a cell is a missing or mistyped value, rather than a title or a name.
fn is_bad_number(cell: &str) -> bool {
    const MISSING_VALUES: [&str; 6] = ["na", "n/a", "n.a.", "null", "none", "?"];
    let is_garbled = cell.contains(|c: char| c.is_ascii_digit())
        && !cell.starts_with(char::is_alphabetic)
        && cell.chars().filter(|c| c.is_alphabetic()).count() < 2
        && kind_of(cell) == Kind::Other;
    // As in `about 0.5`; `Run 12` and `rate: 8000` are titles.
    let is_hedged = cell.split_once(' ').is_some_and(|(word, number)| {
        word.chars().all(|c| c.is_lowercase() || c == '.')
            && number.len() > 2
            && kind_of(number) == Kind::Number
    });
    is_garbled
        || is_hedged
        || cell.len() > 1 && cell.starts_with('#')
        || MISSING_VALUES.iter().any(|m| m.eq_ignore_ascii_case(cell))
}

fn header_cells(line: &str, delimiter: Delimiter, least: usize, most: usize) -> Option<Vec<&str>> {
    if delimiter != Delimiter::Spaces {
        return Some(delimiter.split(line)).filter(|cells| cells.len() >= least);
    }
    let mut cells = delimiter.split(comment(line).unwrap_or(line));
    // The unit in `time (s)` is no column of its own.
    cells.retain(|cell| !cell.starts_with(['(', '[']));
    (least..=most).contains(&cells.len()).then_some(cells)
}
