//! What each frame asks of a core with run-time control.

use pipefft_hdl::config::{Config, Direction};
use pipefft_sim::frame::Request;

use crate::failure::{Failure, Result};

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Run-time control (a list is used in turn, frame by frame)")]
pub struct ScheduleArgs {
    /// Each frame's direction, for a core with `direction = "runtime"`
    #[arg(long, value_name = "LIST", value_delimiter = ',', ignore_case = true)]
    frame_direction: Vec<FrameDirection>,
    /// Each frame's length, for a core with a `min_size`
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    frame_size: Vec<usize>,
    /// Each frame's cyclic prefix, for a core with a `max_cyclic_prefix`
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    frame_prefix: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum FrameDirection {
    Forward,
    Inverse,
}

/// Lists, none empty, of which each repeats by itself.
pub struct Schedule {
    inverses: Vec<bool>,
    sizes: Vec<usize>,
    prefixes: Vec<usize>,
    /// The samples that go in for each of the sizes.
    blocks: Vec<usize>,
}

impl Schedule {
    pub fn new(config: &Config, args: &ScheduleArgs) -> Result<Self> {
        fn or_plain<T: Clone>(list: &[T], plain: T) -> Vec<T> {
            if list.is_empty() {
                vec![plain]
            } else {
                list.into()
            }
        }
        let directions = args.frame_direction.iter();
        let inverses: Vec<_> = directions.map(|&d| d == FrameDirection::Inverse).collect();
        let sizes = or_plain(&args.frame_size, config.size);
        let block = |&size: &usize| {
            if size == config.size {
                config.block_samples()
            } else {
                size
            }
        };
        let schedule = Self {
            inverses: or_plain(&inverses, config.direction == Direction::Inverse),
            blocks: sizes.iter().map(block).collect(),
            sizes,
            prefixes: or_plain(&args.frame_prefix, 0),
        };
        schedule.check(config).map_err(Failure::Input)?;
        Ok(schedule)
    }

    fn check(&self, config: &Config) -> std::result::Result<(), String> {
        let other_direction = self
            .inverses
            .contains(&(config.direction != Direction::Inverse));
        if other_direction && config.direction != Direction::Runtime {
            let direction = config.direction;
            return Err(format!(
                "--frame-direction needs --direction runtime, not {direction}"
            ));
        }
        let (least, most) = (config.min_size, config.size);
        if let Some(size) = self.sizes.iter().find(|&&size| !config.takes_size(size)) {
            return Err(format!(
                "--frame-size {size} must be a power of two from `min_size` to `size`, \
                 which are {least} and {most}"
            ));
        }
        for frame in 0..self.sizes.len() * self.prefixes.len() {
            let (size, prefix) = (
                self.sizes[frame % self.sizes.len()],
                self.prefixes[frame % self.prefixes.len()],
            );
            let most = config.max_cyclic_prefix;
            if prefix > most.min(size) {
                return Err(format!(
                    "--frame-prefix {prefix} must be at most `max_cyclic_prefix` and the length \
                     of frame {frame}, which are {most} and {size}"
                ));
            }
        }
        Ok(())
    }

    /// The samples that go in for a frame, and its request.
    pub fn frame(&self, index: u64) -> (usize, Request) {
        let turn = |count: usize| (index % count as u64) as usize;
        let request = Request {
            is_kernel: false,
            inverse: self.inverses[turn(self.inverses.len())],
            prefix: self.prefixes[turn(self.prefixes.len())],
        };
        (self.blocks[turn(self.blocks.len())], request)
    }

    /// How many frames use every entry of every list.
    pub fn period(&self) -> u64 {
        self.inverses
            .len()
            .max(self.sizes.len())
            .max(self.prefixes.len()) as u64
    }

    pub fn longest_frame(&self) -> usize {
        self.sizes.iter().copied().fold(0, usize::max)
    }

    /// The samples in the first `frames` frames.
    pub fn samples_in(&self, frames: u64) -> u64 {
        let count = self.sizes.len() as u64;
        let sum = |sizes: &[usize]| sizes.iter().sum::<usize>() as u64;
        frames / count * sum(&self.blocks) + sum(&self.blocks[..(frames % count) as usize])
    }

    /// The frames that it takes to hold `samples` samples.
    pub fn frames_for(&self, samples: u64) -> u64 {
        let count = self.sizes.len() as u64;
        let mut frames = samples / self.samples_in(count) * count;
        while self.samples_in(frames) < samples {
            frames += 1;
        }
        frames
    }
}
