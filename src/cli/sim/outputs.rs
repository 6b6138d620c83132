//! Keeps the files that a run writes off the files that it reads, and off each other.

use std::fs;
use std::path::{Path, PathBuf};

use pipefft_hdl::config::Config;

use crate::failure::{Failure, Result};

pub struct Paths {
    read: Vec<PathBuf>,
    /// Each with the flag that names it.
    written: Vec<(&'static str, PathBuf)>,
}

impl Paths {
    pub fn reading(signal_files: &[PathBuf], config_file: Option<&Path>, config: &Config) -> Self {
        let mut read = signal_files.to_vec();
        read.extend(config_file.map(PathBuf::from));
        let window = config
            .window
            .as_ref()
            .filter(|window| window.is_from_file());
        for origin in window
            .map(|window| &window.origin)
            .into_iter()
            .chain(config.taps().map(|taps| &taps.origin))
        {
            // A flag names it from the current folder, and a file from its own.
            read.push(PathBuf::from(origin));
            read.extend(
                config_file
                    .and_then(Path::parent)
                    .map(|folder| folder.join(origin)),
            );
        }
        let written = Vec::new();
        Self { read, written }
    }

    pub fn claim(&mut self, flag: &'static str, path: &Path) -> Result<()> {
        if let Some(input) = self.read.iter().find(|input| is_same(input, path)) {
            let input = input.display();
            return Err(Failure::Input(format!(
                "{flag} would overwrite the input {input}; give it another name"
            )));
        }
        if let Some((other, _)) = self.written.iter().find(|(_, taken)| is_same(taken, path)) {
            let path = path.display();
            return Err(Failure::Input(format!(
                "{other} and {flag} both name {path}; change one"
            )));
        }
        self.written.push((flag, path.into()));
        Ok(())
    }
}

/// A hard link is another file here: replacing it leaves the first name's content as it was.
fn is_same(a: &Path, b: &Path) -> bool {
    resolve(a).is_some_and(|a| Some(a) == resolve(b))
}

/// The path without links or dots, for a file that need not exist yet.
fn resolve(path: &Path) -> Option<PathBuf> {
    let in_folder = || {
        let folder = fs::canonicalize(std::path::absolute(path).ok()?.parent()?).ok()?;
        Some(folder.join(path.file_name()?))
    };
    fs::canonicalize(path).ok().or_else(in_folder)
}

/// The extension in lower case, or nothing.
pub fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}
