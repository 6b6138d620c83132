//! The hardware half of pipefft: a configuration becomes a plan, the plan becomes rust-hdl blocks,
//! and the blocks become Verilog.
//!
//! This crate is internal. Its items may change in any release; depend on `pipefft` instead.

pub mod blocks;
pub mod board;
pub mod cells;
pub mod config;
pub mod files;
pub mod plan;
pub mod ports;
pub mod rtl;
pub mod text;
pub mod verilog;
