//! A core's Verilog, compiled by Verilator into a library that the test bench clocks.

mod device;
mod interface;

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use pipefft_hdl::files;
use pipefft_hdl::planner::Plan;
use pipefft_hdl::target::toolchain::Tool;

pub use self::device::Verilated;
use crate::cleanup::{Leftover, Listed};
use crate::failure::{Failure, Result};
use crate::flow::folder::{Folder, Invocation};
use crate::flow::tools::{Program, cache_folder};
use crate::output::{self, PendingFile};

const TOOL: Tool = Tool {
    name: "verilator",
    packaged_name: "verilator",
};

const HOW_TO_INSTALL: &str = "install Verilator 5, make and a C++ compiler, as \
    `sudo apt install verilator make g++` or `brew install verilator` does, or use --engine rtl";

const LIBRARY: &str = "core.so";
const OPTIONS: &str = "--cc --exe --build -j 0 --prefix Vcore --Mdir . -Wno-fatal -Wno-lint -Wno-style \
    --x-initial unique -CFLAGS -fPIC -LDFLAGS -shared -MAKEFLAGS OPT_FAST=-O1 -MAKEFLAGS OPT_GLOBAL=-O0";

/// Compiles the core, unless the cache has it from the same sources and the same Verilator.
pub fn load(plan: &Plan) -> Result<Verilated> {
    let program = Program::locate(TOOL)?
        .ok_or_else(|| Failure::Input(format!("verilator is not installed; {HOW_TO_INSTALL}")))?;
    let (temporary, _listed) = Listed::making(|| {
        let folder = tempfile::Builder::new().prefix("pipefft-").tempdir()?;
        let leftover = Leftover::Folder(folder.path().into());
        Ok((folder, leftover))
    })
    .map_err(|cause| Failure::io("make a folder in", &std::env::temp_dir(), cause))?;
    let folder = Folder(temporary.path().into());
    let version = run(&folder, &program, "--version")?;

    let verilog = files::core_files(plan).into_iter();
    let mut sources = Vec::from_iter(
        verilog
            .filter(|file| file.name.ends_with(".v"))
            .map(|file| (file.name, file.text)),
    );
    sources.push(("interface.cpp".into(), interface::source(&plan.config)));
    let cached = place_in_cache((version, OPTIONS, &sources))?;
    // A library that is missing or will not load is made again.
    if let Ok(device) = Verilated::load(&cached, &plan.config) {
        return Ok(device);
    }

    eprintln!("Compiling with Verilator");
    let names = Vec::from_iter(sources.iter().map(|(name, _)| name.as_str())).join(" ");
    let top = &plan.config.name;
    output::commit_all(output::prepare_files(&folder.0, sources)?)?;
    let arguments = format!("{OPTIONS} --top-module {top} -o {LIBRARY} {names}");
    run(&folder, &program, &arguments)?;
    keep(&folder.0.join(LIBRARY), &cached)?;
    Verilated::load(&cached, &plan.config).map_err(|cause| {
        Failure::Input(format!(
            "cannot load {}: {cause}; set XDG_CACHE_HOME to a folder from which programs may run",
            cached.display()
        ))
    })
}

/// The folder is gone once this returns, so a failure quotes the end of the log.
fn run(folder: &Folder, program: &Program, arguments: &str) -> Result<String> {
    const QUOTED_LINES: usize = 8;
    let ran = folder.attempt(&Invocation::new(program, arguments, "verilator.log"))?;
    if ran.succeeded {
        return Ok(ran.log);
    }
    let lines = Vec::from_iter(ran.log.lines());
    let advice = match folder.0.to_string_lossy().contains(' ') {
        true => "it cannot build where the path has a space, so set TMPDIR to another folder",
        false => HOW_TO_INSTALL,
    };
    Err(Failure::Input(format!(
        "verilator failed; {advice}. It ended with:\n  {}",
        lines[lines.len().saturating_sub(QUOTED_LINES)..].join("\n  ")
    )))
}

fn place_in_cache(inputs: impl Hash) -> Result<PathBuf> {
    let folder = cache_folder()?.join("verilator");
    fs::create_dir_all(&folder).map_err(|cause| {
        Failure::Input(format!(
            "cannot make the folder {}: {cause}; set XDG_CACHE_HOME to another",
            folder.display()
        ))
    })?;
    let mut hasher = DefaultHasher::new();
    (std::env::consts::ARCH, inputs).hash(&mut hasher);
    Ok(folder.join(format!("{:016x}.so", hasher.finish())))
}

/// Another run may look for the same library meanwhile, so it appears whole or not at all.
fn keep(built: &Path, cached: &Path) -> Result<()> {
    let bytes = fs::read(built).map_err(|cause| Failure::io("read", built, cause))?;
    PendingFile::holding(cached, &bytes)?.commit()
}
