//! What the user asked for, checked once. Past a [`Config`], nothing can fail on user input.

mod values;

pub use values::{Config, Direction, InputOrder, OutputOrder, Radix, Rounding, Target, Window};
