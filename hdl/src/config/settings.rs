//! Keys as they were given, in layers, and their resolution to a checked configuration.

use std::collections::BTreeMap;
use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use serde_json::Value;

use super::error::{ConfigError, Place};
use super::keys::{KEYS, Key};
use super::values::{Config, Window};
use super::{rules, window};

/// Keys as typed. A flag lies over a file, and both lie over what a command implies.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    given: BTreeMap<&'static str, Entry>,
    implied: BTreeMap<&'static str, Entry>,
}

#[derive(Clone, Debug, Default)]
struct Entry {
    text: String,
    place: Place,
    /// A manifest holds its window's coefficients, so that it opens without the window's file.
    coefficients: Option<Arc<[f64]>>,
}

impl Settings {
    /// Gives a key, as a flag does. The value is checked by [`Settings::resolve`].
    pub fn set(&mut self, key: &str, value: impl ToString) -> Result<(), ConfigError> {
        self.set_at(key, value.to_string(), Place::default())
    }

    /// Replaces a key's default, as a board does for `target`. What the user gave still wins.
    ///
    /// # Panics
    ///
    /// If there is no such key.
    pub fn imply(&mut self, key: &str, value: impl ToString) {
        let key = Key::named(key).expect("the program names a key of the table");
        let entry = Entry {
            text: value.to_string(),
            ..Entry::default()
        };
        self.implied.insert(key.name, entry);
    }

    /// Whether the user gave the key, in the file or as a flag.
    pub fn is_given(&self, key: &str) -> bool {
        self.given.contains_key(key)
    }

    /// Checks every value and every combination, and fills in the rest.
    pub fn resolve(&self) -> Result<Config, ConfigError> {
        let mut config = Config::default();
        for key in KEYS {
            if let Some(entry) = self.entry(key.name) {
                entry
                    .store(key, &mut config)
                    .map_err(|fault| entry.place.error(format!("`{}` {fault}", key.name)))?;
            }
        }
        let width = self.entry("output_width").map(|_| config.output_width);
        let shift = self.entry("shift").map(|_| config.shift);
        (config.output_width, config.shift) = rules::scaling(&config, width, shift);
        if self.entry("min_size").is_none() {
            config.min_size = config.size;
        }
        if self.entry("hop").is_none() {
            config.hop = config.size;
        }
        if self.entry("clocks_per_sample").is_none() {
            config.clocks_per_sample = rules::least_clocks(&config);
        }
        match rules::conflict(&config) {
            None => Ok(config),
            Some(rules::Conflict { keys, fix }) => {
                let [first, second] = keys.map(|key| self.cite(key, &config));
                Err(ConfigError(format!(
                    "{first} does not go with {second}: {fix}"
                )))
            }
        }
    }

    pub(super) fn set_at(
        &mut self,
        key: &str,
        text: String,
        place: Place,
    ) -> Result<(), ConfigError> {
        let key = Key::named(key).map_err(|fault| place.error(fault))?;
        let entry = Entry {
            text,
            place,
            coefficients: None,
        };
        self.given.insert(key.name, entry);
        Ok(())
    }

    pub(super) fn unset(&mut self, key: &str) {
        self.given.remove(key);
    }

    pub(super) fn set_window_coefficients(&mut self, coefficients: Arc<[f64]>) {
        if let Some(entry) = self.given.get_mut("window") {
            entry.coefficients = Some(coefficients);
        }
    }

    fn entry(&self, key: &str) -> Option<&Entry> {
        self.given.get(key).or_else(|| self.implied.get(key))
    }

    /// A key with its value, and its place if it has one.
    fn cite(&self, name: &str, config: &Config) -> String {
        let value = Key::named(name).map_or(Value::Null, |key| key.value(config));
        match self.entry(name).filter(|entry| entry.place.is_known()) {
            Some(entry) => format!("`{name}` = {value} ({})", entry.place),
            None => format!("`{name}` = {value}"),
        }
    }
}

impl Entry {
    fn store(&self, key: &Key, config: &mut Config) -> Result<(), String> {
        match key.domain.read(&self.text)? {
            // `size` stands above `window` in the table, so it is known by now.
            Value::String(origin) if key.name == "window" => {
                config.window = self.window(&origin, config.size)?;
            }
            value => key.store(config, value),
        }
        Ok(())
    }

    fn window(&self, origin: &str, size: usize) -> Result<Option<Window>, String> {
        if origin == window::NONE {
            return Ok(None);
        }
        let folder = self.place.file.as_deref().and_then(Path::parent);
        let window = match (Window::named(origin, size), &self.coefficients) {
            (Some(window), _) => window,
            (None, Some(stored)) => Window::from_coefficients(origin, stored, size)?,
            (None, None) => Window::from_file(origin, folder.unwrap_or(Path::new("")), size)?,
        };
        Ok(Some(window))
    }
}

impl FromStr for Config {
    type Err = ConfigError;

    /// Reads TOML text.
    fn from_str(text: &str) -> Result<Self, ConfigError> {
        Settings::from_toml(text)?.resolve()
    }
}
