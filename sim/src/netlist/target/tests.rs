//! What the families make of netlists. These tests stand here because they need the JSON reader.

use pipefft_hdl::target::catalogue::{LFE5U_85F, UP5K};
use pipefft_hdl::target::toolchain::{Device, Grade};
use serde_json::{Value, json};

use crate::netlist::Netlist;

fn mhz(device: &Device, cells: &[Value]) -> Option<f64> {
    mhz_at(&device.toolchain.grades[0], cells)
}

fn mhz_at(grade: &Grade, cells: &[Value]) -> Option<f64> {
    let named = cells
        .iter()
        .enumerate()
        .map(|(at, cell)| (at.to_string(), cell.clone()));
    let netlist = json!({"creator": "Yosys", "modules": {
        "kept": {"cells": Value::Object(named.collect())},
        "top": {"cells": {"inner": {"type": "kept"}}},
    }});
    let netlist: Netlist = serde_json::from_value(netlist).unwrap();
    let flat = netlist.flatten("top").unwrap();
    grade
        .ceiling(&flat.device_cells())
        .map(|ceiling| ceiling.mhz)
}

#[test]
fn the_slowest_hard_cell_sets_the_ceiling_of_an_ecp5() {
    let ram = |mode| json!({"type": "DP16KD", "parameters": {"WRITEMODE_A": mode}});
    assert_eq!(mhz(&LFE5U_85F, &[json!({"type": "LUT4"})]), None);
    let limits = |grade: &Grade| {
        let with = |mode| mhz_at(grade, &[ram("NORMAL"), ram(mode)]).unwrap();
        (
            grade.number.unwrap(),
            with("NORMAL"),
            with("READBEFOREWRITE"),
        )
    };
    assert_eq!(
        Vec::from_iter(LFE5U_85F.toolchain.grades.iter().map(limits)),
        [(6, 212.0, 155.0), (7, 254.0, 193.0), (8, 271.0, 214.0)]
    );
}

#[test]
fn the_slowest_hard_cell_sets_the_ceiling_of_an_up5k() {
    let multiplier = |first, second| {
        json!({"type": "SB_MAC16", "parameters":
                {"A_REG": "1", "PIPELINE_16x16_MULT_REG1": first, "PIPELINE_16x16_MULT_REG2": second}})
    };
    let spram = json!({"type": "SB_SPRAM256KA"});
    assert_eq!(mhz(&UP5K, &[json!({"type": "SB_RAM40_4K"})]), None);
    assert_eq!(
        mhz(&UP5K, &[multiplier("1", "0"), multiplier("0", "1")]),
        Some(90.0)
    );
    assert_eq!(
        mhz(&UP5K, &[multiplier("1", "1"), spram.clone()]),
        Some(70.0)
    );
    assert_eq!(
        mhz(&UP5K, &[multiplier("1", "0"), multiplier("0", "0"), spram]),
        Some(50.0)
    );
}

fn multiplier(parameters: Value, enables: &[Value]) -> Value {
    let mut cell =
        json!({"type": "MULT18X18D", "parameters": parameters, "connections": {"CLK0": [2]}});
    for (at, enable) in enables.iter().enumerate() {
        cell["connections"][format!("CE{at}")] = enable.clone();
    }
    cell
}

fn registered(enables: &[Value]) -> Value {
    multiplier(json!({"REG_OUTPUT_CLK": "CLK0"}), enables)
}

fn verdict(before: [Value; 2], after: [Value; 2]) -> Option<String> {
    let [before, after] = [before, after].map(|[a, b]| {
        let netlist = json!({"creator": "", "modules": {"top": {"cells": {"a": a, "b": b}}}});
        serde_json::from_value::<Netlist>(netlist).unwrap()
    });
    let [before, after] = [&before, &after].map(|netlist| netlist.flatten("top").unwrap());
    let check = LFE5U_85F.toolchain.router.check.as_ref().unwrap();
    (check.find_fault)(&before.device_cells(), &after.device_cells())
}

fn apart() -> [Value; 2] {
    [registered(&[json!([3])]), registered(&[json!([4])])]
}

#[test]
fn renamed_nets_and_a_neighbours_nets_on_spare_pins_are_harmless() {
    let after = [
        registered(&[json!([14]), json!([13])]),
        registered(&[json!([13])]),
    ];
    assert_eq!(verdict(apart(), after), None);
}

#[test]
fn an_enable_that_moved_is_found_with_or_without_its_parameter() {
    let shared = [json!([3]), json!([4])];
    let unnamed = verdict(apart(), [registered(&shared[..1]), registered(&shared)]);
    assert!(
        unnamed
            .unwrap()
            .contains("a and b had different nets on CE0")
    );

    let rewritten = multiplier(
        json!({"REG_OUTPUT_CLK": "CLK0", "REG_OUTPUT_CE": "CE1"}),
        &shared,
    );
    let named = verdict(apart(), [registered(&shared[..1]), rewritten]);
    assert_eq!(named.unwrap(), "CE0 of the multiplier b has moved to CE1");

    let emptied = verdict(
        apart(),
        [
            registered(&shared[..1]),
            registered(&[json!([]), json!([4])]),
        ],
    );
    assert_eq!(emptied.unwrap(), "CE0 of the multiplier b has lost its net");
}

#[test]
fn a_multiplier_without_registers_may_lose_its_pins() {
    let plain = |enable| multiplier(json!({"REG_OUTPUT_CLK": "NONE"}), &[json!([enable])]);
    let first = || registered(&[json!([3])]);
    assert_eq!(verdict([first(), plain(4)], [first(), plain(3)]), None);
}
