//! A signal in a text table, as spreadsheets, oscilloscopes, MATLAB and NumPy save one.
//!
//! The layout is inferred from the first lines. One pass then checks every row, so that a fault is
//! reported before any sample is used, and another yields the samples. Memory does not grow with
//! the number of rows. What could be read in two ways is refused.

mod cells;
mod columns;
mod delimiter;
mod error;
mod layout;
mod lines;
mod names;
mod number;
mod rows;
mod survey;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::fs::File;
use std::path::Path;
use std::sync::Arc;

pub use error::{TableError, excerpt};
pub use lines::Source;
pub use number::Decimal;
pub use survey::Summary;

use layout::Layout;
use lines::Lines;
use rows::Rows;

/// What a user can say to settle an ambiguous table.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The samples' column, or those of their real and imaginary parts: names, or numbers from 1.
    pub columns: Vec<String>,
    pub decimal: Option<Decimal>,
}

/// A checked table, which yields the real and imaginary part of each sample.
pub struct Table<R> {
    pub summary: Summary,
    rows: Rows<R>,
    decimal: Decimal,
    pending: VecDeque<(f64, f64)>,
}

/// One of the first lines that are not blank.
struct Line {
    number: u64,
    text: String,
}

impl<R: Source> Table<R> {
    pub fn open(reader: R, options: &Options) -> Result<Self, TableError> {
        let mut lines = Lines::new(reader)?;
        let head = read_head(&mut lines)?;
        let delimiter = delimiter::detect(&head, options.decimal)?;
        let layout = Layout::detect(&head, delimiter)?;
        let columns = columns::choose(&layout, &options.columns)?;
        let mut rows = Rows::new(lines, delimiter, layout.first_line, columns);
        let decimal = match options.decimal {
            Some(decimal) => decimal,
            None => survey::find_decimal(&mut rows, delimiter)?,
        };
        let summary = survey::survey(&mut rows, decimal)?;
        rows.rewind()?;
        Ok(Self {
            summary,
            rows,
            decimal,
            pending: VecDeque::new(),
        })
    }

    fn read_row(&mut self) -> Result<(), TableError> {
        let Some(row) = self.rows.next()? else {
            return Ok(());
        };
        row.read(self.decimal, |number| {
            (self.pending).push_back((number.re, number.im.unwrap_or(0.0)));
        })
    }
}

impl<R: Source> Iterator for Table<R> {
    type Item = Result<(f64, f64), TableError>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.pending.is_empty()
            && let Err(error) = self.read_row()
        {
            return Some(Err(error));
        }
        self.pending.pop_front().map(Ok)
    }
}

fn read_head<R: Source>(lines: &mut Lines<R>) -> Result<Vec<Line>, TableError> {
    const ENOUGH_LINES: usize = 4096;
    const ENOUGH_BYTES: usize = 1 << 20;
    let (mut head, mut bytes) = (Vec::new(), 0);
    // A second line is needed to tell a long row of samples from a wide table.
    while head.len() < ENOUGH_LINES
        && (bytes < ENOUGH_BYTES || head.len() < 2)
        && lines.advance()?
    {
        if !cells::is_blank(&lines.text) {
            bytes += lines.text.len();
            let (number, text) = (lines.number, lines.text.clone());
            head.push(Line { number, text });
        }
    }
    Ok(head)
}

/// The real numbers of a file with one column or one row, of which there may be `limit` at most.
pub fn read_reals(path: &Path, limit: usize) -> Result<Vec<f64>, TableError> {
    // The callers have no options, so the file itself has to change.
    let with_fix = |error| match error {
        TableError::AmbiguousDecimal { .. } | TableError::Columns { .. } => {
            TableError::Content(format!("{error}; write one number a line, such as 0.5"))
        }
        _ => error,
    };
    let table = Table::open(Arc::new(File::open(path)?), &Options::default()).map_err(with_fix)?;
    let count = table.summary.samples;
    if table.summary.is_complex {
        let problem = "it has two columns or complex numbers; write one real number a line";
        return Err(TableError::Content(problem.into()));
    }
    if count > limit as u64 {
        let problem = format!("it holds {count} numbers, where {limit} are needed");
        return Err(TableError::Content(problem));
    }
    table.map(|sample| Ok(sample?.0)).collect()
}
