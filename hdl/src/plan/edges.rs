//! The steps before and after the transform.

use super::accuracy::Load;
use super::catalogue::{Catalogue, Job};
use super::draft::Draft;
use super::{Cost, Kind, MemoryPlan, Stream, TagLayout, reorder};
use crate::cells::AdderOp;
use crate::config::Direction;
use crate::rtl::{Shape, signed, unsigned};

impl Draft<'_> {
    fn registers(&self, stages: u32) -> Cost {
        Cost::registers(self.config.target, stages * self.stream.data_bits())
    }

    fn tagged(&self, tag_bits: u32) -> Stream {
        Stream {
            tag_bits,
            ..self.stream
        }
    }

    pub(super) fn input_edge(&mut self) {
        let (config, tag) = (self.config, TagLayout::of(self.config));
        if config.has_runtime_control() {
            self.stream.tag_bits = crate::ports::control_bits(config);
            let cost = self.registers(Kind::decode_latency(config))
                + Cost::registered_luts(3 * tag.bits());
            self.push(
                Kind::Decode,
                cost,
                self.tagged(tag.bits() - tag.resized + 1),
            );
        }
        let counter = Cost::counter(self.stream.time_bits) + Cost::registered_luts(6 + tag.bits());
        self.push(
            Kind::Frame,
            self.registers(1) + counter,
            self.tagged(tag.bits()),
        );
        if config.max_cut() > 0 {
            let output = self.tagged(tag.inverse + tag.prefix);
            self.push(Kind::SizeGate, self.registers(2) + counter * 2, output);
        }
        self.swap(0);
    }

    /// The inverse is the forward transform between two exchanges of real and imaginary parts.
    fn swap(&mut self, tag_bits_used: u32) {
        let by_tag = match self.config.direction {
            Direction::Forward => return,
            direction => direction == Direction::Runtime,
        };
        let cost = Cost::registered_luts(if by_tag { self.stream.data_bits() } else { 0 });
        self.push(
            Kind::Swap { by_tag },
            cost,
            self.tagged(self.stream.tag_bits - tag_bits_used),
        );
    }

    pub(super) fn output_edge(&mut self, catalogue: &mut Catalogue) {
        let config = self.config;
        let shift = Self::shift(config);
        let drop = (shift as i32 - self.exponent) as u32;
        for (accuracy, cut) in self.accuracy.iter().zip(0..) {
            let Load { noise, peak } = accuracy.load(config, drop, shift.saturating_sub(cut));
            self.load = Load {
                noise: self.load.noise.max(noise),
                peak: self.load.peak.max(peak),
            };
        }
        if config.block_floating_point {
            self.scale_by_frame(drop);
        } else {
            self.sqnr_db = self.accuracy[0].sqnr_db(drop, config.rounding);
            self.round(drop, config.rounding, None);
            self.saturate();
            self.swap(TagLayout::of(config).inverse);
            self.reorder();
        }
        if config.power {
            let power = Stream {
                part: unsigned(2 * config.output_width),
                is_complex: false,
                ..self.stream
            };
            self.push_undecided(catalogue.ways(Job::Power), power);
        }
        if config.average > 1 {
            self.average();
        }
        let cost = Cost::registered_luts(if config.max_cut() > 0 {
            2 * config.size_bits()
        } else {
            0
        });
        self.push(Kind::Index, cost, self.stream);
    }

    fn saturate(&mut self) {
        let part = signed(self.config.output_width);
        if self.stream.part.bits > part.bits {
            let output = Stream {
                part,
                is_flagged: true,
                ..self.stream
            };
            let cost =
                self.registers(1) + Cost::registered_luts(output.data_bits() + output.parts());
            self.push(Kind::Saturate, cost, output);
        }
    }

    fn reorder(&mut self) {
        for (kind, cost) in reorder::steps(self.config, self.prices, &self.stream) {
            let used = if matches!(kind, Kind::Reorder(_)) {
                TagLayout::of(self.config).prefix
            } else {
                0
            };
            self.push(kind, cost, self.tagged(self.stream.tag_bits - used));
        }
    }

    /// Block floating point: the frame waits in the reorder memory while its peak becomes known.
    fn scale_by_frame(&mut self, fraction_bits: u32) {
        let config = self.config;
        self.swap(TagLayout::of(config).inverse);
        let whole_bits = self.stream.part.bits.saturating_sub(fraction_bits);
        let largest_shift = (whole_bits + 1).saturating_sub(config.output_width);
        let output =
            self.tagged(self.stream.tag_bits + Shape::counting_to(largest_shift as usize).bits);
        let cost = self.registers(Kind::PEAK_LATENCY) + Cost::registered_luts(5 * largest_shift);
        self.push(Kind::Peak { fraction_bits }, cost, output);
        self.reorder();
        let part = signed(config.output_width + fraction_bits + 2);
        let cost = Cost::luts(6 * part.bits) + Cost::registered_luts(2 * part.bits);
        self.push(
            Kind::Scale,
            cost,
            Stream {
                part,
                ..self.stream
            },
        );
        self.round(
            fraction_bits + 2,
            config.rounding,
            Some(signed(config.output_width)),
        );

        self.sqnr_db = self.accuracy[0].floating_sqnr_db(config, fraction_bits);
    }

    fn average(&mut self) {
        let (config, mean) = (self.config, self.stream.part);
        let beats = if config.real_input {
            config.size / 2 + 1
        } else {
            config.size / config.lanes
        };
        let total = Stream {
            part: unsigned(mean.bits + config.average.ilog2()),
            ..self.stream
        };
        let (totals, memory) = MemoryPlan::delay_line(self.demand(beats, total.word_bits()));
        let cost = memory * config.lanes as u32
            + self.adders(AdderOp::GatedSum, total.part.bits)
            + Cost::counter(config.average.ilog2());
        self.push(Kind::Accumulate { totals }, cost, total);
        self.round(config.average.ilog2(), config.rounding, Some(mean));
    }
}
