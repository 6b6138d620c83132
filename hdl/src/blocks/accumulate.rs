//! Sums each bin's power over several frames.

use super::io::{Control, Io, Sample, bundle};
use super::memory::DelayLine;
use crate::cells::{Adder, AdderOp};
use crate::config::Config;
use crate::plan::{MemoryPlan, Step};
use crate::rtl::*;

bundle! {
    struct Lane {
        total: Adder,
        saturated: Reg<bool>,
        line: DelayLine,
    }
}

/// Only the last frame of each group comes out, as the totals.
#[derive(LogicBlock)]
pub struct Accumulate {
    label: Label,
    pub io: Io,
    last_frame: Const,
    frame: Reg,
    adding: Delay<bool>,
    arriving: Delay<bool>,
    read_at: Delay,
    write: Reg<bool>,
    write_at: Delay,
    lane: Vec<Lane>,
}

impl Accumulate {
    pub fn new(config: &Config, step: &Step, plan: &MemoryPlan) -> Self {
        let (lead, position) = (step.input.lead, unsigned(step.input.position_bits));
        let lane = || Lane {
            total: Adder::new(config.target, AdderOp::GatedSum, step.output.part),
            saturated: Reg::flag_if(step.output.is_flagged),
            line: DelayLine::new(config, plan, Sample::of(&step.output)),
        };
        let purpose = format!("Sums each bin over {} frames.", config.average);
        Self {
            label: Label::module("accumulate", purpose),
            io: Io::new(config, step, Control::Early),
            last_frame: Const::new((config.average - 1).into()),
            frame: Reg::new(unsigned(config.average.ilog2())).reset_to(0),
            adding: Delay::flag(lead),
            arriving: Delay::flag(lead),
            read_at: Delay::new(position, lead - plan.latency),
            write: Reg::flag(),
            write_at: Delay::new(position, plan.latency + 1),
            lane: many(step.output.lanes, lane),
        }
    }
}

impl Logic for Accumulate {
    #[hdl_gen]
    fn update(&mut self) {
        if self.io.valid_in.val() && self.io.last_in.val() {
            self.frame.next = self.frame.val() + 1;
        }
        self.io.valid_out.next =
            self.io.valid_in.val() && self.frame.val() == self.last_frame.val();
        self.io.last_out.next = self.io.last_in.val();
        self.io.position_out.next = self.io.position_in.val();

        self.adding.next = self.frame.val().any();
        self.arriving.next = self.io.valid_in.val();
        self.read_at.next = self.io.position_in.val();
        self.write.next = self.arriving.val();
        self.write_at.next = self.read_at.val();
        for i in 0_usize..self.lane.len() {
            self.lane[i].total.a.next = self.io.input[i].re.val();
            self.lane[i].total.b.next = self.lane[i].line.data_out.re.val();
            self.lane[i].total.control.next = self.adding.val();
            self.lane[i].total.hold.next = !self.arriving.val();
            if self.arriving.val() {
                self.lane[i].saturated.next = self.io.input[i].flag.val()
                    || (self.adding.val() && self.lane[i].line.data_out.flag.val());
            }
            self.lane[i].line.data_in.re.next = self.lane[i].total.q.val();
            self.lane[i].line.data_in.flag.next = self.lane[i].saturated.val();
            self.lane[i].line.shifts.next = -self.arriving.val().to_bits();
            self.lane[i].line.tick.next = self.io.tick.val();
            self.lane[i].line.run.next = self.io.run.val();
            self.lane[i].line.write.next = self.write.val();
            self.lane[i].line.write_address.next = self.write_at.val();
            self.lane[i].line.read_address.next = self.read_at.val();
            self.io.output[i].re.next = self.lane[i].total.q.val();
            self.io.output[i].flag.next = self.lane[i].saturated.val();
        }
    }
}
