//! The steps of a pipeline, and the streams between them.
//!
//! A sample's *position* is its place in the frame, counted over all lanes. The lowest bits of a
//! position give the lane, and the others, the *time bits*, give the beat.

use std::sync::Arc;

use serde::Serialize;

use super::{
    BankPlan, Cost, EighthPlan, MemoryPlan, ReorderPlan, RotatorPlan, ShufflePlan, WindowPlan,
};
use crate::config::{Config, Direction, Rounding};
use crate::rtl::Shape;

/// What passes from one step to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
pub struct Stream {
    pub lanes: usize,
    /// The shape of a real part, and of an imaginary one if there is one.
    pub part: Shape,
    pub is_complex: bool,
    /// Whether each lane has a flag: a carry after a quarter turn, or saturation.
    pub is_flagged: bool,
    /// The width of a beat's number in the longest frame.
    pub time_bits: u32,
    /// How many of the lowest time bits the next steps need.
    pub position_bits: u32,
    /// The width of what was chosen for the frame; see [`TagLayout`].
    pub tag_bits: u32,
    /// Valid, position and tag run this many clocks ahead of the data, so that memories and tables
    /// are read in time with no register on the data.
    pub lead: u32,
}

impl Stream {
    pub fn lane_bits(&self) -> u32 {
        self.lanes.ilog2()
    }

    pub fn imaginary(&self) -> Shape {
        if self.is_complex {
            self.part
        } else {
            Shape::default()
        }
    }

    /// The bits of one lane.
    pub fn word_bits(&self) -> u32 {
        self.part.bits + self.imaginary().bits + u32::from(self.is_flagged)
    }

    /// The bits of all lanes.
    pub fn data_bits(&self) -> u32 {
        self.lanes as u32 * self.word_bits()
    }

    /// How many real and imaginary parts a beat has.
    pub fn parts(&self) -> u32 {
        (self.lanes as u32) << u32::from(self.is_complex)
    }
}

/// The widths of the tag's fields, lowest first. The step that acts on a field shifts it out.
#[derive(Clone, Copy, Debug)]
pub struct TagLayout {
    /// Set with the first beat of a frame whose size differs from the one before.
    pub resized: u32,
    /// The frame has `size >> cut` samples.
    pub cut: u32,
    pub inverse: u32,
    pub prefix: u32,
}

impl TagLayout {
    pub fn of(config: &Config) -> Self {
        let cut = Shape::counting_to(config.max_cut() as usize).bits;
        Self {
            resized: cut.min(1),
            cut,
            inverse: (config.direction == Direction::Runtime).into(),
            prefix: Shape::counting_to(config.max_cyclic_prefix).bits,
        }
    }

    pub fn bits(self) -> u32 {
        self.resized + self.cut + self.inverse + self.prefix
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Step {
    #[serde(flatten)]
    pub kind: Kind,
    #[serde(skip)]
    pub input: Stream,
    pub output: Stream,
    /// Whether the step moves on every second sample only, as pairs of real samples allow.
    pub is_half_rate: bool,
    /// Registers on valid, position and tag.
    pub control_latency: u32,
    pub cost: Cost,
}

/// What a butterfly does with a frame that is too short to need it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Bypass {
    /// Stands in for the butterfly's gain, since a shorter frame has a smaller shift.
    Double,
    /// Where the shift has already come down to zero.
    Copy,
}

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "step", rename_all = "snake_case")]
pub enum Kind {
    /// Clamps what `s_axis_tuser` asks for.
    Decode,
    /// Counts samples into frames and checks `tlast`.
    Frame,
    /// Holds a frame of a new size until the earlier ones have left.
    SizeGate,
    /// Delays the data, to give control a lead.
    Lead,
    /// Exchanges real and imaginary parts: always, or where the tag says so.
    Swap {
        by_tag: bool,
    },
    Window(Arc<WindowPlan>),
    /// Makes one complex sample of two real ones.
    Pack,
    /// Multiplies by -j where the position has both bits of `mask`. The butterfly that follows
    /// completes the negation with its carry.
    QuarterTurn {
        mask: u32,
    },
    /// Adds and subtracts the samples whose positions differ in the time bit `bit`.
    Butterfly {
        bit: u32,
        delay: MemoryPlan,
        bypass: Option<Bypass>,
    },
    /// Adds and subtracts the lanes whose numbers differ in `bit`.
    LaneButterfly {
        bit: u32,
    },
    Round {
        drop: u32,
        rounding: Rounding,
    },
    Rotate(Arc<RotatorPlan>),
    EighthTurn(Arc<EighthPlan>),
    /// Pairs bin k of the packed transform with bin -k, and gives the transforms of the even and of
    /// the odd samples as two lanes.
    Mirror {
        half: MemoryPlan,
    },
    /// Adds those two lanes, and appends the bin at half the sample rate.
    Merge,
    Saturate,
    /// Adds to the tag the shift at which the frame so far fits the output.
    Peak {
        fraction_bits: u32,
    },
    /// Shifts by what the tag says, and keeps two more bits for rounding.
    Scale,
    Shuffle(Arc<ShufflePlan>),
    Reorder(Arc<ReorderPlan>),
    Power(Arc<BankPlan>),
    /// Sums each bin over `average` frames.
    Accumulate {
        totals: MemoryPlan,
    },
    /// Turns the position into a bin index.
    Index,
}
