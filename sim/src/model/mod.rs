//! The bit-exact model: an integer FFT that works a frame at a time.
//!
//! It takes widths and twiddle positions from the plan, as the hardware does, but shares none of the
//! hardware's arithmetic, so that each checks the other.

mod arithmetic;
mod rotation;

use num_complex::Complex;
use pipefft_hdl::config::{Config, Direction, InputOrder, OutputOrder};
use pipefft_hdl::plan::{Bypass, Kind, Plan, Step};

use self::arithmetic::round;
use self::rotation::{Rotation, Scaling};
use crate::frame::{Bin, Frame, Spectrum, Value};

/// A sample at some position of the pipeline's frame.
type Sample = Complex<i64>;

enum Operation {
    Window(Scaling),
    Pack,
    QuarterTurn { mask: usize },
    Butterfly { span: usize, doubles: bool },
    Round { drop: u32 },
    Rotate(Rotation),
    EighthTurn { mask: usize, scaling: Scaling },
    Mirror,
    Merge,
}

pub struct Model {
    config: Config,
    operations: Vec<Operation>,
    /// Bits of the transform's result below the output's lowest, at the plan's smallest shift.
    fraction_bits: u32,
    samples: Vec<Sample>,
    /// While averaging: each bin's total and flag, and the frames that are in them.
    totals: Vec<(u128, bool)>,
    frames_summed: u32,
}

impl Model {
    pub fn new(plan: &Plan) -> Self {
        let config = plan.config.clone();
        let steps: Vec<&Step> = plan.steps().collect();
        let ends_transform = |step: &&Step| {
            matches!(
                step.kind,
                Kind::Butterfly { .. } | Kind::LaneButterfly { .. } | Kind::Merge
            )
        };
        let end = steps
            .iter()
            .rposition(ends_transform)
            .expect("a transform has a butterfly");
        let operations: Vec<Operation> = steps[..=end]
            .iter()
            .filter_map(|step| Operation::of(&config, step))
            .collect();
        let shift = if config.block_floating_point {
            0
        } else {
            config.shift
        };
        let gained: i32 = operations.iter().map(Operation::bits_gained).sum();
        Self {
            config,
            operations,
            fraction_bits: shift
                .checked_add_signed(gained)
                .expect("no word is coarser than the output"),
            samples: Vec::new(),
            totals: Vec::new(),
            frames_summed: 0,
        }
    }

    /// Returns false, and leaves no bins, for a frame that only goes into an average.
    pub fn transform(&mut self, frame: &Frame, spectrum: &mut Spectrum) -> bool {
        let (config, size) = (&self.config, frame.samples.len());
        assert!(size.is_power_of_two() && (config.min_size..=config.size).contains(&size));
        let inverse = match config.direction {
            Direction::Runtime => frame.request.inverse,
            direction => direction == Direction::Inverse,
        };
        let oriented = |z: Sample| if inverse { Complex::new(z.im, z.re) } else { z };

        let arrives_reversed = config.input_order == InputOrder::BitReversed;
        let source = |position| {
            if arrives_reversed {
                reverse(position, size)
            } else {
                position
            }
        };
        self.samples.clear();
        self.samples
            .extend((0..size).map(|position| oriented(frame.samples[source(position)])));
        for operation in &self.operations {
            operation.apply(&mut self.samples);
        }

        let mut drop = self.fraction_bits;
        spectrum.shift = config.shift.saturating_sub((config.size / size).ilog2());
        if config.block_floating_point {
            spectrum.shift = arithmetic::block_shift(&self.samples, drop, config.output_width);
            drop += spectrum.shift;
        }
        let (count, top) = (self.samples.len(), (1 << (config.output_width - 1)) - 1);
        let leaves_reversed = !arrives_reversed && !config.real_input;
        let bin = |place: usize| {
            let index = match config.output_order {
                OutputOrder::Natural => place,
                OutputOrder::BitReversed => reverse(place, size),
                OutputOrder::Centered => place ^ (size / 2),
            };
            let z = oriented(
                self.samples[if leaves_reversed {
                    reverse(index, size)
                } else {
                    index
                }],
            );
            let [re, im] = [z.re, z.im].map(|part| round(part, drop, config.rounding));
            let z = Complex::new(re.clamp(!top, top), im.clamp(!top, top));
            let square = |part: i64| u128::from(part.unsigned_abs()).pow(2);
            let value = if config.power {
                Value::Power(square(z.re) + square(z.im))
            } else {
                Value::Complex(z)
            };
            Bin {
                index: index as u32,
                saturated: (z.re, z.im) != (re, im),
                value,
            }
        };
        let prefix = frame.request.prefix.min(config.max_cyclic_prefix).min(size);
        spectrum.bins.clear();
        spectrum.bins.extend((count - prefix..count).map(bin));
        spectrum.bins.extend((0..count).map(bin));
        config.average == 1 || self.average(&mut spectrum.bins)
    }

