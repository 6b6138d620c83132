//! The three C functions through which a compiled core is used.
//!
//! A core's ports pass through two buffers, one for each direction. They lie there in their order, each
//! in whole bytes with the lowest first, as Verilator keeps them on a little-endian machine.

use std::ops::Range;

use pipefft_hdl::config::Config;
use pipefft_hdl::ports::ports;

/// Each port of one direction, and its place in the buffer.
pub fn layout(config: &Config, of_inputs: bool) -> Vec<(&'static str, Range<usize>)> {
    let (mut all, mut end) = (Vec::new(), 0);
    for port in ports(config) {
        if port.is_input == of_inputs && port.name != "clk" {
            let start = end;
            end += port.width.div_ceil(8) as usize;
            all.push((port.name, start..end));
        }
    }
    all
}

pub fn source(config: &Config) -> String {
    let copies = |of_inputs: bool| {
        let copy = |(name, bytes): (&str, Range<usize>)| {
            let (port, start, length) = (format!("&core.{name}"), bytes.start, bytes.len());
            match of_inputs {
                true => format!("  std::memcpy({port}, inputs + {start}, {length});\n"),
                false => format!("  std::memcpy(outputs + {start}, {port}, {length});\n"),
            }
        };
        String::from_iter(layout(config, of_inputs).into_iter().map(copy))
    };
    // Registers start at random, so a core that needs more than its reset fails.
    format!(
        r#"#include <cstring>
#include "Vcore.h"

double sc_time_stamp() {{ return 0; }}

struct Context : VerilatedContext {{
  Context() {{ threads(1); randReset(2); randSeed(1); }}
}};
struct Simulation {{
  Context context;
  Vcore core{{&context}};
}};

extern "C" Simulation* create() {{ return new Simulation; }}
extern "C" void destroy(Simulation* simulation) {{ delete simulation; }}
extern "C" void cycle(Simulation* simulation, const char* inputs, char* outputs) {{
  Vcore& core = simulation->core;
{}  core.clk = 0;
  core.eval();
{}  core.clk = 1;
  core.eval();
}}
"#,
        copies(true),
        copies(false)
    )
}
