//! Walking over the data rows of a table whose layout is known.

use super::TableError;
use super::cells::{Delimiter, comment, is_blank};
use super::columns::Columns;
use super::error::excerpt;
use super::lines::{Lines, Source};
use super::number::{Decimal, Number, parse, parse_either};

pub(super) struct Rows<R> {
    lines: Lines<R>,
    delimiter: Delimiter,
    first_line: u64,
    pub columns: Columns,
    /// The number and text of the line where the data seemed to end.
    pub footer: Option<(u64, String)>,
}

pub(super) struct Row<'a> {
    pub line: u64,
    pub cells: Vec<&'a str>,
    pub columns: &'a Columns,
}

impl<R: Source> Rows<R> {
    pub fn new(lines: Lines<R>, delimiter: Delimiter, first_line: u64, columns: Columns) -> Self {
        Self {
            lines,
            delimiter,
            first_line,
            columns,
            footer: None,
        }
    }

    pub fn rewind(&mut self) -> Result<(), TableError> {
        self.footer = None;
        self.lines.rewind()
    }

    pub fn next(&mut self) -> Result<Option<Row<'_>>, TableError> {
        let mut after_blank = false;
        loop {
            if !self.lines.advance()? {
                return Ok(None);
            }
            let (line, text) = (self.lines.number, &self.lines.text);
            if line < self.first_line || comment(text).is_some() {
                continue;
            }
            if is_blank(text) {
                after_blank = true;
            } else if self.is_footer(after_blank || self.footer.is_some()) {
                self.footer.get_or_insert_with(|| (line, excerpt(text)));
            } else if let Some((line, text)) = &self.footer {
                let problem = format!("`{text}` stands in the middle of the samples; remove it");
                return Err(TableError::at(*line, problem));
            } else {
                return Ok(Some(Row {
                    line,
                    cells: self.delimiter.split(&self.lines.text),
                    columns: &self.columns,
                }));
            }
        }
    }

    /// Whether the current line is a total or a closing remark. A lone word may be a lost sample.
    fn is_footer(&self, set_apart: bool) -> bool {
        const WORDS: [&str; 7] = ["total", "totals", "sum", "mean", "average", "count", "end"];
        let text = self.lines.text.trim_start_matches(['"', ' ']);
        if !text.starts_with(char::is_alphabetic) || self.lines.number == self.first_line {
            return false;
        }
        let cells = self.delimiter.split(&self.lines.text);
        let word = text.split(|c: char| !c.is_alphabetic()).next();
        let holds_a_sample = |&column: &usize| cells.get(column).and_then(|c| parse_either(c));
        word.is_some_and(|word| WORDS.iter().any(|known| known.eq_ignore_ascii_case(word)))
            || (set_apart || text.trim().contains(' '))
                && self.columns.parts.iter().find_map(holds_a_sample).is_none()
    }
}

impl Row<'_> {
    /// The cells that hold the signal, with their columns.
    pub fn signal_cells(&self) -> impl Iterator<Item = (usize, &str)> {
        let whole_row = (0..self.cells.len()).filter(|_| self.columns.parts.is_empty());
        let columns = self.columns.parts.iter().copied().chain(whole_row);
        columns.map(|column| (column, self.cells.get(column).copied().unwrap_or("")))
    }

    /// Hands over the row's sample, or all of them if the table is one row.
    pub fn read(&self, decimal: Decimal, mut take: impl FnMut(Number)) -> Result<(), TableError> {
        let mut beyond = self.cells.iter().skip(self.columns.width);
        if let Some(extra) = beyond.find(|cell| parse_either(cell).is_some()) {
            let extra = excerpt(extra);
            return Err(self.fault(format!("`{extra}` is in a column that other rows lack")));
        }
        let mut real_part = None;
        for (column, cell) in self.signal_cells() {
            let number = self.number(column, cell, decimal)?;
            if self.columns.parts.len() < 2 {
                take(number);
            } else if number.im.is_some() {
                let (problem, example) = ("has complex numbers", (column + 1).to_string());
                let problem = format!("column {example} {problem}, so it is a signal by itself");
                return Err(TableError::Columns { problem, example });
            } else if let Some(re) = real_part.replace(number.re) {
                let im = Some(number.re);
                take(Number { re, im });
            }
        }
        Ok(())
    }

    fn number(&self, column: usize, cell: &str, decimal: Decimal) -> Result<Number, TableError> {
        let problem = match parse(cell, decimal) {
            Some(n) if n.re.is_finite() && n.im.is_none_or(f64::is_finite) => return Ok(n),
            Some(_) => "is not a finite number; replace or remove it",
            None if cell.is_empty() => {
                let problem = format!("column {} is empty; fill or remove the row", column + 1);
                return Err(self.fault(problem));
            }
            None if parse_either(cell).is_none() => "is not a number such as -1.5, 2e-3 or 1+2j",
            None if decimal == Decimal::Point => "has a decimal comma where a point is expected",
            None => "has a decimal point where a comma is expected",
        };
        let (cell, column) = (excerpt(cell), column + 1);
        Err(self.fault(format!("`{cell}` in column {column} {problem}")))
    }

    fn fault(&self, problem: String) -> TableError {
        TableError::at(self.line, problem)
    }
}
