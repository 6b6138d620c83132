//! Memories and tables.

mod block;
mod cells;
mod delay_line;
mod plan;
mod sliced;
mod table;

pub use block::Memory;
pub use cells::{Ram, Rom};
pub use delay_line::DelayLine;
pub use plan::{Demand, MemoryPlan};
pub use table::{cheapest_table, stored_bits, table_in_logic};
