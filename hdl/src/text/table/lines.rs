//! The lines of a table, which is read more than once.

use std::io::{Read, Seek};

use super::TableError;
use super::cells::ends_in_quotes;
use crate::text;

/// A handle that can be read again from the start, such as `Arc<File>`.
pub trait Source: Read + Seek + Clone {}

impl<R: Read + Seek + Clone> Source for R {}

pub(super) struct Lines<R> {
    source: R,
    decoded: text::Lines<R>,
    /// The current line, without its ending.
    pub text: String,
    /// The current line's number, from 1.
    pub number: u64,
}

impl<R: Source> Lines<R> {
    pub fn new(mut source: R) -> Result<Self, TableError> {
        let mut magic = Vec::new();
        source.rewind()?;
        source.by_ref().take(4).read_to_end(&mut magic)?;
        if magic == b"PK\x03\x04" || magic == b"\xd0\xcf\x11\xe0" {
            return Err(TableError::Workbook);
        }
        source.rewind()?;
        Ok(Self {
            decoded: text::Lines::new(source.clone())?,
            source,
            text: String::new(),
            number: 0,
        })
    }

    pub fn rewind(&mut self) -> Result<(), TableError> {
        *self = Self::new(self.source.clone())?;
        Ok(())
    }

    /// Moves to the next line, with those that its quoted cells reach into; false at the end.
    pub fn advance(&mut self) -> Result<bool, TableError> {
        const MOST_LINES_IN_A_ROW: u64 = 32;
        let Some(line) = self.decoded.next_line()? else {
            return Ok(false);
        };
        line.clone_into(&mut self.text);
        self.number = self.decoded.number() as u64;
        while ends_in_quotes(&self.text) {
            let is_near = self.decoded.number() as u64 - self.number < MOST_LINES_IN_A_ROW;
            match self.decoded.next_line()? {
                Some(more) if is_near => self.text.extend([" ", more]),
                _ => return Err(TableError::at(self.number, "a quote is not closed")),
            }
        }
        Ok(true)
    }
}
