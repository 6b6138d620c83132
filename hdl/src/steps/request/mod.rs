//! Brings what `s_axis_tuser` asks of a frame within the core's limits.

mod block;

use pipefft_rtl::{AnyBlock, Shape, ShapeRecord};
use serde::Serialize;

use super::planning::Planning;
use super::site::Site;
use super::step_plan::{StepPlan, Timing};
use crate::cost::Cost;
use crate::stream::{ErrorBound, Stream};

#[derive(Clone, Debug, Serialize)]
pub struct Request {
    pub max_prefix: usize,
    pub latency: u32,
}

/// One tick clamps the size, and finds the limit of the prefix.
const SIZE_LATENCY: u32 = 1;
/// Comparing the prefix with its limit takes a tick, and so does choosing between them.
const PREFIX_LATENCY: u32 = SIZE_LATENCY + 2;

impl Request {
    pub fn plan(at: &mut Planning, max_prefix: usize) -> (Self, Cost) {
        let max_halvings = at.stream.digits.max_halvings;
        let latency = match (max_prefix, max_halvings) {
            (0, 0) => 0,
            (0, _) => SIZE_LATENCY,
            _ => PREFIX_LATENCY,
        };
        let tags = &mut at.stream.tags;
        tags.halvings = Shape::counting_to(max_halvings.into());
        tags.prefix = Shape::counting_to(max_prefix);
        // Each bit is compared, chosen and delayed.
        let clamping = Cost::registered_luts(3 * (tags.bits() + u32::from(max_halvings > 0)));
        tags.clamped = latency > 0;
        (
            Self {
                max_prefix,
                latency,
            },
            at.delay(latency) + clamping,
        )
    }
}

impl StepPlan for Request {
    fn job(&self) -> String {
        "request".into()
    }

    fn timing(&self, _: &Stream) -> Timing {
        Timing::Aligned {
            latency: self.latency,
        }
    }

    fn position_bits(&self, _: &Stream, _: u32) -> u32 {
        0
    }

    fn bound_error(&self, _: &Stream, _: &mut ErrorBound) {}

    fn block(&self, site: &Site) -> AnyBlock {
        AnyBlock::new(block::Hardware::new(self, site))
    }
}
