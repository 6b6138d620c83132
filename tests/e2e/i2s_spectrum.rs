//! `examples/i2s-spectrum` as Yosys builds it, gate by gate, between a microphone and a serial port.

use std::f64::consts::TAU;

use pipefft_sim::netlist::Circuit;

use crate::support::scratch::Scratch;
use crate::support::yosys::{Yosys, synth};

const CLOCKS_PER_FRAME: usize = 256 * 1024;
const CLOCKS_PER_BIT: usize = 12;
const MARK: u8 = 255;

/// An I2S microphone on the left channel. It reads `ws` as `sck` rises, and after each fall of `ws`
/// gives 24 bits, one as `sck` falls. Otherwise its line floats, which here is high.
#[derive(Default)]
struct Microphone {
    sck: bool,
    ws: bool,
    samples: u32,
    word: i32,
    bits_left: u32,
    line: bool,
}

impl Microphone {
    /// A sine of half of full scale, in bin 100.
    fn sound(sample: u32) -> i32 {
        (f64::from(1 << 22) * (TAU * 100.0 * f64::from(sample) / 1024.0).sin()) as i32
    }

    fn line(&mut self, sck: bool, ws: bool) -> bool {
        if sck && !self.sck {
            if self.ws && !ws {
                (self.word, self.bits_left) = (Self::sound(self.samples), 24);
                self.samples += 1;
            }
            self.ws = ws;
        } else if self.sck && !sck {
            self.line = self.bits_left == 0 || self.word >> (self.bits_left - 1) & 1 == 1;
            self.bits_left = self.bits_left.saturating_sub(1);
        }
        self.sck = sck;
        self.line
    }
}

/// The bytes on a line that was sampled on every clock.
fn bytes(mut line: &[bool]) -> Vec<u8> {
    let mut bytes = Vec::new();
    while let Some(start) = line.iter().position(|&level| !level) {
        let middle = |bit: usize| start + bit * CLOCKS_PER_BIT + CLOCKS_PER_BIT / 2;
        assert!(line[middle(9)], "a byte has no stop bit");
        bytes.push(
            (0..8)
                .map(|bit| u8::from(line[middle(bit + 1)]) << bit)
                .sum(),
        );
        line = &line[middle(9)..];
    }
    bytes
}

#[test]
fn a_tone_at_the_microphone_shows_in_the_bytes_at_its_bin_and_level() {
    let scratch = Scratch::new();
    scratch.write(
        "spectrum.toml",
        include_str!("../../examples/i2s-spectrum/spectrum.toml"),
    );
    scratch.gen_verilog("spectrum.toml").succeeded();
    let design = scratch.read("out/spectrum.v")
        + include_str!("../../examples/i2s-spectrum/top.v")
        + include_str!("../../examples/i2s-spectrum/i2s_receiver.v")
        + include_str!("../../examples/i2s-spectrum/serial_sender.v");
    let mut top = Circuit::new(
        &Yosys::Pinned.netlist(&design, &synth("ice40", "top")),
        "top",
    )
    .unwrap();
    let [sck, ws, sd, tx] =
        ["mic_sck", "mic_ws", "mic_sd", "tx"].map(|name| top.port(name).unwrap());

    let mut microphone = Microphone::default();
    let clock = |_| {
        top.settle();
        let level = top.get(&tx) == 1;
        top.set(
            &sd,
            microphone
                .line(top.get(&sck) == 1, top.get(&ws) == 1)
                .into(),
        );
        top.settle();
        top.clock();
        level
    };
    let line: Vec<bool> = (0..4 * CLOCKS_PER_FRAME).map(clock).collect();

    let bytes = bytes(&line);
    let spectra: Vec<&[u8]> = bytes.split(|&byte| byte == MARK).skip(1).collect();
    assert!(spectra.len() >= 2 && bytes[0] == MARK, "{bytes:?}");
    for levels in &spectra[..2] {
        // The window leaves a quarter of the amplitude in the bin, which is 2^16, and half of that beside it.
        assert_eq!(
            (levels.len(), &levels[99..=101]),
            (513, &[180, 192, 180][..])
        );
        let mut others = levels
            .iter()
            .enumerate()
            .filter(|(bin, _)| bin.abs_diff(100) > 1);
        assert!(others.all(|(_, &level)| level < 30), "{levels:?}");
    }
}
