//! Multipliers: one alone, and the *bank* of those that make the products of one lane of a step.

mod accumulator;
mod adder_graph;
mod bank;
mod bank_plan;
mod block;
mod complex;
mod complex_plan;
mod constants;
mod form;
mod gatherer;
mod hard;
mod plan;
mod scaler;
mod serial;
mod widths;

pub use accumulator::{Accumulator, Series};
pub use bank::Bank;
pub use bank_plan::{BankPlan, Banks};
pub use block::Multiplier;
pub use complex::ComplexProduct;
pub use complex_plan::ComplexPlan;
pub use form::Form;
pub use hard::{Dsp, DspControl};
pub use plan::{MultiplierPlan, Product};
pub use scaler::Scaler;
pub use widths::{Precision, Widths};
