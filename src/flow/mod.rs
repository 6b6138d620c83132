//! From a plan to area, clock rate and a bitstream, through Yosys and nextpnr.

pub mod advice;
pub mod board;
pub mod fit;
pub mod folder;
mod harness;
pub mod job;
mod nextpnr;
pub mod place;
pub mod report;
pub mod run;
pub mod tools;
mod top;
pub mod yosys;
