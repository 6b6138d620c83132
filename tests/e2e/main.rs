//! End-to-end tests, one module for each topic. They share one binary because linking is slow.

mod accuracy;
mod agreement;
mod analyser;
mod bad_input;
mod board;
mod cell_models;
mod emitted_verilog;
mod explore;
mod frame_control;
mod generate;
mod harness;
mod intervals;
mod known_answers;
mod lanes;
mod leaf_cells;
mod library;
mod manual;
mod netlist;
mod ofdm;
mod run;
mod sim;
mod stored;
mod streaming;
mod support;
mod synth;
mod user_flows;
