//! A value change dump of a block. rust-hdl's own writer panics when a write fails, and knows
//! nothing of our implicit clock.

use std::io::{self, BufWriter, Write};

use rust_hdl::prelude::{Atom, AtomKind, Block, Probe, VCDValue};
use vcd::{IdCode, TimescaleUnit, Value, Writer};

/// The dump shows a clock of 100 MHz.
const HALF_PERIOD_NS: u64 = 5;

pub(super) struct Waveform<'a> {
    out: BufWriter<Box<dyn Write + 'a>>,
    clock: IdCode,
    /// Each signal's code and last value, in the order of a walk.
    signals: Vec<(IdCode, Vec<Value>)>,
    time: u64,
}

/// What a walk over a block meets.
enum Visit<'a> {
    Enter(&'a str),
    Leave,
    /// The start of a domain, whose one signal is the enable or the reset of the named block.
    Domain(&'a str),
    Signal(&'a str, &'a dyn Atom),
}

/// Turns a closure into a probe, and keeps its first error.
struct Walk<F>(F, io::Result<()>);

impl<F: FnMut(Visit) -> io::Result<()>> Walk<F> {
    fn over(block: &dyn Block, name: &str, visitor: F) -> io::Result<()> {
        let mut walk = Self(visitor, Ok(()));
        block.accept(name, &mut walk);
        walk.1
    }

    fn visit(&mut self, visit: Visit) {
        if self.1.is_ok() {
            self.1 = self.0(visit);
        }
    }
}

impl<F: FnMut(Visit) -> io::Result<()>> Probe for Walk<F> {
    fn visit_start_scope(&mut self, name: &str, _: &dyn Block) {
        self.visit(Visit::Enter(name));
    }

    fn visit_start_namespace(&mut self, name: &str, _: &dyn Block) {
        self.visit(Visit::Domain(name));
    }

    fn visit_end_namespace(&mut self, _: &str, _: &dyn Block) {
        self.visit(Visit::Domain(""));
    }

    fn visit_atom(&mut self, name: &str, signal: &dyn Atom) {
        if signal.kind() != AtomKind::Constant {
            self.visit(Visit::Signal(name, signal));
        }
    }

    fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
        self.visit(Visit::Leave);
    }
}

impl<'a> Waveform<'a> {
    /// Writes the header, with `block` as the module `name`.
    pub(super) fn new(block: &dyn Block, name: &str, out: impl Write + 'a) -> io::Result<Self> {
        let mut out = BufWriter::new(Box::new(out) as Box<dyn Write>);
        let mut writer = Writer::new(&mut out);
        writer.timescale(1, TimescaleUnit::NS)?;
        let (mut clock, mut signals, mut domain) = (None, Vec::new(), String::new());
        let plain = |name: &str| name.replace('$', "_");
        Walk::over(block, name, |visit| match visit {
            Visit::Domain(name) => {
                domain = name.into();
                Ok(())
            }
            Visit::Enter(name) => {
                domain.clear();
                writer.add_module(&plain(name))?;
                if clock.is_none() {
                    clock = Some(writer.add_wire(1, "clk")?);
                }
                Ok(())
            }
            Visit::Leave => writer.upscope(),
            Visit::Signal(name, signal) => {
                let separator = if domain.is_empty() { "" } else { "_" };
                let name = plain(&format!("{domain}{separator}{name}"));
                let code = writer.add_wire(signal.bits() as u32, &name)?;
                signals.push((code, Vec::new()));
                Ok(())
            }
        })?;
        writer.enddefinitions()?;
        Ok(Self {
            out,
            clock: clock.expect("a block opens a scope"),
            signals,
            time: 0,
        })
    }

    /// Writes one clock period of a block that has settled after a rising edge.
    pub(super) fn sample(&mut self, block: &dyn Block) -> io::Result<()> {
        let (mut writer, mut signals) = (Writer::new(&mut self.out), self.signals.iter_mut());
        writer.timestamp(self.time)?;
        writer.change_scalar(self.clock, true)?;
        Walk::over(block, "", |visit| {
            let Visit::Signal(_, signal) = visit else {
                return Ok(());
            };
            let (code, last) = signals.next().expect("the signals of the header");
            match signal.vcd() {
                VCDValue::Vector(bits) if bits != *last => *last = bits,
                _ => return Ok(()),
            }
            match last[..] {
                [bit] => writer.change_scalar(*code, bit),
                _ => writer.change_vector(*code, last),
            }
        })?;
        writer.timestamp(self.time + HALF_PERIOD_NS)?;
        self.time += 2 * HALF_PERIOD_NS;
        writer.change_scalar(self.clock, false)
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
