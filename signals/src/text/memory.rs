//! The contents of a memory: vectors for `$readmemh` and `$readmemb`, and AMD's `.coe` files.
//!
//! As with a table, one pass checks the whole file and another yields the samples.

use std::collections::VecDeque;

use super::comments::{Uncommented, is_padding};
use super::look::guess_radix;
use super::words::digits;
use super::{Options, Source, Summary, TextError, Word, Words, excerpt};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    /// Words between white space, with `@` before an address.
    Verilog,
    /// Settings such as `radix = 16;`, of which one lists the words.
    Coe,
}

impl Syntax {
    /// That of a file with this extension, unless it is a table.
    pub fn of(extension: &str) -> Option<Self> {
        match extension.to_lowercase().as_str() {
            "hex" | "mem" => Some(Self::Verilog),
            "coe" => Some(Self::Coe),
            _ => None,
        }
    }
}

/// A checked file, which yields the real and imaginary part of each sample.
pub struct Memory<R> {
    pub summary: Summary,
    scanner: Scanner<R>,
}

struct Scanner<R> {
    lines: Uncommented<R>,
    syntax: Syntax,
    state: State,
}

struct State {
    /// A radix of zero is one that a `.coe` file has yet to state.
    word: Word,
    is_declared: bool,
    /// The `.coe` setting whose values are being read.
    key: String,
    first_address: Option<i128>,
    count: u64,
    /// The most bits that the digits of a word can hold.
    written_bits: u32,
    values: VecDeque<f64>,
}

impl<R: Source> Memory<R> {
    pub fn open(source: R, syntax: Syntax, options: &Options) -> Result<Self, TextError> {
        let mut summary = Summary::default();
        let mut word = Word::new(options.words.unwrap_or(Words::Hex), options.bits);
        if syntax == Syntax::Coe {
            word.radix = 0;
        } else if options.words.is_none() || word.kind == Words::Offset {
            word.radix = guess_radix(&source, options.bits, &mut summary.notes)?;
        }
        let start = || Scanner::new(&source, syntax, word, options.words.is_some());
        let (mut scanner, mut is_in_pairs, mut lines) = (start()?, syntax == Syntax::Verilog, 0);
        while scanner.advance()? {
            let values = &mut scanner.state.values;
            is_in_pairs &= matches!(values.len(), 0 | 2);
            lines += u64::from(!values.is_empty());
            values.drain(..).for_each(|value| summary.add(value));
        }
        let state = scanner.state;
        if state.count == 0 {
            return Err(TextError::Empty);
        }
        summary.is_complex = is_in_pairs && lines > 1;
        summary.samples = state.count / (1 + u64::from(summary.is_complex));
        summary.is_declared = state.is_declared || state.word.radix != 10;
        state.describe(&mut summary);
        let scanner = start()?;
        Ok(Self { summary, scanner })
    }

    /// The most bits that the digits of the words so far can hold, unless they are decimal.
    pub(super) fn written_bits(&self) -> Option<u32> {
        let state = &self.scanner.state;
        (state.word.radix != 10).then_some(state.written_bits)
    }

    /// That of the latest sample.
    pub(super) fn line(&self) -> u64 {
        self.scanner.lines.lines.number()
    }

    fn next_sample(&mut self) -> Result<Option<(f64, f64)>, TextError> {
        while self.scanner.state.values.is_empty() && self.scanner.advance()? {}
        let values = &mut self.scanner.state.values;
        let re = values.pop_front();
        let im = self.summary.is_complex.then(|| values.pop_front());
        Ok(re.map(|re| (re, im.flatten().unwrap_or(0.0))))
    }
}

impl<R: Source> Iterator for Memory<R> {
    type Item = Result<(f64, f64), TextError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_sample().transpose()
    }
}

fn tokens(text: &str, syntax: Syntax) -> impl Iterator<Item = &str> {
    let separates = move |c| is_padding(c) || c == ',' && syntax == Syntax::Coe;
    text.split(separates).filter(|token| !token.is_empty())
}

impl<R: Source> Scanner<R> {
    fn new(source: &R, syntax: Syntax, word: Word, is_declared: bool) -> Result<Self, TextError> {
        let state = State {
            word,
            is_declared,
            key: String::new(),
            first_address: None,
            count: 0,
            written_bits: 0,
            values: VecDeque::new(),
        };
        Ok(Self {
            lines: Uncommented::new(source)?,
            syntax,
            state,
        })
    }

