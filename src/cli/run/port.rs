//! A conversation with the board demo over a serial port, with retries.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use pipefft_hdl::board::protocol::{BAUD, IDLE, REPORT, START, TRAILER_BYTES};
use pipefft_sim::frame::{Frame, Spectrum};
use pipefft_sim::link::{Codec, Trailer};
use serial2::SerialPort;

use crate::failure::{Failure, Result};

const ATTEMPTS: usize = 5;
/// A board that is silent this often is not there.
const SILENT_ATTEMPTS: usize = 2;

pub struct Port {
    serial: SerialPort,
    path: PathBuf,
    timeout: Duration,
    /// How many queries had to be sent again.
    pub repeats: usize,
    /// The end of the last answer, unless the core has been reset since.
    latest: Option<Trailer>,
}

impl Port {
    pub fn open(path: &Path, timeout: Duration) -> Result<Self> {
        let opened = SerialPort::open(path, BAUD).and_then(|mut serial| {
            serial.set_write_timeout(timeout)?;
            Ok(serial)
        });
        match opened {
            Ok(serial) => Ok(Self {
                serial,
                path: path.into(),
                timeout,
                repeats: 0,
                latest: None,
            }),
            Err(cause) => Err(Failure::Input(format!(
                "cannot open {} as a serial port: {cause}\n{}",
                path.display(),
                advice(&cause)
            ))),
        }
    }

    /// The board's fingerprint and the result of its self-test. No checksum covers this answer,
    /// so it has to come twice.
    pub fn identify(&mut self) -> Result<Trailer> {
        let (mut earlier, mut silences) = (None, 0);
        for _ in 0..ATTEMPTS {
            let answer = self.exchange(&[IDLE, START, REPORT], TRAILER_BYTES)?;
            match Trailer::ending(&answer) {
                Some(trailer) if earlier == Some(trailer) => return Ok(trailer),
                Some(trailer) => earlier = Some(trailer),
                None => self.quieten()?,
            }
            silences = if answer.is_empty() { silences + 1 } else { 0 };
            if silences == SILENT_ATTEMPTS {
                return Err(Failure::Input(format!(
                    "no answer on {}. Load a bitstream from `pipefft synth --board`, wait for the \
                     self-test's LED, and check the port: on a board with two, it is the second",
                    self.path.display()
                )));
            }
        }
        Err(Failure::Input(format!(
            "{} answers, but not as the board demo does. Check the port, and load a bitstream \
             from `pipefft synth --board`",
            self.path.display()
        )))
    }

    /// The spectrum of the last of `groups`. The others came before it, and still count in a core whose
    /// frames overlap. They are sent again only if the core has lost them.
    pub fn transform(&mut self, codec: &Codec, groups: &[Vec<Frame>]) -> Result<Spectrum> {
        self.latest = self.latest.filter(|_| groups.len() > 1);
        for _ in 0..ATTEMPTS {
            let first = self.latest.map_or(0, |_| groups.len() - 1);
            if let Some(spectrum) = self.ask_in_turn(codec, &groups[first..])? {
                return Ok(spectrum);
            }
            self.latest = None;
            self.repeats += 1;
            self.quieten()?;
        }
        Err(Failure::Check(format!(
            "the answer on {} was missing or damaged {ATTEMPTS} times in a row. Check the cable, \
             and that no other program has the port open",
            self.path.display()
        )))
    }

    /// The last group's spectrum, or `None` as soon as an answer is damaged.
    fn ask_in_turn(&mut self, codec: &Codec, groups: &[Vec<Frame>]) -> Result<Option<Spectrum>> {
        let mut spectrum = None;
        for frames in groups {
            let query = codec.query(frames, self.latest);
            let answer = self.exchange(&query.bytes, query.answer_length)?;
            (spectrum, self.latest) = (codec.spectrum(&query, &answer), Trailer::ending(&answer));
            if spectrum.is_none() {
                break;
            }
        }
        Ok(spectrum)
    }

    /// Sends `bytes`, and reads until there are `length`, a trailer ends, or the line is silent.
    fn exchange(&mut self, bytes: &[u8], length: usize) -> Result<Vec<u8>> {
        self.send(bytes)?;
        let mut answer = Vec::with_capacity(length);
        while answer.len() < length && Trailer::ending(&answer).is_none() {
            if !self.receive(&mut answer, self.timeout)? {
                break;
            }
        }
        Ok(answer)
    }

    /// Stops the board, and drops whatever it had already sent.
    fn quieten(&mut self) -> Result<()> {
        self.send(&[IDLE, START])?;
        let deadline = Instant::now() + self.timeout;
        while self.receive(&mut Vec::new(), self.timeout / 10)? && Instant::now() < deadline {}
        Ok(())
    }

    fn send(&mut self, bytes: &[u8]) -> Result<()> {
        let sent = self.serial.write_all(bytes);
        sent.map_err(|cause| Failure::io("write to", &self.path, cause))
    }

    /// Whether anything came.
    fn receive(&mut self, answer: &mut Vec<u8>, patience: Duration) -> Result<bool> {
        let mut buffer = [0; 4096];
        let outcome = self
            .serial
            .set_read_timeout(patience)
            .and_then(|()| self.serial.read(&mut buffer));
        match outcome {
            Ok(0) => Err(Failure::Input(format!(
                "{} has gone; is the board unplugged?",
                self.path.display()
            ))),
            Ok(count) => {
                answer.extend(&buffer[..count]);
                Ok(true)
            }
            Err(cause) if cause.kind() == ErrorKind::TimedOut => Ok(false),
            Err(cause) => Err(Failure::io("read from", &self.path, cause)),
        }
    }
}

fn advice(cause: &io::Error) -> String {
    if cause.kind() == ErrorKind::PermissionDenied {
        return "On Linux, join the group that owns it, which is often `dialout`".into();
    }
    let ports = SerialPort::available_ports().unwrap_or_default();
    let names: Vec<String> = ports
        .iter()
        .map(|port| port.display().to_string())
        .collect();
    if names.is_empty() {
        "This computer shows no serial port; is the board plugged in?".into()
    } else {
        format!("This computer has: {}", names.join(", "))
    }
}
