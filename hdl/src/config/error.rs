//! Why a configuration was refused, and where the user wrote it.

use std::fmt;
use std::path::PathBuf;

/// A message that names the key, the place and the fix.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ConfigError(pub(super) String);

/// Where a value was written.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Place {
    pub file: Option<PathBuf>,
    pub line: Option<usize>,
}

impl Place {
    pub fn is_known(&self) -> bool {
        self.file.is_some() || self.line.is_some()
    }

    pub fn error(&self, message: impl fmt::Display) -> ConfigError {
        ConfigError(match self.is_known() {
            true => format!("{self}: {message}"),
            false => message.to_string(),
        })
    }
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let file = self.file.as_ref().map(|file| file.display().to_string());
        let line = self.line.map(|line| format!("line {line}"));
        let parts: Vec<String> = file.into_iter().chain(line).collect();
        formatter.write_str(&parts.join(", "))
    }
}

/// The candidate that the user most likely meant.
pub(super) fn nearest<'a>(typed: &str, candidates: impl Iterator<Item = &'a str>) -> &'a str {
    let typed = typed.to_lowercase();
    let likeness = |candidate: &str| {
        let holds = typed.contains(candidate) || candidate.contains(&typed);
        strsim::normalized_damerau_levenshtein(&typed, candidate) + if holds { 0.25 } else { 0.0 }
    };
    candidates
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
        .unwrap_or_default()
}
