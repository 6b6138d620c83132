//! Names each beat's bin.

use super::io::{Control, Io};
use crate::config::{Config, OutputOrder};
use crate::plan::Step;
use crate::rtl::*;

/// Replaces the position by the bin index of lane 0. The data goes past it.
#[derive(LogicBlock)]
pub struct Index {
    label: Label,
    pub io: Io,
    is_reversed: Const<bool>,
    reversed_sources: Vec<Const<u32>>,
    lane_bits: Const<u32>,
    first_bin: Const,
    reversed: Wire,
}

impl Index {
    pub fn new(config: &Config, step: &Step) -> Self {
        let is_reversed = config.output_order == OutputOrder::BitReversed;
        let bits = if is_reversed { step.input.time_bits } else { 0 };
        let first_bin = if config.output_order == OutputOrder::Centered {
            config.size / 2
        } else {
            0
        };
        Self {
            label: Label::module(
                "bin_index",
                "Replaces a beat's position by the bin of its first lane.",
            ),
            io: Io {
                input: Vec::new(),
                output: Vec::new(),
                ..Io::new(config, step, Control::Early)
            },
            is_reversed: Const::new(is_reversed),
            reversed_sources: consts((0..bits).rev()),
            lane_bits: Const::new(step.input.lane_bits()),
            first_bin: Const::new(first_bin as i128),
            reversed: Wire::new(unsigned(bits)),
        }
    }
}

impl Logic for Index {
    #[hdl_gen]
    fn update(&mut self) {
        self.reversed.next = 0;
        for i in 0_usize..self.reversed_sources.len() {
            self.reversed.next = self.reversed.val()
                | (self
                    .io
                    .position_in
                    .val()
                    .get_bit(self.reversed_sources[i].val())
                    .to_bits()
                    << i);
        }
        if self.is_reversed.val() {
            self.io.position_out.next = self.reversed.val() >> self.io.cut.val();
        } else {
            self.io.position_out.next = (self.io.position_in.val() << self.lane_bits.val())
                ^ (self.first_bin.val() >> self.io.cut.val());
        }
        self.io.valid_out.next = self.io.valid_in.val();
        self.io.last_out.next = self.io.last_in.val();
        self.io.tag_out.next = self.io.tag_in.val();
    }
}
