//! Counts beats into frames. It gives each its position, and the tags of its frame's first beat.
//!
//! The input comes in blocks, each of which ends a frame. A block that is longer than a frame loses its
//! first beats here. A shorter one has only the last positions, and leaves the rest to a history.
//!
//! The sender's `tlast` is only checked, so a wrong one does no harm to the data.

mod block;

use pipefft_rtl::{AnyBlock, Shape, ShapeRecord};
use serde::Serialize;

use super::planning::Planning;
use super::site::Site;
use super::step_plan::{StepPlan, Timing};
use crate::cost::Cost;
use crate::stream::{ErrorBound, Stream};

#[derive(Clone, Debug, Serialize)]
pub struct Framer {
    /// The beats of a block, where no frame is halved.
    pub block: usize,
    /// How many of those are dropped.
    pub skipped: usize,
}

const LATENCY: u32 = 1;
/// The flags that count and check: valid, last, and four for `frame_error`.
const FLAGS: u32 = 6;

impl Framer {
    pub fn plan(at: &mut Planning, block: usize) -> (Self, Cost) {
        at.stream.tags.clamped = false;
        at.stream.tags.resized = at.stream.digits.max_halvings > 0;
        let skipped = block.saturating_sub(at.stream.digits.beats());
        let skipping = Cost::counter(Shape::counting_to(skipped).bits);
        (
            Self { block, skipped },
            at.delay(LATENCY) + Self::control_cost(&at.stream) + skipping,
        )
    }

    /// The cost of following the frames of a stream.
    pub(super) fn control_cost(stream: &Stream) -> Cost {
        Cost::counter(stream.digits.beat_bits()) + Cost::registered_luts(FLAGS + stream.tags.bits())
    }
}

impl StepPlan for Framer {
    fn job(&self) -> String {
        "framer".into()
    }

    fn timing(&self, _: &Stream) -> Timing {
        Timing::Aligned { latency: LATENCY }
    }

    fn position_bits(&self, _: &Stream, _: u32) -> u32 {
        0
    }

    fn source_beats_held(&self, _: u64) -> u64 {
        self.skipped as u64
    }

    fn bound_error(&self, _: &Stream, _: &mut ErrorBound) {}

    fn block(&self, site: &Site) -> AnyBlock {
        AnyBlock::new(block::Hardware::new(self, site))
    }
}
