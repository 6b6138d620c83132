//! The hardware that steps share, each part with its plan and its cost where it has choices.
//!
//! Where a family gives a part as Verilog text, the Rust block is its twin, which the simulation runs.

mod adder;
mod context;
mod counter;
mod fanout;
pub mod memory;
pub mod multiplier;
mod numbering;
mod position;
mod readout;
mod repeater;
mod reversal;
mod rounder;

pub use adder::Adder;
pub use context::Context;
pub use counter::{Counter, Onward};
pub use fanout::Fanout;
pub use numbering::{Numbering, NumberingPlan, Term};
pub use position::{Condition, SizeMask, Successor};
pub use readout::Readout;
pub use repeater::Repeater;
pub use reversal::Reversal;
pub use rounder::Rounder;
