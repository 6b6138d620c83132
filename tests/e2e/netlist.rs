//! Synthesised netlists, simulated against the Rust core, which is itself checked against the
//! model. Yosys can drop a multiplier with no error, and some cells exist only in synthesis.

use crate::support::board::{SimulatedBoard, audio_analyser};
use crate::support::configs::rng;
use crate::support::cores::exercise;
use crate::support::frames::hard_frames;
use crate::support::yosys::Yosys;

const ICE40_CELLS: [&str; 2] = ["SB_MAC16", "SB_RAM40_4K"];

#[test]
fn the_ice40_target_survives_the_pinned_yosys() {
    Yosys::Pinned.check_netlist("ice40", exercise("size=32 target=ice40"), &ICE40_CELLS);
}

#[test]
fn the_ice40_target_survives_the_system_yosys() {
    Yosys::System.check_netlist("ice40", exercise("size=32 target=ice40"), &ICE40_CELLS);
}

#[test]
fn the_generic_target_survives_the_pinned_yosys_for_ice40() {
    Yosys::Pinned.check_netlist("ice40", exercise("size=32"), &ICE40_CELLS);
}

#[test]
fn the_generic_target_survives_the_system_yosys_for_ice40() {
    Yosys::System.check_netlist("ice40", exercise("size=32"), &ICE40_CELLS);
}

#[test]
fn multipliers_in_logic_survive_synthesis() {
    let core = exercise("size=16 radix=2 target=ice40 max_dsp=0 input_width=8");
    Yosys::Pinned.check_netlist("ice40", core, &["SB_CARRY"]);
}

#[test]
fn the_ecp5_target_survives_synthesis() {
    let cells = ["MULT18X18D", "DP16KD", "CCU2C", "TRELLIS_DPR16X4"];
    Yosys::Pinned.check_netlist("ecp5", exercise("size=128 target=ecp5"), &cells);
}

#[test]
fn the_generic_target_survives_synthesis_for_ecp5() {
    Yosys::Pinned.check_netlist("ecp5", exercise("size=32"), &["MULT18X18D"]);
}

#[test]
fn lanes_survive_synthesis() {
    let core = exercise("size=16 lanes=4 target=ecp5");
    Yosys::Pinned.check_netlist("ecp5", core, &["MULT18X18D", "CCU2C"]);
}

#[test]
fn an_analyser_on_a_board_survives_synthesis() {
    let keys =
        "size=16 target=ice40 input_width=7 real_input=true window=hann power=true average=2";
    let mut board = SimulatedBoard::new(keys).recording();
    board.finish_self_test();
    assert!(board.shows_a_pass());
    board.check(&hard_frames(&board.plan.config, 2, &mut rng(1)));
    Yosys::Pinned.check_netlist("ice40", board.into_replay(), &["SB_MAC16"]);
}

#[test]
#[ignore = "simulates a full UP5K gate by gate, for minutes"]
fn the_netlist_of_the_audio_analyser_passes_its_self_test() {
    let mut board = SimulatedBoard::new(&audio_analyser()).recording();
    board.finish_self_test();
    assert!(board.shows_a_pass());
    Yosys::Pinned.check_netlist("ice40", board.into_replay(), &ICE40_CELLS);
}
