//! Signals with run-time widths for rust-hdl, and the loop that clocks them.
//!
//! A block is a `#[derive(LogicBlock)]` struct with an `#[hdl_gen]` kernel. The kernel is both what
//! is simulated and what [`crate::verilog`] prints.
//!
//! - A signal holds a `bool` or an integer. Expressions are exact, `>>` keeps the sign, and only
//!   an assignment cuts a value to the width of its target. A signal of no bits is always zero.
//! - Assign a wire on every path, and before the kernel reads it. A register keeps its value where
//!   it is not assigned.
//! - The clock is implicit. Registers take their enable from the nearest [`WithEnable`] around
//!   them, and their reset, if they have a reset value, from the nearest [`WithReset`].
//! - An `if` on a [`Const`] is decided when printing, and what nothing reads is left out.
//! - An index is made of loop variables, numbers, `+`, `-`, `*` and `Const::index`.
//! - A block with a [`Label`] is a Verilog module; any other is printed inside its parent. A block
//!   with no kernel is a bundle of its parent's signals, and one named `io` adds nothing to their
//!   names.
//!
//! ```
//! use pipefft_hdl::rtl::*;
//!
//! #[derive(LogicBlock)]
//! struct Counter {
//!     up: In<bool>,
//!     count: OutReg,
//! }
//!
//! impl Logic for Counter {
//!     #[hdl_gen]
//!     fn update(&mut self) {
//!         if self.up.val() {
//!             self.count.next = self.count.val() + 1;
//!         }
//!     }
//! }
//!
//! let mut counter = Counter { up: In::flag(), count: OutReg::new(unsigned(2)) };
//! counter.up.next = true;
//! (0..5).for_each(|_| clock(&mut counter));
//! assert_eq!(counter.count.val(), 1);
//! ```

mod atom;
mod clocking;
mod register;
mod shape;
mod signal;
mod structure;

pub(crate) use atom::Declaration;
pub(crate) use clocking::is_enabled_edge;
pub use clocking::{WithEnable, WithReset, clock, clock_in_walks, edge, settle};
pub use register::{Delay, OutReg, Reg};
pub use rust_hdl::prelude::{Block, Logic, LogicBlock, ast, block, hdl_gen, logic, probe};
pub use shape::{FlagOps, Shape, Value, WordOps, low_mask, signed, unsigned};
pub use signal::{Const, In, Out, Wire};
pub(crate) use structure::LABEL_SCOPE;
pub use structure::{Label, Maybe, consts, many};
