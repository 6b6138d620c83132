//! From a plan to area, clock rate and a bitstream, through Yosys and nextpnr.

pub mod board;
pub mod device;
pub mod fit;
pub mod folder;
mod harness;
pub mod job;
mod nextpnr;
pub mod report;
pub mod tools;
mod yosys;