    /// Adds the values of the next line; false at the end.
    fn advance(&mut self) -> Result<bool, TextError> {
        if !self.lines.advance()? {
            return Ok(false);
        }
        let (text, state) = (&self.lines.text, &mut self.state);
        let result = match self.syntax {
            _ if self.lines.is_comment => Ok(()),
            Syntax::Verilog => tokens(text, self.syntax).try_for_each(|t| state.take_token(t)),
            Syntax::Coe => state.take_settings(text),
        };
        result.map_err(|problem| TextError::at(self.lines.lines.number(), problem))?;
        Ok(true)
    }
}

fn is_radix(key: &str) -> bool {
    key.ends_with("radix")
}

fn is_list(key: &str) -> bool {
    key.ends_with("vector") || key.ends_with("data")
}

impl State {
    fn take_token(&mut self, token: &str) -> Result<(), String> {
        if token.starts_with(':') {
            return Err("this is Intel HEX; write one word a line, as for `$readmemh`".into());
        }
        let address = token.strip_prefix('@').and_then(|rest| digits(rest, 16));
        let Some((address, _)) = address else {
            return self.take_value(token);
        };
        if self.count == 0 {
            self.first_address = Some(address);
        }
        let next = self.first_address.unwrap_or(0) + i128::from(self.count);
        match address == next {
            true => Ok(()),
            false => Err(format!(
                "the address jumps from @{next:x} to @{address:x}; fill the gap, or remove the \
                 addresses"
            )),
        }
    }

    /// A semicolon ends a setting. What follows is a comment, unless it is another setting.
    fn take_settings(&mut self, line: &str) -> Result<(), String> {
        for (index, piece) in line.split(';').enumerate() {
            let setting = piece.split_once('=');
            let key = setting.map(|(key, _)| key.trim_matches(is_padding).to_lowercase());
            let is_known = |key: &String| {
                !key.contains(' ') && (is_radix(key) || is_list(key) || key.ends_with("width"))
            };
            if piece.chars().all(is_padding) || index > 0 && !key.as_ref().is_some_and(is_known) {
                break;
            }
            if let Some(key) = key {
                self.key = key;
            }
            let values = setting.map_or(piece, |(_, values)| values);
            tokens(values, Syntax::Coe).try_for_each(|token| self.take_setting(token))?;
        }
        Ok(())
    }

    fn take_setting(&mut self, token: &str) -> Result<(), String> {
        match (self.key.as_str(), token.parse()) {
            (key, Ok(radix @ (2 | 8 | 10 | 16))) if is_radix(key) => self.word.radix = radix,
            (key, _) if is_radix(key) => return Err("the radix must be 2, 8, 10 or 16".into()),
            ("coefficient_width", Ok(bits @ 1..=64)) => self.word.bits = bits,
            (key, _) if key.is_empty() || is_list(key) && self.word.radix == 0 => {
                return Err("values need `radix = 10;` and `coefdata =` before them".into());
            }
            (key, _) if is_list(key) => self.take_value(token)?,
            _ => {}
        }
        Ok(())
    }

    fn take_value(&mut self, token: &str) -> Result<(), String> {
        let value = if self.word.radix == 10 {
            match token.parse().ok().filter(|value: &f64| value.is_finite()) {
                None => Err("is not a decimal number".into()),
                Some(value) if self.is_declared => self.word.decode(value),
                Some(value) => Ok(value),
            }
        } else {
            let written = digits(token, self.word.radix).map_or(0, |(_, bits)| bits);
            self.written_bits = self.written_bits.max(written);
            self.word.read(token)
        };
        let value = value.map_err(|problem| format!("`{}` {problem}", excerpt(token)))?;
        self.values.push_back(value);
        self.count += 1;
        Ok(())
    }

    fn describe(&self, summary: &mut Summary) {
        let (Word { radix, bits, .. }, written) = (self.word, self.written_bits);
        summary.description = match radix {
            10 => "decimal values".into(),
            _ => format!("{bits}-bit words in radix {radix}"),
        };
        if summary.is_complex {
            summary.description += ", two a line as real and imaginary";
        }
        if (4..bits).contains(&written) && summary.peak >= f64::from(written - 1).exp2() {
            summary.notes.push(format!(
                "The words have {written} bits, so as {bits}-bit words none is negative; \
                 --input-width {written} takes their top bit as the sign."
            ));
        }
        if let Some(address @ 1..) = self.first_address {
            let note = format!("The first sample is the word at the address @{address:x}.");
            summary.notes.push(note);
        }
    }
}
