//! End-to-end tests, one module for each topic. They share one binary because linking is slow.

mod bad_input;
mod cell_models;
mod harness;
mod leaf_cells;
mod support;
