//! Our models of vendor cells, checked against sources that owe nothing to them.
//!
//! For the ECP5 and Gowin, Yosys infers the cells from plain Verilog, and its netlist must behave in our
//! models as the source does. For the iCE40, Yosys ships a model of its own to compare with.

use crate::support::scratch::Scratch;
use crate::support::yosys::{Yosys, synth};

const ECP5: &str = include_str!("../../hdl/src/target/ecp5/models.v");
const ICE40: &str = include_str!("../../hdl/src/target/ice40/models.v");
const GOWIN: &str = include_str!("../../hdl/src/target/gowin/models.v");
const INFERRED: &str = include_str!("verilog/inferred_cells.v");
const INFERRED_BENCH: &str = include_str!("verilog/inferred_cells_bench.v");
const SPRAM_BENCH: &str = include_str!("verilog/spram_model_bench.v");
const ICE40_BENCH: &str = include_str!("verilog/ice40_model_bench.v");

/// Compiles and runs a bench, and gives what it printed.
fn simulate(scratch: &Scratch, arguments: &str) -> String {
    let arguments = format!("-g2005 -s bench -o bench {arguments}");
    scratch.run("iverilog", &arguments).succeeded();
    scratch.run("vvp", "-n bench").succeeded()
}

/// Asserts that what `commands` make of the plain Verilog behaves like it in these `models`, and gives
/// that netlist.
fn assert_inferred_cells_match(yosys: Yosys, commands: &str, models: &str) -> String {
    let scratch = Scratch::new();
    scratch.write("models.v", models);
    scratch.write("source.v", INFERRED);
    scratch.write("bench.v", INFERRED_BENCH);
    let script = format!(
        "read_verilog source.v\n{commands}
        opt_clean -purge; rename inferred netlist; write_verilog -noattr netlist.v"
    );
    scratch.write("infer.ys", script);
    scratch.run(yosys.path(), "-q infer.ys").succeeded();
    let printed = simulate(&scratch, "bench.v source.v netlist.v models.v");
    assert!(printed.starts_with("0 differences"), "{printed}");
    scratch.read("netlist.v")
}

/// Whether a cell has this number as a parameter.
fn is_set(netlist: &str, parameter: &str, value: u32) -> bool {
    let is_written = |base| netlist.contains(&format!(".{parameter}(32'{base}{value})"));
    ["d", "sd"].into_iter().any(is_written)
}

#[test]
fn ecp5_models_match_what_yosys_infers() {
    // Stopping before flip-flops and LUTs are mapped leaves no other vendor cell in the netlist.
    let commands = "synth_ecp5 -top inferred -run :map_ffram";
    let netlist = assert_inferred_cells_match(Yosys::System, commands, ECP5);
    assert_eq!(netlist.matches("MULT18X18D").count(), 2);
    for width in [1, 2, 4, 9, 18, 36] {
        assert!(
            is_set(&netlist, "DATA_WIDTH_A", width),
            "no DP16KD is {width} bits wide"
        );
    }
}

#[test]
fn gowin_models_match_what_yosys_infers() {
    // The narrow memories would take another cell, which no core instantiates.
    let flow =
        synth("gowin", "inferred").replace("-lib block_ram.txt", "-lib block_ram.txt r:WIDTH>=9");
    let (as_far_as_memories, _) = flow.rsplit_once('\n').unwrap();
    let netlist = assert_inferred_cells_match(Yosys::Pinned, as_far_as_memories, GOWIN);
    assert!(netlist.contains("MULT18X18 "));
    for width in [9, 18, 36] {
        assert!(
            is_set(&netlist, "BIT_WIDTH_0", width),
            "no SDPX9B is {width} bits wide"
        );
    }
}

#[test]
fn the_ice40_multiplier_matches_that_of_yosys() {
    let scratch = Scratch::new();
    scratch.write("model.v", ICE40);
    scratch.write("bench.v", ICE40_BENCH);
    let script = "read_verilog -sv -D NO_ICE40_DEFAULT_ASSIGNMENTS -defer +/ice40/cells_sim.v
        read_verilog bench.v; hierarchy -top products; proc; flatten; opt_clean
        rename products yosys_products; write_verilog -noattr theirs.v";
    scratch.write("extract.ys", script);
    scratch.run("yosys", "-q extract.ys").succeeded();
    let printed = simulate(&scratch, "bench.v theirs.v model.v");
    assert!(printed.starts_with("0 differences"), "{printed}");
}

#[test]
fn the_single_port_ram_matches_that_of_yosys() {
    let scratch = Scratch::new();
    let (_, theirs) = Yosys::Pinned.netlist_and_verilog(
        "module empty; endmodule",
        "hierarchy -top empty",
        "ice40",
    );
    scratch.write("theirs.v", theirs);
    scratch.write("ours.v", ICE40.replace("module SB_", "module our_SB_"));
    scratch.write("bench.v", SPRAM_BENCH);
    scratch
        .run(
            "iverilog",
            "-g2012 -s bench -o bench bench.v theirs.v ours.v",
        )
        .succeeded();
    let printed = scratch.run("vvp", "-n bench").succeeded();
    assert!(printed.starts_with("0 differences"), "{printed}");
}

#[test]
fn a_mode_or_pin_that_is_not_modelled_stops_the_simulator() {
    let scratch = Scratch::new();
    scratch.write("models.v", format!("{ECP5}{ICE40}{GOWIN}"));
    let write_bench = |instance: &str| {
        let body = "reg high = 0; initial begin #1 high = 1; #1 $display(\"went on\"); end";
        scratch.write(
            "bench.v",
            format!("module bench; {body} {instance}; endmodule"),
        );
    };
    for instance in [
        r#"MULT18X18D #(.REG_OUTPUT_CLK("CLK1")) used ()"#,
        r#"DP16KD #(.CLKAMUX("INV")) used ()"#,
        "DP16KD #(.DATA_WIDTH_A(8)) used ()",
        "MULT18X18 #(.PIPE_REG(1)) used ()",
        "SDPX9B #(.READ_MODE(1)) used ()",
        "SB_MAC16 #(.TOPOUTPUT_SELECT(1), .BOTOUTPUT_SELECT(1)) used ()",
    ] {
        write_bench(instance);
        let built = scratch.run("iverilog", "-s bench -o bench bench.v models.v");
        assert!(built.stderr.contains("is_not_modelled"), "{instance}");
        assert_ne!(built.status, Some(0));
    }
    for instance in [
        "MULT18X18D used (.SOURCEA(high))",
        r#"DP16KD #(.RESETMODE("ASYNC")) used (.RSTB(high))"#,
        "SB_MAC16 #(.TOPOUTPUT_SELECT(3), .BOTOUTPUT_SELECT(3)) used (.AHOLD(high))",
        "MULT18X18 used (.ASEL(high))",
        "SDPX9B used (.RESETB(high))",
        "SB_SPRAM256KA used (.CLOCK(high), .CHIPSELECT(1'b1), .MASKWREN(4'd3))",
    ] {
        write_bench(instance);
        let printed = simulate(&scratch, "bench.v models.v");
        assert!(printed.contains("not modelled") && !printed.contains("went on"));
    }
}

#[test]
fn reading_a_word_while_it_is_written_gives_x() {
    let scratch = Scratch::new();
    scratch.write("models.v", ECP5);
    scratch.write("bench.v", include_str!("verilog/collision_bench.v"));
    let printed = simulate(&scratch, "bench.v models.v");
    assert_eq!(printed, "collision x\nneighbour 0\nafterwards 1\n");
}
