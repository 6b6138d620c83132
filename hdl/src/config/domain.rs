//! The sets of values that keys take: how each is read, described and completed.

use std::fmt;

use serde_json::Value;

use super::{kernel, name, sizes, window};

/// The values that a key takes when looked at alone. Other keys may narrow them.
#[derive(Clone, Copy, Debug)]
pub enum Domain {
    Name,
    Number(u32, u32),
    /// A number, or a word that leaves it open.
    NumberOr(&'static str, u32, u32),
    PowerOfTwo(u32, u32),
    /// A product of the radices.
    Length(u32, u32),
    /// The same, or any number that Bluestein's algorithm serves.
    Size(u32, u32),
    Choice(&'static [&'static str]),
    Switch,
    Window,
    Kernel,
}

impl Domain {
    /// The words among the values, for shell completion.
    pub fn words(self) -> Vec<&'static str> {
        match self {
            Self::Name
            | Self::Number(..)
            | Self::PowerOfTwo(..)
            | Self::Length(..)
            | Self::Size(..) => Vec::new(),
            Self::Kernel => vec![kernel::NONE, kernel::RUNTIME],
            Self::NumberOr(word, ..) => vec![word],
            Self::Choice(words) => words.to_vec(),
            Self::Switch => vec!["true", "false"],
            Self::Window => window::names().collect(),
        }
    }

    /// Reads a value as typed. A word that leaves a number open becomes null.
    /// The error completes a sentence that starts with the key.
    pub(super) fn read(self, text: &str) -> Result<Value, String> {
        let text = text.trim();
        let refusal = || format!("must be {self}, not {text:?}");
        let word = self.words().into_iter().find(|word| same_word(word, text));
        let within = |least: u32, most: u32| {
            whole_number(text)
                .filter(|number| (least..=most).contains(number))
                .ok_or_else(refusal)
        };
        match (self, word) {
            (Self::Name, _) => name::check(text).map(|()| text.into()),
            (Self::NumberOr(..), Some(_)) => Ok(Value::Null),
            (Self::Number(least, most) | Self::NumberOr(_, least, most), _) => {
                within(least, most).map(Value::from)
            }
            (Self::PowerOfTwo(least, most), _) => match within(least, most)? {
                number if number.is_power_of_two() => Ok(number.into()),
                number => {
                    let above = number.next_power_of_two();
                    let below = above / 2;
                    Err(format!(
                        "must be a power of two, not {number}; use {below} or {above}"
                    ))
                }
            },
            (Self::Length(least, most) | Self::Size(least, most), _) => {
                let number = within(least, most)? as usize;
                match (sizes::at_most(number), sizes::at_least(number)) {
                    (below, above) if below == above => Ok(number.into()),
                    _ if matches!(self, Self::Size(..)) && number <= sizes::LONGEST_CHIRP => {
                        Ok(number.into())
                    }
                    (below, above) => Err(format!(
                        "must have no prime factor above 7, as {number} has; use {below} or {above}"
                    )),
                }
            }
            (Self::Switch, Some(word)) => Ok((word == "true").into()),
            (Self::Choice(_) | Self::Window | Self::Kernel, Some(word)) => Ok(word.into()),
            (Self::Window | Self::Kernel, None) if !text.is_empty() => Ok(text.into()),
            _ => Err(refusal()),
        }
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Name => write!(formatter, "a Verilog identifier"),
            Self::Number(least, most) => write!(formatter, "{least} to {most}"),
            Self::NumberOr(word, least, most) => write!(formatter, "{word} or {least} to {most}"),
            Self::PowerOfTwo(least, most) => {
                write!(formatter, "a power of two from {least} to {most}")
            }
            Self::Length(least, most) => {
                write!(formatter, "{least} to {most}, with no prime factor above 7")
            }
            Self::Size(least, most) => write!(
                formatter,
                "{least} to {most}; beyond {}, with no prime factor above 7",
                sizes::LONGEST_CHIRP
            ),
            Self::Choice(_) | Self::Switch | Self::Window | Self::Kernel => {
                let mut words = self.words();
                if matches!(self, Self::Window | Self::Kernel) {
                    words.push("the path of a file");
                }
                let last = words.pop().unwrap_or_default();
                write!(formatter, "{} or {last}", words.join(", "))
            }
        }
    }
}

/// `Bit_Reversed` and `flattop` can only mean `bit-reversed` and `flat-top`.
fn same_word(word: &str, typed: &str) -> bool {
    let letters = |text: &str| text.to_ascii_lowercase().replace(['-', '_', ' '], "");
    !typed.starts_with('-') && letters(word) == letters(typed)
}

/// Also takes `1024.0`, as scripts write it, but not `1.000`, which may mean a thousand.
fn whole_number(text: &str) -> Option<u32> {
    text.strip_suffix(".0").unwrap_or(text).parse().ok()
}
