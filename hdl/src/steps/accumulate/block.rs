//! An adder or a comparator, and a delay line of one frame, for each lane.

use pipefft_rtl::*;

use super::Accumulate;
use crate::config::AverageMode;
use crate::parts::memory::DelayLine;
use crate::parts::{Adder, Counter};
use crate::steps::site::Site;
use crate::stream::{Inlet, Outlet};
use crate::target::AdderOp;

bundle! {
    struct Lane {
        total: Maybe<Adder>,
        peak: Reg,
        saturated: Reg<bool>,
        line: DelayLine,
    }
}

#[derive(LogicBlock)]
pub struct Hardware {
    label: Label,
    inlet: Inlet,
    outlet: Outlet,
    last_frame: Const,
    frame: Reg,
    /// Where the digits are not binary, a position is no address.
    beats: Maybe<Counter>,
    adding: Delay<bool>,
    arriving: Delay<bool>,
    read_at: Delay,
    write: Reg<bool>,
    write_at: Delay,
    lane: Vec<Lane>,
}

impl Hardware {
    pub fn new(plan: &Accumulate, site: &Site) -> Self {
        let (format, totals, lookahead) = (site.output.format, &plan.totals, site.input.lookahead);
        let position = Shape::counting_to(totals.depth - 1);
        let (sums, purpose) = match plan.mode {
            AverageMode::Mean => (true, "Sums each bin"),
            AverageMode::Peak => (false, "Keeps each bin's largest value"),
        };
        let lane = || Lane {
            total: Maybe::when(sums, || {
                Adder::new(site.family(), AdderOp::GatedSum, format.part)
            }),
            peak: Reg::new(if sums { unsigned(0) } else { format.part }),
            saturated: Reg::flag_if(format.can_be_saturated),
            line: DelayLine::new(&site.context, totals, format.sample(), false),
        };
        Self {
            label: site.label(format!("{purpose} over {} frames.", plan.frames)),
            inlet: site.inlet(),
            outlet: site.outlet(0),
            last_frame: Const::new((plan.frames - 1).into()),
            frame: Reg::new(unsigned(plan.frames.ilog2())).reset_to(0),
            beats: Maybe::when(!site.input.digits.is_binary(), || {
                Counter::new(totals.depth)
            }),
            adding: Delay::flag(lookahead),
            arriving: Delay::flag(lookahead),
            read_at: Delay::new(position, lookahead - totals.latency),
            write: Reg::flag(),
            write_at: Delay::new(position, totals.latency + Adder::LATENCY),
            lane: many(site.output.lanes(), lane),
        }
    }
}

impl Logic for Hardware {
    #[hdl_gen]
    fn update(&mut self) {
        if self.inlet.control.valid.val() && self.inlet.control.last.val() {
            self.frame.next = self.frame.val() + 1;
        }
        self.outlet.control.whole().next = self.inlet.control.val();
        self.outlet.control.valid.next =
            self.inlet.control.valid.val() && self.frame.val() == self.last_frame.val();

        self.adding.next = self.frame.val().any();
        self.arriving.next = self.inlet.control.valid.val();
        self.read_at.next = self.inlet.control.position.val();
        if self.beats.present.val() {
            self.beats.advances.next = self.inlet.control.valid.val();
            self.read_at.next = self.beats.value.val();
        }
        self.write.next = self.arriving.val();
        self.write_at.next = self.read_at.val();
        for i in 0_usize..self.lane.len() {
            if self.lane[i].total.present.val() {
                self.lane[i].total.a.next = self.inlet.data[i].re.val();
                self.lane[i].total.b.next = self.lane[i].line.data_out.re.val();
                self.lane[i].total.control.next = self.adding.val();
                self.lane[i].total.hold.next = !self.arriving.val();
                self.outlet.data[i].re.next = self.lane[i].total.q.val();
            } else {
                if self.arriving.val() {
                    self.lane[i].peak.next = self.inlet.data[i].re.val();
                    if self.adding.val()
                        && self.lane[i].line.data_out.re.val() > self.inlet.data[i].re.val()
                    {
                        self.lane[i].peak.next = self.lane[i].line.data_out.re.val();
                    }
                }
                self.outlet.data[i].re.next = self.lane[i].peak.val();
            }
            if self.arriving.val() {
                self.lane[i].saturated.next = self.inlet.data[i].saturated.val()
                    || (self.adding.val() && self.lane[i].line.data_out.saturated.val());
            }
            self.outlet.data[i].saturated.next = self.lane[i].saturated.val();
            self.lane[i].line.data_in.whole().next = self.outlet.data[i].val();
            self.lane[i].line.shifts.next = -unsigned_cast(self.arriving.val());
            self.lane[i].line.write.next = self.write.val();
            self.lane[i].line.write_address.next = self.write_at.val();
            self.lane[i].line.read_address.next = self.read_at.val();
        }
    }
}
