//! Walking over the data rows of a table whose layout is known.

use std::collections::VecDeque;

use super::records::{Record, Records};
use crate::text::number::{Number, parse, parse_either};
use crate::text::words::digits;
use crate::text::{Decimal, Source, TextError, Word, Words, excerpt};

/// A column, and how its cells stand for words if the file or the user says so.
type Part = (usize, Option<Word>);

/// All that it takes to read a table's samples.
pub(super) struct Reading {
    pub delimiter: u8,
    pub first_line: u64,
    pub is_one_row: bool,
    /// The samples, or their real and imaginary parts.
    pub parts: Vec<Part>,
    /// A number beyond this many cells has no place in the table.
    pub width: usize,
    pub decimal: Decimal,
}

/// One pass over the rows.
pub(super) struct Rows<R> {
    records: Records<R>,
    /// The number and text of the line where the data seemed to end.
    pub footer: Option<(u64, String)>,
}

impl<R: Source> Rows<R> {
    pub fn new(source: &R, delimiter: u8) -> Result<Self, TextError> {
        let (records, footer) = (Records::new(source, delimiter)?, None);
        Ok(Self { records, footer })
    }

    pub fn line(&self) -> u64 {
        self.records.current.line
    }

    pub fn next(&mut self, reading: &Reading) -> Result<Option<&Record>, TextError> {
        let mut after_blank = false;
        while self.records.advance()? {
            let (row, line) = (&self.records.current, self.records.current.line);
            if line < reading.first_line || row.is_comment || row.is_rest && !reading.is_one_row {
                continue;
            } else if row.is_blank() {
                after_blank = true;
            } else if reading.is_footer(row, after_blank || self.footer.is_some()) {
                self.footer.get_or_insert((line, excerpt(&row.text)));
            } else if let Some((line, text)) = &self.footer {
                let problem = format!("`{text}` stands in the middle of the samples; remove it");
                return Err(TextError::at(*line, problem));
            } else if reading.is_one_row && line > reading.first_line {
                let problem = "a second row follows a long one; write one sample a line";
                return Err(TextError::at(line, problem));
            } else {
                return Ok(Some(&self.records.current));
            }
        }
        Ok(None)
    }
}

impl Reading {
    /// Whether a line is a total or a closing remark. A lone word may be a lost sample.
    fn is_footer(&self, row: &Record, is_set_apart: bool) -> bool {
        const WORDS: [&str; 7] = ["total", "totals", "sum", "mean", "average", "count", "end"];
        let text = row.text.trim_start_matches(['"', ' ']);
        let word = text
            .split(|c: char| !c.is_alphabetic())
            .next()
            .unwrap_or("");
        if word.is_empty() || row.line == self.first_line {
            return false;
        }
        let is_value = |cell| parse_either(cell).is_some() || digits(cell, 16).is_some();
        WORDS.iter().any(|known| known.eq_ignore_ascii_case(word))
            || (is_set_apart || text.trim().contains(' ')) && !self.cells(row).any(is_value)
    }

    /// The cells of a row that hold the signal.
    pub fn cells<'a>(&self, row: &'a Record) -> impl Iterator<Item = &'a str> {
        let others = row.cells().skip(1).take_while(|_| self.is_one_row);
        self.parts.iter().map(|part| row.cell(part.0)).chain(others)
    }

    /// Adds the row's sample, or all of them if the table is one row.
    pub fn samples(&self, row: &Record, samples: &mut VecDeque<Number>) -> Result<(), TextError> {
        if self.is_one_row {
            for column in 0..row.width() {
                samples.push_back(self.number(row, (column, self.parts[0].1))?);
            }
            return Ok(());
        }
        let mut beyond = row.cells().skip(self.width);
        if let Some(extra) = beyond.find(|cell| parse_either(cell).is_some()) {
            let problem = format!("`{}` is in a column that other rows lack", excerpt(extra));
            return Err(TextError::at(row.line, problem));
        }
        let real = |part: Part| match self.number(row, part)? {
            Number { re, im: None } => Ok(re),
            _ => {
                let (problem, example) = ("has complex numbers", (part.0 + 1).to_string());
                let problem = format!("column {example} {problem}, so it is a signal by itself");
                Err(TextError::Columns { problem, example })
            }
        };
        samples.push_back(match self.parts[..] {
            [re, im, ..] => Number {
                re: real(re)?,
                im: Some(real(im)?),
            },
            _ => self.number(row, self.parts[0])?,
        });
        Ok(())
    }

    fn number(&self, row: &Record, (column, word): Part) -> Result<Number, TextError> {
        let (line, cell, column) = (row.line, row.cell(column), column + 1);
        let fault = |problem: &str| {
            let text = excerpt(cell);
            TextError::at(line, format!("`{text}` in column {column} {problem}"))
        };
        if cell.is_empty() {
            let problem = format!("column {column} is empty; fill or remove the row");
            return Err(TextError::at(line, problem));
        }
        if let Some(word) = word.filter(|word| word.radix != 10) {
            let re = word.read(cell).map_err(|problem| fault(&problem))?;
            return Ok(Number { re, im: None });
        }
        let part = |value: f64| match word {
            _ if !value.is_finite() => Err(fault("is not a finite number; replace or remove it")),
            Some(word) => word.decode(value).map_err(|problem| fault(&problem)),
            None => Ok(value),
        };
        Err(match parse(cell, self.decimal) {
            Some(number) => {
                let (re, im) = (part(number.re)?, number.im.map(part).transpose()?);
                return Ok(Number { re, im });
            }
            None if digits(cell, 16).is_some() && cell.contains(char::is_numeric) => {
                let (text, kind) = (excerpt(cell), Words::Hex);
                TextError::Words { line, text, kind }
            }
            None if parse_either(cell).is_none() => {
                fault("is not a number such as -1.5, 2e-3 or 1+2j")
            }
            None if self.decimal == Decimal::Point => {
                fault("has a decimal comma where a point is expected")
            }
            None => fault("has a decimal point where a comma is expected"),
        })
    }
}
