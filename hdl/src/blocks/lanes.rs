//! Steps that work across the lanes of one beat.

use super::io::{Control, Io, Sample, SampleDelay, bundle};
use crate::cells::{Adder, AdderOp};
use crate::config::Config;
use crate::plan::{ShufflePlan, Step};
use crate::rtl::*;

bundle! {
    struct Combination {
        first: Const<usize>,
        second: Const<usize>,
        re: Adder,
        im: Adder,
    }
}

/// The lower lane of each pair gets the sum, and the upper one the difference.
#[derive(LogicBlock)]
pub struct LaneButterfly {
    label: Label,
    pub io: Io,
    lane: Vec<Combination>,
}

impl LaneButterfly {
    pub fn new(config: &Config, step: &Step, bit: u32) -> Self {
        let span = 1 << bit;
        let lane = |lane: usize| {
            let op = if lane & span == 0 {
                AdderOp::Sum
            } else {
                AdderOp::Difference
            };
            let adder = || Adder::new(config.target, op, step.output.part);
            let (first, second) = (Const::new(lane & !span), Const::new(lane | span));
            Combination {
                first,
                second,
                re: adder(),
                im: adder(),
            }
        };
        let purpose = format!("Sums and differences of the lanes that are {span} apart.");
        Self {
            label: Label::module(format!("lane_butterfly_{span}"), purpose),
            io: Io::new(config, step, Control::Passed),
            lane: (0..step.output.lanes).map(lane).collect(),
        }
    }
}

impl Logic for LaneButterfly {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0_usize..self.lane.len() {
            self.lane[i].re.a.next = self.io.input[self.lane[i].first.index()].re.val();
            self.lane[i].re.b.next = self.io.input[self.lane[i].second.index()].re.val();
            self.lane[i].im.a.next = self.io.input[self.lane[i].first.index()].im.val();
            self.lane[i].im.b.next = self.io.input[self.lane[i].second.index()].im.val();
            self.lane[i].im.carry.next = self.io.input[self.lane[i].second.index()].flag.val();
            self.io.output[i].re.next = self.lane[i].re.q.val();
            self.io.output[i].im.next = self.lane[i].im.q.val();
        }
    }
}

/// Moves samples between lanes, as a [`ShufflePlan`] says.
#[derive(LogicBlock)]
pub struct Shuffle {
    label: Label,
    pub io: Io,
    straight: Vec<Const<usize>>,
    crossed: Vec<Const<usize>>,
    time_bit: Const<u32>,
    crossing: Delay<bool>,
    result: Vec<SampleDelay>,
}

impl Shuffle {
    pub fn new(config: &Config, step: &Step, plan: &ShufflePlan) -> Self {
        let (time_bit, lane_flip) = plan.cross.unwrap_or_default();
        let crosses = plan.cross.is_some();
        Self {
            label: Label::module(
                "shuffle",
                "Moves samples between lanes, as part of reordering them.",
            ),
            io: Io::new(config, step, Control::Passed),
            straight: consts(plan.sources.iter().copied()),
            crossed: consts(plan.sources.iter().map(|source| source ^ lane_flip)),
            time_bit: Const::new(time_bit),
            crossing: Delay::flag_if(crosses, step.input.lead),
            result: many(step.output.lanes, || {
                Sample::of(&step.output).delay(crosses.into())
            }),
        }
    }
}

impl Logic for Shuffle {
    #[hdl_gen]
    fn update(&mut self) {
        self.crossing.next = self.io.position_in.val().get_bit(self.time_bit.val());
        for i in 0_usize..self.result.len() {
            if self.crossing.val() {
                self.result[i].re.next = self.io.input[self.crossed[i].index()].re.val();
                self.result[i].im.next = self.io.input[self.crossed[i].index()].im.val();
                self.result[i].flag.next = self.io.input[self.crossed[i].index()].flag.val();
            } else {
                self.result[i].re.next = self.io.input[self.straight[i].index()].re.val();
                self.result[i].im.next = self.io.input[self.straight[i].index()].im.val();
                self.result[i].flag.next = self.io.input[self.straight[i].index()].flag.val();
            }
            self.io.output[i].re.next = self.result[i].re.val();
            self.io.output[i].im.next = self.result[i].im.val();
            self.io.output[i].flag.next = self.result[i].flag.val();
        }
    }
}
