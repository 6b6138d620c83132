//! The tests' own machinery must be able to fail, and the sweep must reach every key.

use std::collections::BTreeSet;

use pipefft_hdl::config::KEYS;

use crate::support::configs::{filter_sweep, sweep};
use crate::support::replay::Replay;
use crate::support::trace::{Trace, bits, unknown};

fn counter(step: &str) -> Replay {
    let count = |clock: u128| match clock {
        0 => ("1".into(), unknown(4)),
        _ => ("0".into(), bits(clock - 1, 4)),
    };
    Replay {
        label: step.into(),
        top: "counter".into(),
        verilog: format!(
            "module counter (input clk, rst, output reg [3:0] count);
             always @(posedge clk) count <= rst ? 0 : {step}; endmodule"
        ),
        trace: Trace {
            inputs: vec![("rst".into(), 1)],
            outputs: vec![("count".into(), 4)],
            clocks: (0..=16).map(count).collect(),
        },
    }
}

#[test]
fn a_replay_fails_on_a_wrong_bit_or_an_x_even_in_its_last_clock() {
    counter("count + 1").icarus().unwrap();
    for last in ["4'd14", "4'b111x"] {
        let failure = counter(&format!("count == 14 ? {last} : count + 1")).icarus();
        assert!(failure.unwrap_err().contains("differs at clock 16"));
    }
}

#[test]
fn the_sweep_gives_every_key_but_the_name() {
    let all = sweep(0, 100, 6)
        .chain(filter_sweep(0, 20, 16))
        .collect::<Vec<_>>()
        .join(" ");
    let given: BTreeSet<_> = all.split([' ', '=']).collect();
    let missing = KEYS.iter().filter(|key| !given.contains(key.name));
    assert_eq!(missing.map(|key| key.name).collect::<Vec<_>>(), ["name"]);
}
