//! Writes everything that is generated for a core, for the command and the library alike.

use std::path::Path;

use pipefft_hdl::files::{self, File};
use pipefft_hdl::plan::Plan;
use pipefft_sim::vectors::vectors;

use crate::failure::Result;
use crate::output;

/// Gives the files that it wrote.
pub fn write(plan: &Plan, folder: &Path) -> Result<Vec<File>> {
    let mut files = files::core_files(plan);
    files.extend(files::companion_files(plan, vectors(plan)));
    output::write_files(folder, files.iter().map(|file| (&file.name, &file.text)))?;
    Ok(files)
}
