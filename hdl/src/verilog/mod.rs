//! Prints rust-hdl blocks as Verilog-2005 that is fit to read and clean under lint.
//!
//! rust-hdl's own printer makes a module of every flip-flop and leaves widths to Verilog's rules.
//! This one gathers the kernels into a netlist, folds what the plan has fixed, drops what nothing
//! reads, and spells out every extension and cut.

mod bits;
mod elaborate;
mod expr;
mod kernel;
mod module;
mod netlist;
mod prune;
mod tree;
mod walks;

use rust_hdl::prelude::Block;
pub use walks::walks_per_clock;

/// Every module of `top`, parts first. Their names start with `name`, which the top one bears.
///
/// A `Vec` of ports on `top` becomes one port, with the first element lowest.
pub fn print(top: &dyn Block, name: &str) -> String {
    let mut netlist = elaborate::elaborate(top);
    prune::fold_constants(&mut netlist);
    prune::mark_live(&mut netlist);
    module::print_all(&netlist, name)
}
