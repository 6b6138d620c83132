//! How a command fails, and the exit status that says so.

use std::fmt::Display;
use std::io;
use std::path::Path;

use pipefft_hdl::config::ConfigError;

/// The end of a command that did not succeed. The text names the cause and the fix.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// The work was done and the result is bad: a mismatch, no fit, timing missed.
    #[error("{0}")]
    Check(String),
    /// The work could not be done: bad input, or a missing tool.
    #[error("{0}")]
    Input(String),
}

/// The result of a command or of one of its steps.
pub type Result<T> = std::result::Result<T, Failure>;

impl Failure {
    pub fn input(message: impl Display) -> Self {
        Self::Input(message.to_string())
    }

    /// `action` is a verb, as in "cannot *write* out/fft.v".
    pub fn io(action: &str, path: &Path, cause: io::Error) -> Self {
        Self::Input(format!("cannot {action} {}: {cause}", path.display()))
    }

    pub fn exit_status(&self) -> u8 {
        match self {
            Self::Check(_) => 1,
            Self::Input(_) => 2,
        }
    }
}

impl From<ConfigError> for Failure {
    fn from(error: ConfigError) -> Self {
        Self::input(error)
    }
}
