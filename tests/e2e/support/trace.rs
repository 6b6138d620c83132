//! A clock-by-clock record of a block's ports, to be replayed in a Verilog simulator.

use pipefft_hdl::config::Config;
use pipefft_sim::beat::{Beat, DataShape, Packing};
use pipefft_sim::bench::{Device, Inputs, Outputs};

/// Bits, highest first. An `x` is driven as X on an input, and is not compared on an output.
pub type Bits = String;

/// The low `width` bits of a number.
pub fn bits(value: u128, width: u32) -> Bits {
    let digit = |at: u32| if value >> at & 1 == 1 { '1' } else { '0' };
    (0..width).rev().map(digit).collect()
}

pub fn unknown(width: u32) -> Bits {
    "x".repeat(width as usize)
}

/// Ports, with what they hold just before each rising edge of `clk`.
#[derive(Clone, Debug, Default)]
pub struct Trace {
    /// Names and widths. `clk` is not among them.
    pub inputs: Vec<(String, u32)>,
    pub outputs: Vec<(String, u32)>,
    /// For each clock, all inputs and all outputs, each joined in the order of the ports.
    pub clocks: Vec<(Bits, Bits)>,
}

/// Passes a bench's traffic to a core and records it. Idle input data is recorded as X.
pub struct Recorder<D> {
    device: D,
    packing: Packing,
    user_width: u32,
    has_user: bool,
    has_ready: bool,
    pub trace: Trace,
}

impl<D> Recorder<D> {
    /// The ports are worked out from docs/ports.md, not taken from the generator.
    pub fn new(device: D, config: &Config) -> Self {
        let packing = Packing::new(config);
        let (has_user, has_ready) = (config.has_runtime_control(), config.backpressure);
        let flag_bytes =
            1 + u32::from(config.block_floating_point) + u32::from(config.channels > 1);
        let user_width = config.size_bits().next_multiple_of(8) + 8 * flag_bytes;
        let present = |ports: &[(&str, u32)]| {
            let ports = ports.iter().filter(|(_, width)| *width > 0);
            ports.map(|&(name, width)| (name.into(), width)).collect()
        };
        let trace = Trace {
            inputs: present(&[
                ("rst", 1),
                ("m_axis_tready", has_ready.into()),
                ("s_axis_tvalid", 1),
                ("s_axis_tlast", 1),
                ("s_axis_tuser", 32 * u32::from(has_user)),
                ("s_axis_tdata", 8 * packing.input.bytes() as u32),
            ]),
            outputs: present(&[
                ("s_axis_tready", 1),
                ("frame_error", 1),
                ("m_axis_tvalid", 1),
                ("m_axis_tlast", 1),
                ("m_axis_tuser", user_width),
                ("m_axis_tdata", 8 * packing.output.bytes() as u32),
            ]),
            clocks: Vec::new(),
        };
        Self {
            device,
            packing,
            user_width,
            has_user,
            has_ready,
            trace,
        }
    }
}

/// `tvalid`, `tlast`, `tuser` and `tdata`.
fn channel(beat: Option<&Beat>, user_width: u32, shape: DataShape) -> Bits {
    let Some(beat) = beat else {
        return format!("0{}", unknown(1 + user_width + 8 * shape.bytes() as u32));
    };
    let mut all = format!("1{}", u8::from(beat.last)) + &bits(beat.user.into(), user_width);
    all.extend(beat.parts.iter().rev().map(|&p| bits(p, shape.part_bits)));
    all
}

impl<D: Device> Device for Recorder<D> {
    fn cycle(&mut self, inputs: &Inputs) -> std::io::Result<Outputs> {
        let outputs = self.device.cycle(inputs)?;
        let driven = bits(inputs.reset.into(), 1)
            + &bits(inputs.ready.into(), self.has_ready.into())
            + &channel(
                inputs.valid.then_some(&inputs.beat),
                32 * u32::from(self.has_user),
                self.packing.input,
            );
        let mut seen = bits(outputs.ready.into(), 1)
            + &bits(outputs.frame_error.into(), 1)
            + &channel(outputs.beat.as_ref(), self.user_width, self.packing.output);
        // Nothing is promised before the first edge of reset.
        if self.trace.clocks.is_empty() {
            seen = unknown(seen.len() as u32);
        }
        self.trace.clocks.push((driven, seen));
        Ok(outputs)
    }
}
