//! Which steps a configuration asks for, and in which order.

use pipefft_rtl::{Shape, signed, unsigned};

use super::budget::{Usage, least_shift};
use super::chain::{Chain, Choice, Chooser};
use super::grouping::Grouping;
use super::reordering;
use super::sqnr::sqnr_db;
use super::transform::Transform;
use crate::config::{AverageMode, BinOrder, Config, Direction, InputOrder, Radix};
use crate::cost::Cost;
use crate::pipeline::{Stage, Step};
use crate::ports::{HALVINGS_FIELD, PREFIX_FIELD};
use crate::steps::in_place::Arithmetic;
use crate::steps::{
    Accumulate, ApplyShift, BinIndex, Decibels, FindShift, Framer, History, InPlace, PlanCache,
    Planning, Power, Request, Saturate, SizeGate, Swap, Window,
};
use crate::stream::{Digits, Format, Rate, Stream, Tags};

/// All that is settled about a chain before its widths are.
pub struct Layout {
    /// The steps at the input move once in so many clocks.
    pub clocks_per_tick: u32,
    pub method: Method,
}

/// How the transform is built.
pub enum Method {
    Pipelined(Grouping),
    InPlace(Arithmetic),
}

/// A whole chain for one layout and one choice of widths, and how it fares.
pub struct Attempt {
    pub steps: Vec<Step>,
    pub choices: Vec<Choice>,
    pub usage: Usage,
    pub sqnr_db: f64,
}

impl Attempt {
    pub fn cost(&self) -> Cost {
        self.steps.iter().map(|step| step.cost).sum()
    }
}

pub fn lay(config: &Config, cache: &mut PlanCache, layout: &Layout, choose: Chooser) -> Attempt {
    let end = Planning::new(input_stream(config, layout), cache);
    let mut whole = Chain::new(end, config.size_bits(), least_shift(config), choose);
    let chain = &mut whole;
    lay_input(config, chain, &layout.method);
    lay_transform(config, chain, &layout.method);

    let drop = (chain.shift as i32 - chain.exponent()) as u32;
    let usage = Usage::of_all_sizes(config, &chain.end.noise, drop);
    let sqnr_db = sqnr_db(config, chain.end.noise[0], drop);
    chain.stage = Stage::Named("output");
    match config.block_floating_point {
        true => lay_floating_output(config, chain, drop),
        false => lay_fixed_output(config, chain, drop),
    }
    lay_analyser(config, chain);
    chain.stage = Stage::Named("output");
    chain.add(|end| BinIndex::plan(end, least_shift(config)));
    let (steps, choices) = whole.finish(config.max_dsp);
    Attempt {
        steps,
        choices,
        usage,
        sqnr_db,
    }
}

/// The digits of a frame at the core's ports.
fn digits(config: &Config, is_reversed: bool) -> Digits {
    let mut digits = Digits::natural((0..config.size_bits()).map(|_| 2));
    digits.lane_digits = config.lanes.ilog2() as u8;
    digits.max_halvings = config.max_halvings() as u8;
    if is_reversed {
        digits.reversed(0)
    } else {
        digits
    }
}

/// The digits of a frame at the output.
fn bin_digits(config: &Config) -> Digits {
    let mut digits = digits(config, config.bin_order() == BinOrder::BitReversed);
    digits.is_centered = config.bin_order() == BinOrder::Centered;
    digits.is_one_sided = config.real_input;
    digits
}

fn input_stream(config: &Config, layout: &Layout) -> Stream {
    let field = |is_read: bool, bits: u32| {
        if is_read {
            unsigned(bits)
        } else {
            Shape::default()
        }
    };
    Stream {
        digits: digits(config, config.input_order == InputOrder::BitReversed),
        format: Format::fractions(config.input_width, !config.real_input),
        rate: Rate::new(1, layout.clocks_per_tick),
        tags: Tags {
            inverse: config.direction == Direction::Runtime,
            halvings: field(config.max_halvings() > 0, HALVINGS_FIELD.bits),
            prefix: field(config.max_cyclic_prefix > 0, PREFIX_FIELD.bits),
            ..Tags::default()
        },
        position_bits: 0,
        lookahead: 0,
    }
}

fn lay_input(config: &Config, chain: &mut Chain, method: &Method) {
    let block = config.hop / config.lanes;
    if config.has_runtime_control() {
        chain.add(|end| Request::plan(end, config.max_cyclic_prefix));
    }
    chain.add(|end| Framer::plan(end, block));
    if config.hop < config.size || matches!(method, Method::InPlace(_)) {
        chain.add_one_of(|end| History::options(end, block));
    }
    if config.max_halvings() > 0 {
        chain.add(SizeGate::plan);
    }
    lay_swap(config, chain, false);
    if let Some(window) = &config.window {
        chain.multiply(|end, precision| Window::options(end, &window.coefficients, precision));
    }
}

fn lay_transform(config: &Config, chain: &mut Chain, method: &Method) {
    match method {
        Method::Pipelined(joints) => {
            let prefers_constants = matches!(config.radix, Radix::TwoCubed | Radix::TwoToTheFourth);
            let transform = Transform {
                joints,
                prefers_constants,
            };
            match config.real_input {
                true => transform.lay_real(chain),
                false => transform.lay(chain, 0),
            }
        }
        &Method::InPlace(arithmetic) => {
            chain.stage = Stage::Named("transform");
            chain.transform_whole(|end, precision| {
                InPlace::options(end, bin_digits(config), precision, arithmetic)
            });
        }
    }
}

/// The inverse is the forward transform between two exchanges of real and imaginary parts.
fn lay_swap(config: &Config, chain: &mut Chain, is_last: bool) {
    if config.direction != Direction::Forward {
        chain.add(|end| Swap::plan(end, is_last));
    }
}

fn lay_order(config: &Config, chain: &mut Chain) {
    let must_store = config.block_floating_point || config.max_cyclic_prefix > 0;
    reordering::lay(chain, bin_digits(config), must_store);
}

fn lay_fixed_output(config: &Config, chain: &mut Chain, drop: u32) {
    chain.round(drop, config.rounding, None);
    if chain.end.stream.format.part.bits > config.output_width {
        chain.add(|end| Saturate::plan(end, signed(config.output_width)));
    }
    lay_swap(config, chain, true);
    lay_order(config, chain);
}

/// Block floating point: the frame waits in the reorder memory while its peak becomes known.
fn lay_floating_output(config: &Config, chain: &mut Chain, drop: u32) {
    let width = config.output_width;
    lay_swap(config, chain, true);
    chain.add(|end| FindShift::plan(end, width, drop));
    lay_order(config, chain);
    chain.add(|end| ApplyShift::plan(end, width + drop));
    chain.round(
        drop + ApplyShift::EXTRA_BITS,
        config.rounding,
        Some(signed(width)),
    );
}

fn lay_analyser(config: &Config, chain: &mut Chain) {
    if config.power {
        chain.add_one_of(|end| Power::options(end, config.output_width));
    }
    if config.average > 1 {
        let mean = chain.end.stream.format.part;
        chain.stage = Stage::Named("average");
        chain.add_one_of(|end| Accumulate::options(end, config.average, config.average_mode));
        if config.average_mode == AverageMode::Mean {
            chain.round(config.average.ilog2(), config.rounding, Some(mean));
        }
    }
    if config.decibels {
        chain.stage = Stage::Named("output");
        chain.add(Decibels::plan);
    }
}
