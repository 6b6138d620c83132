use std::path::Path;

use pipefft_hdl::config::Settings;

use super::Error;

/// The keys that describe a core, as in a configuration file. [`Core::new`](super::Core::new)
/// checks their values.
///
/// ```
/// let config = pipefft::Config::from_toml("size = 2000000")?.with("target", "ecp5")?;
/// let refusal = pipefft::Core::new(&config).unwrap_err();
/// assert!(refusal.to_string().contains("2 to 1048576"));
/// # Ok::<(), pipefft::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Config(pub(super) Settings);

impl Config {
    /// Every key at its default: 1024 points, 16 bits in and out, gain 1/1024.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads TOML text.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        Settings::from_toml(text).map(Self).map_err(Error::new)
    }

    /// Reads a TOML file, or the manifest of an earlier core.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, Error> {
        Settings::from_file(path.as_ref())
            .map(Self)
            .map_err(Error::new)
    }

    /// Sets a key, as a flag does. An unknown key is refused.
    pub fn with(mut self, key: &str, value: impl ToString) -> Result<Self, Error> {
        self.0.set(key, value).map_err(Error::new)?;
        Ok(self)
    }
}
