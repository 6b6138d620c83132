//! The lines of a table, which is read more than once.

use std::io::{self, Read, Seek};

use super::TableError;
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

    /// Moves to the next line; false at the end of the file.
    pub fn advance(&mut self) -> io::Result<bool> {
        let Some(line) = self.decoded.next_line()? else {
            return Ok(false);
        };
        line.clone_into(&mut self.text);
        self.number += 1;
        Ok(true)
    }
}