    fn average(&mut self, bins: &mut Vec<Bin>) -> bool {
        self.totals.resize(bins.len(), (0, false));
        self.frames_summed = (self.frames_summed + 1) % self.config.average;
        for (bin, (total, saturated)) in bins.iter_mut().zip(&mut self.totals) {
            let Value::Power(power) = bin.value else {
                unreachable!("only powers are averaged")
            };
            (*total, *saturated) = (*total + power, *saturated || bin.saturated);
            let mean = round(
                *total as i128,
                self.config.average.ilog2(),
                self.config.rounding,
            );
            (bin.value, bin.saturated) = (Value::Power(mean as u128), *saturated);
        }
        match self.frames_summed {
            0 => self.totals.clear(),
            _ => bins.clear(),
        }
        self.frames_summed == 0
    }
}

/// `position` with its bits reversed, in a frame of `size` samples.
fn reverse(position: usize, size: usize) -> usize {
    position.reverse_bits() >> (usize::BITS - size.ilog2())
}

impl Operation {
    fn of(config: &Config, step: &Step) -> Option<Self> {
        Some(match &step.kind {
            Kind::Window(plan) => Self::Window(Scaling::window(config, plan.widths)),
            Kind::Pack => Self::Pack,
            Kind::QuarterTurn { mask } => Self::QuarterTurn {
                mask: *mask as usize,
            },
            Kind::Butterfly { bit, bypass, .. } => Self::Butterfly {
                span: step.input.lanes << bit,
                doubles: *bypass == Some(Bypass::Double),
            },
            Kind::LaneButterfly { bit } => Self::Butterfly {
                span: 1 << bit,
                doubles: false,
            },
            Kind::Round { drop, .. } => Self::Round { drop: *drop },
            Kind::Rotate(plan) => Self::Rotate(Rotation::new(plan)),
            Kind::EighthTurn(plan) => Self::EighthTurn {
                mask: plan.mask as usize,
                scaling: Scaling::eighth(plan.widths),
            },
            Kind::Mirror { .. } => Self::Mirror,
            Kind::Merge => Self::Merge,
            _ => return None,
        })
    }

    /// How many more bits the samples have below the binary point afterwards.
    fn bits_gained(&self) -> i32 {
        match self {
            Self::Window(scaling) | Self::EighthTurn { scaling, .. } => scaling.extra_bits as i32,
            Self::Rotate(rotation) => rotation.extra_bits as i32,
            Self::Round { drop } => -(*drop as i32),
            Self::Mirror => 1,
            Self::Pack | Self::QuarterTurn { .. } | Self::Butterfly { .. } | Self::Merge => 0,
        }
    }

    fn apply(&self, samples: &mut Vec<Sample>) {
        match self {
            Self::Window(scaling) => {
                samples
                    .iter_mut()
                    .enumerate()
                    .for_each(|(at, z)| *z = scaling.apply(*z, at));
            }
            Self::Pack => {
                *samples = samples
                    .chunks(2)
                    .map(|pair| Complex::new(pair[0].re, pair[1].re))
                    .collect();
            }
            Self::QuarterTurn { mask } => arithmetic::quarter_turn(samples, *mask),
            Self::Butterfly { span, .. } if *span < samples.len() => {
                arithmetic::butterflies(samples, *span)
            }
            Self::Butterfly { doubles, .. } => samples
                .iter_mut()
                .for_each(|z| *z *= 1 + i64::from(*doubles)),
            Self::Round { drop } => arithmetic::round_to_even(samples, *drop),
            Self::Rotate(rotation) => rotation.apply(samples),
            Self::EighthTurn { mask, scaling } => {
                for (position, z) in samples.iter_mut().enumerate() {
                    let turns = position & mask == *mask;
                    let turned = if turns {
                        Complex::new(z.re + z.im, z.im - z.re)
                    } else {
                        *z
                    };
                    *z = scaling.apply(turned, turns.into());
                }
            }
            Self::Mirror => {
                let size = samples.len();
                let bin = |k: usize| samples[reverse(k % size, size)];
                let halves = |k| {
                    let (z, mirrored) = (bin(k), bin(size - k).conj());
                    [z + mirrored, (z - mirrored) * -Complex::i()]
                };
                *samples = (0..size).flat_map(halves).collect();
            }
            Self::Merge => {
                let nyquist = Complex::new(samples[0].re - samples[1].re, 0);
                *samples = samples
                    .chunks(2)
                    .map(|pair| pair[0] + pair[1])
                    .chain([nyquist])
                    .collect();
            }
        }
    }
}
