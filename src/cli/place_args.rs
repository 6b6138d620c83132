//! `--device NAME` or `--board NAME`, for the commands that fit a core into an FPGA.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use pipefft_hdl::target::catalogue;
use pipefft_hdl::target::toolchain::Device;

use crate::flow::board::{BOARDS, Board};
use crate::flow::place::Place;

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
pub struct PlaceArgs {
    /// The FPGA, for the core alone
    #[arg(long, value_name = "NAME", ignore_case = true)]
    #[arg(value_parser = one_of(catalogue::devices(), |device| device.name.into()))]
    device: Option<&'static Device>,
    /// The board, for the core within the serial-port demo, of which synth builds a bitstream
    #[arg(long, value_name = "NAME", ignore_case = true)]
    #[arg(value_parser = one_of(&BOARDS, |board| board.name.into()))]
    board: Option<&'static Board>,
}

impl PlaceArgs {
    pub fn place(&self) -> Place {
        let device = self.board.map(|board| board.device).or(self.device);
        Place {
            device: device.expect("clap requires one of the two"),
            board: self.board,
        }
    }
}

pub fn one_of<T: Sync + 'static>(
    items: impl IntoIterator<Item = &'static T>,
    name: fn(&T) -> String,
) -> impl TypedValueParser<Value = &'static T> {
    let items: Vec<_> = items.into_iter().collect();
    PossibleValuesParser::new(items.iter().copied().map(name)).map(move |chosen| {
        let found = items
            .iter()
            .copied()
            .find(|item| name(item).eq_ignore_ascii_case(&chosen));
        found.expect("clap has checked the name")
    })
}
