//! The registers around a core that is measured on its own.
//!
//! With a register on every port, each timed path runs from one register to another and no output
//! can be pruned. The harness never runs anywhere, so it is plain text and not a rust-hdl block.

use pipefft_hdl::ports::Port;

/// With the bit from the stage before, three outputs fill one LUT4.
const FOLD: u32 = 3;

/// The module `top`, which holds the core `name`. If the ports need more than `pins` pins, the
/// inputs are shifted in through one pin and the outputs folded into another.
pub fn verilog(top: &str, name: &str, ports: &[Port], pins: u32) -> String {
    let (mut inputs, mut outputs) = (0, 0);
    let mut connections = String::from("        .clk(clk)");
    for port in ports.iter().filter(|port| port.name != "clk") {
        let (bus, used) = if port.is_input {
            ("to_core", &mut inputs)
        } else {
            ("from_core", &mut outputs)
        };
        connections += &format!(",\n        .{}({bus}[{used} +: {}])", port.name, port.width);
        *used += port.width;
    }
    let (pin_list, registers) = if inputs + outputs <= pins {
        parallel(inputs, outputs)
    } else {
        serial(inputs, outputs)
    };
    format!(
        "// Puts a register on every port of {name}, to measure its area and clock rate.
module {top} (input clk, {pin_list});
    reg [{inputs}-1:0] to_core;
    wire [{outputs}-1:0] from_core;
    {name} core (
{connections}
    );
{registers}
endmodule
"
    )
}

fn parallel(inputs: u32, outputs: u32) -> (String, String) {
    let pins = format!("input [{inputs}-1:0] pins_in, output reg [{outputs}-1:0] pins_out");
    let registers = "    always @(posedge clk) begin
        to_core <= pins_in;
        pins_out <= from_core;
    end";
    (pins, registers.into())
}

fn serial(inputs: u32, outputs: u32) -> (String, String) {
    let stages = outputs.div_ceil(FOLD);
    let registers = format!(
        "    reg [{FOLD}*{stages}-1:0] held;
    reg [{stages}:0] parity;
    integer stage;
    always @(posedge clk) begin
        to_core <= {{to_core[{inputs}-2:0], pin_in}};
        held <= from_core;
        parity[0] <= 1'b0;
        for (stage = 0; stage < {stages}; stage = stage + 1)
            parity[stage+1] <= parity[stage] ^ (^held[{FOLD}*stage +: {FOLD}]);
    end
    assign pin_out = parity[{stages}];"
    );
    ("input pin_in, output pin_out".into(), registers)
}
