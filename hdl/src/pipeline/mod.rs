//! A whole core: its steps, grouped into sections that stall together, and the ports around them.

mod buffers;
mod core;
mod fifo;
mod handover;
mod intake;
mod pacer;
mod plan;
mod section;
mod strobe;
mod throttle;

pub use self::core::Core;
pub use buffers::{FifoPlan, IntakePlan, ThrottlePlan};
pub use plan::{Pipeline, SectionPlan, Stage, Step};
