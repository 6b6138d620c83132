//! Synthesis: the script for Yosys, the warnings that must stop the flow, and the netlist.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::device::{Device, Family};

pub const SCRIPT: &str = "synth.ys";
pub const NETLIST: &str = "netlist.json";

/// After any of these warnings, the netlist may not do what the Verilog does.
const MISCOMPILE_SIGNS: [&str; 6] = [
    "Driver-driver conflict",
    "multiple conflicting drivers",
    "is used but has no driver",
    "found logic loop",
    "is implicitly declared",
    "out of bounds",
];

pub fn script(device: &Device, top: &str, sources: &[&str]) -> String {
    let synth = match device.family {
        Family::Ecp5 => "synth_ecp5",
        Family::Ice40 if device.capacity.dsp > 0 => "synth_ice40 -dsp",
        Family::Ice40 => "synth_ice40",
    };
    format!(
        "read_verilog -defer {}\n{synth} -top {top} -json {NETLIST}\n",
        sources.join(" ")
    )
}

/// The first warning in `log` that signals a miscompile.
pub fn miscompile_warning(log: &str) -> Option<&str> {
    log.lines()
        .filter(|line| line.contains("Warning:"))
        .find(|line| MISCOMPILE_SIGNS.iter().any(|sign| line.contains(sign)))
}

/// As much of Yosys's JSON netlist as the report needs.
#[derive(Deserialize)]
pub struct Netlist {
    creator: String,
    modules: HashMap<String, Module>,
}

#[derive(Deserialize)]
struct Module {
    #[serde(default)]
    attributes: HashMap<String, serde::de::IgnoredAny>,
    #[serde(default)]
    cells: HashMap<String, Cell>,
}

#[derive(Deserialize)]
struct Cell {
    #[serde(rename = "type")]
    kind: String,
    #[serde(default)]
    parameters: HashMap<String, serde_json::Value>,
}

/// A clock rate that a cell cannot exceed, and that nextpnr does not check.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Ceiling {
    pub mhz: f64,
    pub cause: &'static str,
}

impl Netlist {
    /// The name and version of the Yosys that wrote it.
    pub fn creator(&self) -> &str {
        self.creator.split(" (").next().unwrap_or_default()
    }

    /// Counts the device's cells under `module`, through any hierarchy that was kept.
    fn count(&self, module: &str, wanted: &impl Fn(&Cell) -> bool) -> u64 {
        let cells = self
            .modules
            .get(module)
            .into_iter()
            .flat_map(|module| module.cells.values());
        let count_one = |cell: &Cell| match self.modules.get(&cell.kind) {
            Some(inner) if !inner.is_device_cell() => self.count(&cell.kind, wanted),
            _ => u64::from(wanted(cell)),
        };
        cells.map(count_one).sum()
    }

    pub fn flip_flops(&self, top: &str) -> u64 {
        self.count(top, &|cell| {
            cell.kind.starts_with("SB_DFF") || cell.kind == "TRELLIS_FF"
        })
    }

    /// The limits are the block RAM's least pulse widths in Project Trellis's data for speed
    /// grade 6. Nothing times the inside of a multiplier, so it is held to the same limit.
    pub fn ceiling(&self, top: &str) -> Option<Ceiling> {
        let reads_before_writing = |cell: &Cell| {
            cell.kind == "DP16KD"
                && cell
                    .parameters
                    .values()
                    .any(|value| value == "READBEFOREWRITE")
        };
        let is_hard = |cell: &Cell| matches!(&*cell.kind, "DP16KD" | "PDPW16KD" | "MULT18X18D");
        if self.count(top, &reads_before_writing) > 0 {
            Some(Ceiling {
                mhz: 155.0,
                cause: "a block RAM that reads before it writes",
            })
        } else if self.count(top, &is_hard) > 0 {
            Some(Ceiling {
                mhz: 212.0,
                cause: "the block RAMs and multipliers",
            })
        } else {
            None
        }
    }
}

impl Module {
    fn is_device_cell(&self) -> bool {
        self.attributes.contains_key("blackbox") || self.attributes.contains_key("whitebox")
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn netlist(inner_cell: serde_json::Value) -> Netlist {
        let netlist = json!({
            "creator": "Yosys 0.71 (git sha1 0)",
            "modules": {
                "TRELLIS_FF": {"attributes": {"whitebox": "1"}, "cells": {"model": {"type": "$dff"}}},
                "kept": {"cells": {"a": {"type": "TRELLIS_FF"}, "b": inner_cell}},
                "top": {"cells": {"a": {"type": "kept"}, "b": {"type": "kept"}, "c": {"type": "TRELLIS_FF"}}},
            },
        });
        serde_json::from_value(netlist).unwrap()
    }

    #[test]
    fn cells_are_counted_through_kept_modules() {
        assert_eq!(netlist(json!({"type": "LUT4"})).flip_flops("top"), 3);
    }

    #[test]
    fn the_slowest_hard_cell_sets_the_ceiling() {
        let mhz = |cell| netlist(cell).ceiling("top").map(|ceiling| ceiling.mhz);
        let ram = |mode| json!({"type": "DP16KD", "parameters": {"WRITEMODE_A": mode}});
        assert_eq!(mhz(json!({"type": "LUT4"})), None);
        assert_eq!(mhz(ram("NORMAL")), Some(212.0));
        assert_eq!(mhz(ram("READBEFOREWRITE")), Some(155.0));
    }

    #[test]
    fn only_warnings_about_the_logic_stop_the_flow() {
        let harmless = "Warning: Resizing cell port top.ram.DOA from 4 bits to 18 bits.\n";
        let conflict =
            "Warning: Driver-driver conflict for \\p [0] between cell a.Q and constant 1'x";
        assert_eq!(miscompile_warning(harmless), None);
        assert_eq!(
            miscompile_warning(&format!("{harmless}{conflict}\n")),
            Some(conflict)
        );
    }
}
