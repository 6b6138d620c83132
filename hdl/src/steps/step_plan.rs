//! What the plan of every step can say.

use pipefft_rtl::AnyBlock;

use super::site::Site;
use crate::stream::{ErrorBound, Stream};

/// What a step needs of its neighbours. All counts are in ticks of the step.
#[derive(Clone, Copy, Debug)]
pub enum Timing {
    /// Control and data come in together, and leave together so much later.
    Aligned { latency: u32 },
    /// The data takes `latency`. Control comes at least `lookahead` before it, and passes through
    /// at least `control_registers`.
    Through {
        latency: u32,
        lookahead: u32,
        control_registers: u32,
    },
    /// A frame is stored, so the lookaheads on the two sides have nothing to do with each other.
    /// The data leaves `read_latency` after its position is counted out.
    Stored { lookahead: u32, read_latency: u32 },
}

impl Timing {
    /// For a step that passes control on as it came.
    pub fn passing(latency: u32, lookahead: u32) -> Self {
        Self::Through {
            latency,
            lookahead,
            control_registers: 0,
        }
    }
}

pub trait StepPlan {
    /// What it does, as the end of its name in the Verilog.
    fn job(&self) -> String;

    fn timing(&self, input: &Stream) -> Timing;

    /// How many of the lowest bits of a position it needs, if the later steps need `wanted`.
    fn position_bits(&self, input: &Stream, _wanted: u32) -> u32 {
        input.digits.beat_bits()
    }

    /// How many beats it waits for: its first output can leave only when the beat of this number,
    /// counted from zero, comes in.
    fn beats_held(&self, _input: &Stream) -> u64 {
        0
    }

    /// How many more of the core's input beats the first output waits for. These come at the source's
    /// pace, which may be slower than the ticks. `block` of them give one frame.
    fn source_beats_held(&self, _block: u64) -> u64 {
        0
    }

    /// Whether it can refuse a beat, and so needs a FIFO in front of it.
    fn can_refuse(&self, _input: &Stream) -> bool {
        false
    }

    /// Adds its share to the proved error. A step that changes no value says so by doing nothing.
    fn bound_error(&self, input: &Stream, bound: &mut ErrorBound);

    fn block(&self, site: &Site) -> AnyBlock;
}
