use std::fmt::Display;

/// Why a call was refused. The message names the cause and the fix; its wording may change.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    pub(super) fn new(message: impl Display) -> Self {
        Self(message.to_string())
    }
}
