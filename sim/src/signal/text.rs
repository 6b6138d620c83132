//! A text table as a signal.

use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use num_complex::Complex;
use pipefft_hdl::text::table::{Options, Table, TableError};

use super::{Info, Problem, Signal, Source};

pub(super) fn open(path: &Path, options: &Options) -> Result<Signal, Problem> {
    let table = Table::open(Arc::new(File::open(path)?), options)?;
    let summary = &table.summary;
    // 1.0e+03 is a whole number as MATLAB saves it, but a file of only 1.0 and -1.0 holds floats.
    let is_in_words = summary.is_whole && !(summary.has_decimals && summary.peak <= 1.0);
    let scale = match is_in_words {
        true => "whole numbers as they are",
        false => "±1.0 as full scale",
    };
    let info = Info {
        description: format!("text, {}, {scale}", summary.description),
        is_complex: summary.is_complex,
        is_in_words,
        length: Some(summary.samples),
        sample_rate: summary.sample_rate,
        files: vec![path.into()],
        ..Info::default()
    };
    let source = Box::new(table);
    Ok(Signal { info, source })
}

impl Source for Table<Arc<File>> {
    fn read(&mut self, count: usize, samples: &mut Vec<Complex<f64>>) -> Result<(), Problem> {
        for sample in self.take(count) {
            let (re, im) = sample?;
            samples.push(Complex::new(re, im));
        }
        Ok(())
    }
}

impl From<TableError> for Problem {
    fn from(error: TableError) -> Self {
        Self::Content(match &error {
            TableError::AmbiguousDecimal { .. } => {
                format!("{error}; say which with --decimal comma or --decimal point")
            }
            TableError::Columns { example, .. } => format!(
                "{error}; choose a real signal with --columns {example}, or a complex one with \
                 --columns RE,IM"
            ),
            _ => error.to_string(),
        })
    }
}
