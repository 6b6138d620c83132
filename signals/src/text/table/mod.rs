//! A signal in a text table, as spreadsheets, instruments, MATLAB and NumPy save one.
//!
//! The first lines give the `delimiter`, the `layout`, what each `column` is, and the `choice` of
//! the signal among them. A `survey` then checks all `rows`, so that a fault is reported before any
//! sample is used, and a last pass yields the samples. Memory does not grow with the file. What
//! could be read in two ways is refused, or gets a note.

mod choice;
mod column;
mod delimiter;
mod header;
mod layout;
mod records;
mod rows;
mod steps;
mod survey;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;

use super::number::Number;
use super::{Decimal, Options, Source, Summary, TextError};
use layout::Layout;
use rows::{Reading, Rows};

/// A checked table, which yields the real and imaginary part of each sample.
pub struct Table<R> {
    pub summary: Summary,
    /// Those of all columns. Empty if the table has no header.
    pub names: Vec<String>,
    reading: Reading,
    rows: Rows<R>,
    pending: VecDeque<Number>,
}

/// The numbers of the columns that a table of several signals would have them in.
pub fn signal_columns(source: &impl Source, options: &Options) -> Result<Vec<String>, TextError> {
    let delimiter = delimiter::detect(source, options, &mut Vec::new())?;
    let head = records::head(source, delimiter)?;
    let layout = Layout::detect(&head, delimiter, options)?;
    Ok(match layout.is_one_row {
        true => Vec::new(),
        false => choice::of_several_signals(&column::describe(&layout)),
    })
}

impl<R: Source> Table<R> {
    pub fn open(source: R, options: &Options) -> Result<Self, TextError> {
        let mut summary = Summary::default();
        let delimiter = delimiter::detect(&source, options, &mut summary.notes)?;
        let head = records::head(&source, delimiter)?;
        let layout = Layout::detect(&head, delimiter, options)?;
        let columns = column::describe(&layout);
        let parts = choice::signal(&columns, options, &mut summary.notes)?;
        let time = choice::time(&columns, &parts);
        let mut reading = Reading {
            delimiter,
            first_line: layout.rows[0].line,
            is_one_row: layout.is_one_row,
            parts: parts.iter().map(|c| (c.index, c.word(options))).collect(),
            width: columns.len(),
            decimal: options.decimal.unwrap_or(Decimal::Point),
        };
        if options.decimal.is_none() {
            reading.decimal = survey::find_decimal(&source, &reading, time)?;
        }
        let place = match parts[..] {
            _ if layout.is_one_row => "one row".into(),
            [re, im, ..] => format!("columns {re} as real and {im} as imaginary"),
            _ => format!("column {}", parts[0]),
        };
        summary.description = format!("{place}, from line {}", reading.first_line);
        summary.is_declared = parts[0].word(options).is_some();
        summary.sample_rate = layout.stated_rate;
        survey::check(&source, &reading, time, &mut summary)?;
        Ok(Self {
            summary,
            names: layout.header.names.iter().map(|&n| n.into()).collect(),
            rows: Rows::new(&source, delimiter)?,
            reading,
            pending: VecDeque::new(),
        })
    }

    /// That of the latest sample.
    pub(super) fn line(&self) -> u64 {
        self.rows.line()
    }

    fn next_sample(&mut self) -> Result<Option<Number>, TextError> {
        if self.pending.is_empty()
            && let Some(row) = self.rows.next(&self.reading)?
        {
            self.reading.samples(row, &mut self.pending)?;
        }
        Ok(self.pending.pop_front())
    }
}

impl<R: Source> Iterator for Table<R> {
    type Item = Result<(f64, f64), TextError>;

    fn next(&mut self) -> Option<Self::Item> {
        let sample = self.next_sample().transpose()?;
        Some(sample.map(|number| (number.re, number.im.unwrap_or(0.0))))
    }
}
