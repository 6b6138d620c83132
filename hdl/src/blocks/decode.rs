//! Reads `s_axis_tuser`.

use super::io::{Control, Io, Sample, SampleDelay};
use crate::config::Config;
use crate::plan::{Kind, Step, TagLayout};
use crate::rtl::*;

/// Takes `s_axis_tuser` as its tag, and gives the fields of [`TagLayout`] within their limits. In
/// the place of `resized` stands whether one of them was out of range.
#[derive(LogicBlock)]
pub struct Decode {
    label: Label,
    pub io: Io,
    max_cut: Const,
    /// The longest prefix, for each cut.
    limits: Vec<Const>,
    cuts: Vec<Const>,
    inverse_at: Const<u32>,
    prefix_at: Const<u32>,
    asked_cut: Wire,
    clamped_cut: Reg,
    cut_waiting: Delay,
    too_short: Delay<bool>,
    inverse: Delay<bool>,
    asked_prefix: Delay,
    limit: Reg,
    candidates: Vec<Reg>,
    too_long: Reg<bool>,
    prefix: Reg,
    was_too_long: Reg<bool>,
    valid: Delay<bool>,
    last: Delay<bool>,
    data: Vec<SampleDelay>,
}

impl Decode {
    pub fn new(config: &Config, step: &Step) -> Self {
        let (tag, latency) = (TagLayout::of(config), Kind::decode_latency(config));
        let (cut, prefix) = (unsigned(tag.cut), unsigned(tag.prefix));
        let field = |bits: u32, in_tuser: u32| unsigned(if bits > 0 { in_tuser } else { 0 });
        let limits =
            (0..=config.max_cut()).map(|cut| config.max_cyclic_prefix.min(config.size >> cut));
        Self {
            label: Label::module("decode", "Reads s_axis_tuser, and clamps what it asks for."),
            io: Io::new(config, step, Control::Aligned),
            max_cut: Const::new(config.max_cut().into()),
            limits: consts(limits.map(|limit| limit as i128)),
            cuts: consts((0..=config.max_cut()).map(i128::from)),
            inverse_at: Const::new(1 + tag.cut),
            prefix_at: Const::new(1 + tag.cut + tag.inverse),
            asked_cut: Wire::new(field(tag.cut, 5)),
            clamped_cut: Reg::new(cut),
            cut_waiting: Delay::new(cut, latency.saturating_sub(1)),
            too_short: Delay::flag_if(tag.cut > 0, latency),
            inverse: Delay::flag_if(tag.inverse > 0, latency),
            asked_prefix: Delay::new(field(tag.prefix, 16), 2),
            limit: Reg::new(prefix),
            candidates: many(2, || Reg::new(prefix)),
            too_long: Reg::flag_if(tag.prefix > 0),
            prefix: Reg::new(prefix),
            was_too_long: Reg::flag_if(tag.prefix > 0),
            valid: Delay::flag(latency).reset_to(false),
            last: Delay::flag(latency),
            data: many(step.output.lanes, || {
                Sample::of(&step.output).delay(latency)
            }),
        }
    }
}

impl Logic for Decode {
    #[hdl_gen]
    fn update(&mut self) {
        self.inverse.next = self.io.tag_in.val().get_bit(0);
        self.asked_cut.next = self.io.tag_in.val() >> 8;
        self.asked_prefix.next = self.io.tag_in.val() >> 16;

        self.too_short.next = self.asked_cut.val() > self.max_cut.val();
        self.clamped_cut.next = self.max_cut.val();
        for i in 0_usize..self.cuts.len() {
            if self.asked_cut.val() == self.cuts[i].val() {
                self.clamped_cut.next = self.cuts[i].val();
            }
            if i == 0 || self.clamped_cut.val() == self.cuts[i].val() {
                self.limit.next = self.limits[i].val();
            }
        }
        self.cut_waiting.next = self.clamped_cut.val();

        self.too_long.next = self.asked_prefix.val() > self.limit.val();
        self.candidates[0].next = self.asked_prefix.val();
        self.candidates[1].next = self.limit.val();
        self.was_too_long.next = self.too_long.val();
        if self.too_long.val() {
            self.prefix.next = self.candidates[1].val();
        } else {
            self.prefix.next = self.candidates[0].val();
        }

        self.valid.next = self.io.valid_in.val();
        self.last.next = self.io.last_in.val();
        self.io.valid_out.next = self.valid.val();
        self.io.last_out.next = self.last.val();
        self.io.tag_out.next = (self.too_short.val() || self.was_too_long.val()).to_bits()
            | (self.cut_waiting.val() << 1)
            | (self.inverse.val().to_bits() << self.inverse_at.val())
            | (self.prefix.val() << self.prefix_at.val());
        for i in 0_usize..self.data.len() {
            self.data[i].re.next = self.io.input[i].re.val();
            self.data[i].im.next = self.io.input[i].im.val();
            self.io.output[i].re.next = self.data[i].re.val();
            self.io.output[i].im.next = self.data[i].im.val();
        }
    }
}
