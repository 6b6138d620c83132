//! `--load-kernel`: the block that goes into a core in front of the signal.

use std::path::{Path, PathBuf};

use pipefft_hdl::config::Config;
use pipefft_signals::{FrameShape, Options, Signal, text};
use pipefft_sim::frame::Frame;
use pipefft_sim::stimulus::{Builtin, Framer};

use crate::failure::{Failure, Result};

pub struct LoadedKernel {
    pub block: Frame,
    /// Those that were read. With none, the kernel is noise.
    pub files: Vec<PathBuf>,
}

impl LoadedKernel {
    /// `None` for a core that loads no kernel.
    pub fn open(config: &Config, path: Option<&Path>, seed: u64) -> Result<Option<Self>> {
        let Config {
            size,
            input_width: bits,
            ..
        } = *config;
        let signal = match path {
            None if !config.loads_kernel() => return Ok(None),
            Some(_) if !config.loads_kernel() => {
                return Err(Failure::input(
                    "--load-kernel needs --kernel runtime, and an --operation",
                ));
            }
            None => Builtin::Noise.signal(config, size as u64, !seed),
            Some(path) => {
                let options = Options {
                    text: text::Options {
                        bits,
                        ..text::Options::default()
                    },
                    frame: FrameShape {
                        rows: 1,
                        columns: size,
                        channels: 1,
                    },
                    ..Options::default()
                };
                Signal::open(path, &options).map_err(Failure::input)?
            }
        };
        let (info, mut framer, mut samples) = (
            signal.info.clone(),
            Framer::new(signal, config, 1.0),
            Vec::new(),
        );
        let has_samples = framer
            .next_frame(size, &mut samples)
            .map_err(Failure::input)?;
        let fault = if !has_samples {
            "holds no samples".into()
        } else if info.is_complex && config.real_input {
            "is complex, but `real_input` needs real taps".into()
        } else if framer.totals.clipped > 0 {
            format!(
                "has taps beyond full scale; scale them to lie from -1 to 1, or as whole numbers to {bits} bits"
            )
        } else if framer
            .next_frame(1, &mut Vec::new())
            .map_err(Failure::input)?
        {
            let needed = info
                .length
                .map_or("larger".into(), |length| format!("at least {length}"));
            format!("has more taps than `size`, which is {size} and must be {needed}")
        } else {
            return Ok(Some(Self {
                block: Frame::kernel(samples),
                files: info.files,
            }));
        };
        Err(Failure::Input(format!(
            "the kernel {} {fault}",
            path.unwrap_or(Path::new("")).display()
        )))
    }
}
