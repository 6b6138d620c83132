//! Takes the transform of packed real samples apart.
//!
//! With Z the packed transform, the even samples' is `Z[k] + conj(Z[-k])` and the odd samples' is
//! `-j (Z[k] - conj(Z[-k]))`, both doubled. Each bin is read twice, so a frame cannot be replaced as
//! it is read, and there are two pages. The lower and the upper half of the bins have a memory each,
//! so that both of a pair are read at once.

use super::io::{Control, Io, Sample, SampleDelay, bundle};
use super::memory::Memory;
use super::sweep::Sweep;
use crate::cells::{Adder, AdderOp};
use crate::config::Config;
use crate::plan::{MemoryPlan, Step};
use crate::rtl::*;

bundle! {
    struct Half {
        is_upper: Const<bool>,
        write: Reg<bool>,
        read_at: Reg,
        memory: Memory,
    }
}

bundle! {
    /// Bin k, or bin -k.
    struct Pick {
        from_upper: Delay<bool>,
        sample: SampleDelay,
    }
}

#[derive(LogicBlock)]
pub struct Mirror {
    label: Label,
    pub io: Io,
    last_bin: Const,
    page_at: Const<u32>,
    bin_sources: Vec<Const<u32>>,
    page: Reg<bool>,
    arriving_bin: Wire,
    write_at: Reg,
    sweep: Sweep,
    in_upper: Wire<bool>,
    forward: Wire,
    backward: Wire,
    read_page: Reg<bool>,
    half: Vec<Half>,
    pick: Vec<Pick>,
    even_re: Adder,
    even_im: Adder,
    odd_re: Adder,
    odd_im: Adder,
    result: Vec<SampleDelay>,
}

impl Mirror {
    pub fn new(config: &Config, step: &Step, plan: &MemoryPlan) -> Self {
        let (bits, sample) = (step.input.time_bits, Sample::of(&step.input));
        let within_half = unsigned(bits - 1);
        let half = |is_upper| Half {
            is_upper: Const::new(is_upper),
            write: Reg::flag(),
            read_at: Reg::new(within_half),
            memory: Memory::new(config, plan, sample),
        };
        let adder = |op| Adder::new(config.target, op, step.output.part);
        let too_early = step.output.lead.saturating_sub(plan.latency + 3);
        let purpose =
            "Pairs bin k with bin -k, and gives the transforms of the even and of the odd samples.";
        Self {
            label: Label::module("mirror", purpose),
            io: Io::new(config, step, Control::Early),
            last_bin: Const::new(low_mask(bits)),
            page_at: Const::new(within_half.bits),
            bin_sources: consts((1..bits).rev()),
            page: Reg::flag().reset_to(false),
            arriving_bin: Wire::new(within_half),
            write_at: Reg::new(unsigned(bits)),
            sweep: Sweep::new(bits, 0),
            in_upper: Wire::flag(),
            forward: Wire::new(within_half),
            backward: Wire::new(within_half),
            read_page: Reg::flag(),
            half: [false, true].map(half).into(),
            pick: many(2, || Pick {
                from_upper: Delay::flag(1 + plan.latency),
                sample: sample.delay(1),
            }),
            even_re: adder(AdderOp::Sum),
            even_im: adder(AdderOp::Difference),
            odd_re: adder(AdderOp::Sum),
            odd_im: adder(AdderOp::Difference),
            result: many(2, || Sample::of(&step.output).delay(too_early)),
        }
    }
}

impl Logic for Mirror {
    #[hdl_gen]
    fn update(&mut self) {
        // Bins arrive bit-reversed, so the position's lowest bit tells the half.
        self.arriving_bin.next = 0;
        for i in 0_usize..self.bin_sources.len() {
            self.arriving_bin.next = self.arriving_bin.val()
                | (self
                    .io
                    .position_in
                    .val()
                    .get_bit(self.bin_sources[i].val())
                    .to_bits()
                    << i);
        }
        self.write_at.next =
            (self.page.val().to_bits() << self.page_at.val()) | self.arriving_bin.val();
        if self.io.valid_in.val() && self.io.last_in.val() {
            self.page.next = !self.page.val();
        }
        self.sweep.start.next = self.io.valid_in.val() && self.io.last_in.val();
        self.sweep.mask.next = self.last_bin.val();
        self.io.valid_out.next = self.sweep.valid.val();
        self.io.last_out.next = self.sweep.last.val();
        self.io.position_out.next = self.sweep.position.val();

        self.in_upper.next = self.sweep.position.val().get_bit(self.page_at.val());
        self.forward.next = self.sweep.position.val();
        self.backward.next = -self.forward.val();
        self.read_page.next = !self.page.val();
        // The first bin of each half is its own partner.
        self.pick[0].from_upper.next = self.in_upper.val();
        self.pick[1].from_upper.next = self.in_upper.val() ^ self.forward.val().any();
        for i in 0_usize..2_usize {
            self.half[i].write.next = self.io.valid_in.val()
                && !(self.io.position_in.val().get_bit(0) ^ self.half[i].is_upper.val());
            if self.in_upper.val() ^ self.half[i].is_upper.val() {
                self.half[i].read_at.next = self.backward.val();
            } else {
                self.half[i].read_at.next = self.forward.val();
            }
            self.half[i].memory.tick.next = self.io.tick.val();
            self.half[i].memory.run.next = self.io.run.val();
            self.half[i].memory.write.next = self.half[i].write.val();
            self.half[i].memory.write_address.next = self.write_at.val();
            self.half[i].memory.data_in.re.next = self.io.input[0].re.val();
            self.half[i].memory.data_in.im.next = self.io.input[0].im.val();
            self.half[i].memory.read_address.next =
                (self.read_page.val().to_bits() << self.page_at.val()) | self.half[i].read_at.val();
            if self.pick[i].from_upper.val() {
                self.pick[i].sample.re.next = self.half[1].memory.data_out.re.val();
                self.pick[i].sample.im.next = self.half[1].memory.data_out.im.val();
            } else {
                self.pick[i].sample.re.next = self.half[0].memory.data_out.re.val();
                self.pick[i].sample.im.next = self.half[0].memory.data_out.im.val();
            }
        }

        self.even_re.a.next = self.pick[0].sample.re.val();
        self.even_re.b.next = self.pick[1].sample.re.val();
        self.even_im.a.next = self.pick[0].sample.im.val();
        self.even_im.b.next = self.pick[1].sample.im.val();
        self.odd_re.a.next = self.pick[0].sample.im.val();
        self.odd_re.b.next = self.pick[1].sample.im.val();
        self.odd_im.a.next = self.pick[1].sample.re.val();
        self.odd_im.b.next = self.pick[0].sample.re.val();
        self.result[0].re.next = self.even_re.q.val();
        self.result[0].im.next = self.even_im.q.val();
        self.result[1].re.next = self.odd_re.q.val();
        self.result[1].im.next = self.odd_im.q.val();
        for i in 0_usize..2_usize {
            self.io.output[i].re.next = self.result[i].re.val();
            self.io.output[i].im.next = self.result[i].im.val();
        }
    }
}
