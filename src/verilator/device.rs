//! A compiled core as a device for the test bench.

use std::ffi::c_void;
use std::io;
use std::ops::Range;
use std::path::Path;

use libloading::Library;
use pipefft_hdl::config::Config;
use pipefft_sim::beat::{Beat, Packing};
use pipefft_sim::bench::{Device, Inputs, Outputs};

use super::interface;

type Create = unsafe extern "C" fn() -> *mut c_void;
type Destroy = unsafe extern "C" fn(*mut c_void);
type Cycle = unsafe extern "C" fn(*mut c_void, *const u8, *mut u8);

pub struct Verilated {
    simulation: *mut c_void,
    cycle: Cycle,
    destroy: Destroy,
    packing: Packing,
    inputs: Buffer,
    outputs: Buffer,
}

struct Buffer {
    layout: Vec<(&'static str, Range<usize>)>,
    bytes: Vec<u8>,
}

impl Buffer {
    fn new(config: &Config, of_inputs: bool) -> Self {
        let layout = interface::layout(config, of_inputs);
        let bytes = vec![0; layout.iter().map(|(_, bytes)| bytes.len()).sum()];
        Self { layout, bytes }
    }

    /// A port that the core lacks has no bytes.
    fn port(&mut self, name: &str) -> &mut [u8] {
        let found = self.layout.iter().find(|port| port.0 == name);
        &mut self.bytes[found.map_or(0..0, |port| port.1.clone())]
    }

    fn set(&mut self, name: &str, bytes: impl IntoIterator<Item = u8>) {
        (self.port(name).iter_mut().zip(bytes)).for_each(|(place, byte)| *place = byte);
    }

    fn number(&mut self, name: &str) -> u64 {
        (self.port(name).iter()).rfold(0, |all, &byte| all << 8 | u64::from(byte))
    }
}

impl Verilated {
    /// The library must have been made from [`interface::source`] for this configuration.
    pub(super) fn load(path: &Path, config: &Config) -> Result<Self, libloading::Error> {
        // SAFETY: the library's name is a hash of its sources, which give the functions these types.
        let (simulation, cycle, destroy) = unsafe {
            // It stays loaded, since Verilator's code runs again as the thread ends.
            let library = Box::leak(Box::new(Library::new(path)?));
            let create: Create = *library.get(b"create")?;
            let (cycle, destroy) = (*library.get(b"cycle")?, *library.get(b"destroy")?);
            (create(), cycle, destroy)
        };
        Ok(Self {
            simulation,
            cycle,
            destroy,
            packing: Packing::new(config),
            inputs: Buffer::new(config, true),
            outputs: Buffer::new(config, false),
        })
    }
}

impl Device for Verilated {
    fn cycle(&mut self, inputs: &Inputs) -> io::Result<Outputs> {
        let (beat, given, taken) = (&inputs.beat, &mut self.inputs, &mut self.outputs);
        given.set("rst", [inputs.reset.into()]);
        given.set("s_axis_tdata", self.packing.input.to_bytes(&beat.parts));
        given.set("s_axis_tvalid", [inputs.valid.into()]);
        given.set("s_axis_tlast", [beat.last.into()]);
        given.set("s_axis_tuser", beat.user.to_le_bytes());
        given.set("m_axis_tready", [inputs.ready.into()]);
        // SAFETY: the simulation lives as long as `self`, and the buffers have the layout that it copies.
        unsafe {
            (self.cycle)(
                self.simulation,
                given.bytes.as_ptr(),
                taken.bytes.as_mut_ptr(),
            )
        };
        Ok(Outputs {
            ready: taken.number("s_axis_tready") == 1,
            beat: (taken.number("m_axis_tvalid") == 1).then(|| Beat {
                parts: self.packing.output.to_parts(taken.port("m_axis_tdata")),
                last: taken.number("m_axis_tlast") == 1,
                user: taken.number("m_axis_tuser"),
            }),
            frame_error: taken.number("frame_error") == 1,
        })
    }
}

impl Drop for Verilated {
    fn drop(&mut self) {
        // SAFETY: `create` made it, and nothing uses it after this.
        unsafe { (self.destroy)(self.simulation) }
    }
}
