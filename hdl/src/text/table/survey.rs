//! What only a pass over a whole table can tell.

use super::TableError;
use super::cells::Delimiter;
use super::error::excerpt;
use super::lines::Source;
use super::number::{Decimal, only_fitting_mark, parse, parse_either};
use super::rows::Rows;

/// Facts about all the samples of a table.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Summary {
    pub samples: u64,
    pub is_complex: bool,
    /// Whether every value is a whole number, however it is written.
    pub is_whole: bool,
    /// Whether any value is written with a decimal mark or an exponent.
    pub has_decimals: bool,
    /// The largest magnitude of a real or imaginary part.
    pub peak: f64,
    /// In hertz, from an evenly spaced time column.
    pub sample_rate: Option<f64>,
    /// Which columns and lines were read, in words.
    pub description: String,
}

/// The decimal mark, from the first value that can be read in only one way.
pub(super) fn find_decimal<R: Source>(
    rows: &mut Rows<R>,
    delimiter: Delimiter,
) -> Result<Decimal, TableError> {
    let mut doubtful = None;
    let mut has_hundreds = false;
    let mut hint = None;
    rows.rewind()?;
    while let Some(row) = rows.next()? {
        for (_, cell) in row.signal_cells() {
            if !cell.contains(['.', ',']) {
                has_hundreds |= cell.trim_start_matches('-').len() >= 3;
            } else if let Some(decimal) = only_fitting_mark(cell) {
                return Ok(decimal);
            } else if doubtful.is_none() && parse_either(cell).is_some() {
                doubtful = Some((row.line, excerpt(cell)));
            }
        }
        hint = hint.or_else(|| only_fitting_mark(row.cells.get(row.columns.time?.0)?));
    }
    // Every mark has three digits after it, so it may be grouping thousands.
    let Some((line, text)) = doubtful.filter(|_| hint.is_none()) else {
        return Ok(hint.unwrap_or(Decimal::Point));
    };
    let point_is_usual = match delimiter {
        Delimiter::Char(',') => true,
        Delimiter::Char(';') => false,
        _ => !has_hundreds,
    };
    if text.contains('.') && point_is_usual {
        return Ok(Decimal::Point);
    }
    let (whole, fraction) = (text.replace(['.', ','], ""), text.replace(',', "."));
    Err(TableError::AmbiguousDecimal {
        line,
        readings: format!("{fraction} or {whole}"),
        text,
    })
}

/// Checks every row, and sums them up.
pub(super) fn survey<R: Source>(
    rows: &mut Rows<R>,
    decimal: Decimal,
) -> Result<Summary, TableError> {
    let mut summary = Summary {
        is_whole: true,
        ..Summary::default()
    };
    let mut times = Times::default();
    let mut first_line = None;
    rows.rewind()?;
    while let Some(row) = rows.next()? {
        first_line.get_or_insert(row.line);
        row.read(decimal, |number| {
            summary.samples += 1;
            summary.is_complex |= number.im.is_some();
            for part in [number.re, number.im.unwrap_or(0.0)] {
                summary.is_whole &= part.fract() == 0.0;
                summary.peak = summary.peak.max(part.abs());
            }
        })?;
        let has_decimals = |(_, cell): (_, &str)| cell.contains(['.', ',', 'e', 'E']);
        summary.has_decimals = summary.has_decimals || row.signal_cells().any(has_decimals);
        if let Some((column, _)) = row.columns.time {
            let time = row.cells.get(column).and_then(|cell| parse(cell, decimal));
            times.add(time.map_or(f64::NAN, |number| number.re));
        }
    }
    summary.sample_rate = (rows.columns.time).and_then(|(_, unit)| times.rate(unit));
    let first_line = first_line.ok_or(TableError::Empty)?;
    summary.description = format!("{}, from line {first_line}", rows.columns.description);
    if let Some((line, _)) = &rows.footer {
        summary.description += &format!(" to the text in line {line}");
    }
    Ok(summary)
}

#[derive(Default)]
struct Times {
    count: u64,
    first: f64,
    last: f64,
    longest_step: f64,
    is_disordered: bool,
}

impl Times {
    fn add(&mut self, time: f64) {
        if self.count == 0 {
            self.first = time;
        } else {
            self.is_disordered |= time < self.last;
            self.longest_step = self.longest_step.max(time - self.last);
        }
        self.is_disordered |= !time.is_finite();
        self.last = time;
        self.count += 1;
    }

    fn rate(&self, unit: Option<f64>) -> Option<f64> {
        let step = (self.last - self.first) / (self.count as f64 - 1.0);
        // Without a unit, a step below one is in seconds; a larger one may be anything.
        let unit = unit.or((step < 1.0).then_some(1.0))?;
        let is_even = !self.is_disordered && step > 0.0 && self.longest_step < 1.9 * step;
        // Printed times are rounded, so further digits of the rate would be noise.
        let rate: f64 = format!("{:.5e}", 1.0 / (step * unit)).parse().ok()?;
        (is_even && rate.is_normal()).then_some(rate)
    }
}
