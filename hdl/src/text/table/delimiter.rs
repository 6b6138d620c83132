//! Finding out what separates a table's cells.

use super::cells::{Delimiter, comment};
use super::error::excerpt;
use super::number::{Decimal, parse_either};
use super::{Line, TableError};

const COMMA: Delimiter = Delimiter::Char(',');

/// The delimiter under which most of the digits of the first lines belong to numbers.
pub(super) fn detect(head: &[Line], decimal: Option<Decimal>) -> Result<Delimiter, TableError> {
    let has_digits = |text: &&str| text.contains(|c: char| c.is_ascii_digit());
    let texts = head.iter().map(|line| line.text.as_str());
    let lines: Vec<_> = texts
        .filter(has_digits)
        .filter(|text| comment(text).is_none())
        .collect();
    let mostly = |holds: &dyn Fn(&str) -> bool| {
        2 * lines.iter().filter(|line| holds(line)).count() >= lines.len()
    };
    let score = |delimiter: Delimiter| -> usize {
        let cells = lines.iter().flat_map(|line| delimiter.split(line));
        cells.map(digits_if_number).sum()
    };
    let is_used = |mark| mostly(&|line| separates(mark, line)) && score(Delimiter::Char(mark)) > 0;
    let used = [',', '\t', ';', '|']
        .into_iter()
        .filter(|&mark| is_used(mark));
    let mut candidates: Vec<_> = used.map(Delimiter::Char).collect();
    // Where something else separates the cells, spaces are inside them: in dates and in notes.
    let has_words = !mostly(&|line| Delimiter::Spaces.split(line).len() < 2);
    let is_all_numbers = |line: &str| {
        Delimiter::Spaces
            .split(line)
            .iter()
            .all(|w| parse_either(w).is_some())
    };
    if has_words && (candidates.is_empty() || mostly(&is_all_numbers)) {
        candidates.push(Delimiter::Spaces);
    }
    // A tie goes to the comma, and then to the earlier one.
    let best = (candidates.into_iter().rev().chain([COMMA])).max_by_key(|&d| score(d));
    let best = best.unwrap_or(COMMA);
    if best == COMMA && score(Delimiter::None) >= score(COMMA) && is_one_column(head, decimal)? {
        return Ok(Delimiter::None);
    }
    Ok(best)
}

/// Whether a mark stands between cells, or after the last, and cannot be a decimal comma.
fn separates(mark: char, line: &str) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    let is_decimal =
        |at| mark == ',' && line[..at].ends_with(is_digit) && line[at + 1..].starts_with(is_digit);
    (Delimiter::Char(mark).split(line).len() > 1 || line.trim_end().ends_with(mark))
        && !line.match_indices(mark).all(|(at, _)| is_decimal(at))
}

fn digits_if_number(cell: &str) -> usize {
    // `1 234` is more often two numbers than one.
    let spaced_digits = |w: &[u8]| w[0].is_ascii_digit() && w[1] == b' ' && w[2].is_ascii_digit();
    match parse_either(cell) {
        Some(_) if !cell.as_bytes().windows(3).any(spaced_digits) => {
            cell.bytes().filter(u8::is_ascii_digit).count()
        }
        _ => 0,
    }
}

/// Whether lines such as `0,25`, all of which also read as one number, are one number or two.
fn is_one_column(head: &[Line], decimal: Option<Decimal>) -> Result<bool, TableError> {
    let is_number = |line: &&Line| parse_either(line.text.trim()).is_some();
    if head
        .iter()
        .filter(is_number)
        .any(|line| line.text.trim().ends_with(','))
    {
        return Ok(false);
    }
    let rows: Vec<_> = head.iter().filter(is_number).collect();
    let halves = |line: &&'_ Line| {
        let (left, right) = line.text.trim().split_once(',')?;
        Some((left.to_owned(), right.to_owned()))
    };
    let pairs: Vec<_> = rows.iter().filter_map(halves).collect();
    let Some(example) = rows.iter().find(|line| line.text.contains(',')) else {
        return Ok(!rows.is_empty());
    };
    let header = head.iter().take_while(|line| !is_number(line)).last();
    let names = header.map(|line| COMMA.split(&line.text).len());
    let zero_padded = |part: &str| {
        let digits = part.trim_start_matches('-').as_bytes();
        matches!(digits, [b'0', b'0'..=b'9', ..])
    };
    if decimal == Some(Decimal::Comma) {
        return Ok(true);
    }
    if pairs.iter().any(|(left, _)| zero_padded(left)) {
        return Ok(false);
    }
    if (pairs.iter()).any(|(left, right)| zero_padded(right) || left == "-0" && right != "0") {
        return Ok(true);
    }
    let uneven = pairs.len() < rows.len();
    if decimal == Some(Decimal::Point) {
        return Ok(uneven && names != Some(2));
    }
    let second_is_small = pairs.iter().all(|(_, right)| right == "0" || right == "1");
    // As fractions these would fill ±1; as pairs, they would be mostly imaginary.
    let fractions = pairs
        .iter()
        .filter(|(left, right)| left == "0" && right != "0");
    let within_one = 2 * fractions.count() > pairs.len()
        && (pairs.iter()).all(|(left, right)| left == "0" || right == "0");
    // An imaginary part that is never negative, beside a real one that is, looks like a fraction.
    let one_sided = pairs.len() >= 8 && pairs.iter().any(|(left, _)| left.starts_with('-'));
    let named_once = names == Some(1) && header.is_some_and(|h| !h.text.trim().contains(' '));
    let doubtful = uneven || !second_is_small && (within_one || one_sided || named_once);
    if names == Some(2) || !doubtful {
        return Ok(false);
    }
    Err(TableError::AmbiguousDecimal {
        line: example.number,
        text: excerpt(&example.text),
        readings: "one number with a decimal comma, or whole numbers".into(),
    })
}
