//! Text files as people save them, whatever the editor, spreadsheet or instrument.

pub mod coefficients;
mod comments;
mod decode;
mod error;
mod look;
pub mod memory;
mod number;
pub mod table;
mod units;
mod words;

use std::io::{Read, Seek};

pub use decode::decode;
pub use error::{TextError, excerpt};
pub use look::Look;
pub use number::Decimal;
pub use words::{Word, Words};

/// A handle that can be read again from the start, such as `Arc<File>`.
pub trait Source: Read + Seek + Clone {}

impl<R: Read + Seek + Clone> Source for R {}

/// What a user can say about a file that leaves something open.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The samples' column, or those of their real and imaginary parts: names, or numbers from 1.
    pub columns: Vec<String>,
    pub decimal: Option<Decimal>,
    /// How the values stand for words of a given width.
    pub words: Option<Words>,
    /// The width of a word, where the file states none.
    pub bits: u32,
}

/// Facts about all the samples of a file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Summary {
    pub samples: u64,
    pub is_complex: bool,
    pub has_fractions: bool,
    /// Whether any value is written with a decimal mark or an exponent.
    pub has_decimals: bool,
    /// Whether the file or the user said how the values stand for words.
    pub is_declared: bool,
    /// The largest magnitude of a real or imaginary part.
    pub peak: f64,
    /// In hertz.
    pub sample_rate: Option<f64>,
    /// Which columns and lines were read, in words.
    pub description: String,
    /// What was guessed or left unread.
    pub notes: Vec<String>,
}

impl Summary {
    /// Takes in another signal of the same file, so that both get one scale.
    pub fn join(&mut self, other: &Self) {
        self.samples += other.samples;
        self.is_complex |= other.is_complex;
        self.has_fractions |= other.has_fractions;
        self.has_decimals |= other.has_decimals;
        self.is_declared |= other.is_declared;
        self.peak = self.peak.max(other.peak);
        self.sample_rate = self.sample_rate.or(other.sample_rate);
        for note in &other.notes {
            if !self.notes.contains(note) {
                self.notes.push(note.clone());
            }
        }
    }

    fn add(&mut self, part: f64) {
        self.has_fractions |= part.fract() != 0.0;
        self.peak = self.peak.max(part.abs());
    }
}
