//! The files that describe a core. Nothing here touches the disk.

mod fusesoc;
mod header;
mod manifest;
mod template;
mod testbench;
pub mod words;

use crate::blocks::Core;
use crate::cells;
use crate::plan::Plan;
use crate::verilog::print;

pub use manifest::manifest;
pub use testbench::Vectors;

/// What made the files, as they state it.
const GENERATOR: &str = concat!("pipefft ", env!("CARGO_PKG_VERSION"));

/// A generated file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    pub name: String,
    pub text: String,
    /// What it is for, in a few words.
    pub purpose: &'static str,
}

/// The kinds of generated file, which know their names so that one can refer to another.
#[derive(Clone, Copy)]
enum Kind {
    Core,
    Cells,
    Manifest,
    Template,
    Testbench,
    Input,
    Expected,
    FuseSoc,
}

impl Kind {
    fn suffix_and_purpose(self) -> (&'static str, &'static str) {
        match self {
            Self::Core => (".v", "the core"),
            Self::Cells => (
                "_cells.v",
                "models of the vendor's cells, for simulation only",
            ),
            Self::Manifest => (".json", "the manifest"),
            Self::Template => ("_inst.vh", "an instantiation to copy"),
            Self::Testbench => ("_tb.v", "a self-checking test bench"),
            Self::Input => ("_tb_input.hex", "its input"),
            Self::Expected => ("_tb_expected.hex", "its expected output"),
            Self::FuseSoc => (".core", "for FuseSoC"),
        }
    }

    fn name(self, plan: &Plan) -> String {
        format!("{}{}", plan.config.name, self.suffix_and_purpose().0)
    }

    fn file(self, plan: &Plan, text: String) -> File {
        File {
            name: self.name(plan),
            text,
            purpose: self.suffix_and_purpose().1,
        }
    }
}

/// The text of `NAME.v`.
pub fn verilog(plan: &Plan) -> String {
    let modules = print(&Core::new(plan), &plan.config.name);
    format!(
        "{}// The core is whole in one file, so its parts cannot bear the file's name.\n\
         /* verilator lint_off DECLFILENAME */\n\n\
         {modules}\n\
         /* verilator lint_on DECLFILENAME */\n",
        header::header(plan)
    )
}

/// The core, the models of any vendor cells, and the manifest that lists both.
pub fn core_files(plan: &Plan) -> Vec<File> {
    let models = cells::simulation_models(plan.config.target);
    let mut files = vec![Kind::Core.file(plan, verilog(plan))];
    files.extend(models.map(|text| Kind::Cells.file(plan, text.into())));
    files.push(Kind::Manifest.file(plan, manifest(plan)));
    files
}

/// What helps to bring the core into a user's own flow.
pub fn companion_files(plan: &Plan, vectors: Vectors) -> Vec<File> {
    vec![
        Kind::Template.file(plan, template::template(plan)),
        Kind::Testbench.file(plan, testbench::testbench(plan, &vectors)),
        Kind::Input.file(plan, vectors.input),
        Kind::Expected.file(plan, vectors.expected),
        Kind::FuseSoc.file(plan, fusesoc::core_description(plan)),
    ]
}

/// The names of the files that a simulator needs besides the core.
fn simulation_files(plan: &Plan) -> Vec<String> {
    let models = cells::simulation_models(plan.config.target);
    models.map(|_| Kind::Cells.name(plan)).into_iter().collect()
}
