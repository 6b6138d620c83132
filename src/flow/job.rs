//! What one run of the flow is to build, and the files and command lines that follow from that.

use pipefft_hdl::planner::Plan;
use pipefft_hdl::target::toolchain::{Device, Grade};

use super::board::Board;
use super::folder::Invocation;
use super::nextpnr;
use super::tools::Program;
use super::top::Top;
use super::yosys::{self, NETLIST};

pub struct Job<'a> {
    pub plan: &'a Plan,
    pub device: &'static Device,
    pub grade: &'static Grade,
    /// With a board the top is its demo, and without one a harness of registers.
    pub board: Option<&'static Board>,
    /// At least one, and no two alike.
    pub seeds: &'a [u32],
    pub goal_mhz: Option<f64>,
    pub checks_netlist: bool,
}

impl Job<'_> {
    pub fn top(&self) -> Top {
        Top::new(self.plan, self.device, self.board)
    }

    pub fn bitstream(&self) -> String {
        format!(
            "{}.{}",
            self.plan.config.name, self.device.toolchain.packer.bitstream_extension
        )
    }

    /// The name and the text of every file that the tools start from.
    pub fn sources(&self) -> Vec<(String, String)> {
        let (top, mut sources) = (self.top().name(self.plan), self.top().sources(self.plan));
        let names: Vec<&str> = sources.iter().map(|(name, _)| name.as_str()).collect();
        sources.push((
            yosys::SCRIPT.into(),
            yosys::script(self.device, &top, &names),
        ));
        if let Some(board) = self.board {
            sources.push((self.pins(), board.pins.into()));
        }
        sources
    }

    /// The name of a board's pin file in the work folder.
    fn pins(&self) -> String {
        format!("pins.{}", self.device.toolchain.router.pins_extension)
    }

    /// The file in which nextpnr hands one seed's result to the packer.
    fn packer_input(&self, seed: u32) -> String {
        format!(
            "seed-{seed}.{}",
            self.device.toolchain.router.routed_extension
        )
    }

    pub fn routing(&self, program: &Program, seed: u32) -> Invocation {
        let router = &self.device.toolchain.router;
        let mut options = format!(
            "{} {} --json {NETLIST} --freq {} --timing-allow-fail --seed {seed} --report seed-{seed}.json",
            self.device.nextpnr,
            self.grade.nextpnr,
            self.goal_mhz.unwrap_or(self.grade.aim_mhz),
        );
        if router.check.is_some() {
            options += &format!(" --write {}", routed_design(seed));
        }
        if self.board.is_some() {
            options += " ";
            options += &(router.board_options)(&self.pins(), &self.packer_input(seed));
        }
        Invocation {
            is_stuck: Some(nextpnr::is_stuck),
            ..Invocation::new(program, &options, &format!("seed-{seed}.log"))
        }
    }

    pub fn packing(&self, program: &Program, seed: u32) -> Invocation {
        let packer = &self.device.toolchain.packer;
        let arguments =
            (packer.arguments)(self.device, &self.packer_input(seed), &self.bitstream());
        Invocation::new(program, &arguments, "pack.log")
    }
}

/// The file in which nextpnr leaves one seed's cells, for a family that checks them.
pub fn routed_design(seed: u32) -> String {
    format!("seed-{seed}-routed.json")
}
