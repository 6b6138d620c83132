//! A generator of pipelined FFT cores for open FPGA toolchains.

// Public only so that the two programs can share it.
#[doc(hidden)]
pub mod cli;
mod failure;
mod flow;
mod output;
