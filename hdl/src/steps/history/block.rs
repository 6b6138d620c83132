//! A ring of one frame for each lane, and its pointers.

use pipefft_rtl::*;

use super::History;
use crate::parts::Successor;
use crate::parts::memory::Memory;
use crate::steps::site::Site;
use crate::stream::{Inlet, Outlet, Tags};

#[derive(LogicBlock)]
pub struct Hardware {
    label: Label,
    inlet: Inlet,
    outlet: Outlet,
    overlaps: Const<bool>,
    last_address: Const,
    /// The oldest sample is read in the tick that writes the newest.
    starting: Wire<bool>,
    continuing: Reg<bool>,
    reading: Wire<bool>,
    position: Reg,
    at_end: Reg<bool>,
    count: Successor,
    frame_tags: Tags<Reg>,
    write_at: Reg,
    /// The address behind that, where a frame starts, and the one at which its reading goes on.
    oldest: Reg,
    read_at: Reg,
    address: Wire,
    wraps: Wire<bool>,
    /// Whether the ring has been written all round since reset, and whether the words at `read_at` and
    /// at `address` have.
    is_full: Reg<bool>,
    is_written: Reg<bool>,
    has_sample: Wire<bool>,
    is_blank: Delay<bool>,
    ring: Vec<Memory>,
}

impl Hardware {
    pub fn new(plan: &History, site: &Site) -> Self {
        let (digits, overlaps) = (&site.input.digits, plan.overlaps());
        let (position, last) = (unsigned(digits.beat_bits()), plan.memory.depth - 1);
        let pointer = Shape::counting_to(last);
        let purpose =
            "Keeps the latest samples, and gives a whole frame of them as each block ends.";
        Self {
            label: site.label(purpose),
            inlet: site.inlet(),
            outlet: site.outlet(plan.output_registers()),
            overlaps: Const::new(overlaps),
            last_address: Const::new(last as i128),
            starting: Wire::flag(),
            continuing: Reg::flag().reset_to(false),
            reading: Wire::flag(),
            position: Reg::new(position).reset_to(0),
            at_end: Reg::flag().reset_to(false),
            count: Successor::new(digits, position.bits),
            frame_tags: site.output.tags.register(),
            write_at: Reg::new(pointer).reset_to(0),
            oldest: Reg::new(pointer).reset_to(1),
            read_at: Reg::new(pointer),
            address: Wire::new(pointer),
            wraps: Wire::flag(),
            has_sample: Wire::flag(),
            is_full: Reg::flag_if(overlaps).reset_to(false),
            is_written: Reg::flag_if(overlaps),
            is_blank: Delay::flag_if(overlaps, plan.memory.latency),
            ring: many(digits.lanes(), || Memory::new(&site.context, &plan.memory)),
        }
    }
}

impl Logic for Hardware {
    #[hdl_gen]
    fn update(&mut self) {
        self.starting.next = self.inlet.control.valid.val() && self.inlet.control.last.val();
        self.reading.next = self.starting.val() || self.continuing.val();
        self.continuing.next = self.reading.val() && !self.at_end.val();
        self.count.position.next = self.position.val();
        self.count.mask.next = -1;
        if self.inlet.control.valid.val() {
            self.write_at.next = self.oldest.val();
            self.oldest.next = self.oldest.val() + 1;
            if self.oldest.val() & self.last_address.val() == self.last_address.val() {
                self.oldest.next = 0;
                self.is_full.next = true;
            }
        }
        if self.reading.val() {
            self.position.next = self.count.following.val();
            self.at_end.next = self.count.is_before_last.val();
        }

        // A frame goes once round the ring. Until that is full, it has samples only from address zero on.
        self.address.next = self.oldest.val();
        self.has_sample.next = self.is_full.val();
        if self.continuing.val() {
            self.address.next = self.read_at.val();
            self.has_sample.next = self.is_written.val();
        }
        self.wraps.next = self.address.val() & self.last_address.val() == self.last_address.val();
        self.read_at.next = self.address.val() + 1;
        if self.wraps.val() {
            self.read_at.next = 0;
        }
        self.is_written.next = self.has_sample.val() || self.wraps.val();
        self.is_blank.next = !self.has_sample.val();

        self.outlet.control.valid.next = self.reading.val();
        self.outlet.control.last.next = self.at_end.val();
        self.outlet.control.position.next = self.position.val();
        if self.continuing.val() {
            self.outlet.control.tags.whole().next = self.frame_tags.val();
        } else {
            self.outlet.control.tags.whole().next = self.inlet.control.tags.val();
            self.frame_tags.whole().next = self.inlet.control.tags.val();
        }

        for i in 0_usize..self.ring.len() {
            self.ring[i].write.next = self.inlet.control.valid.val();
            self.ring[i].write_data.next = self.inlet.data[i].packed().word;
            if self.overlaps.val() {
                self.ring[i].write_address.next = self.write_at.val();
                self.ring[i].read_address.next = self.address.val();
            } else {
                self.ring[i].write_address.next = self.inlet.control.position.val();
                self.ring[i].read_address.next = self.position.val();
            }
            self.outlet.data[i].unpacked().next = self.ring[i].read_data.val();
            if self.is_blank.val() {
                self.outlet.data[i].re.next = 0;
                self.outlet.data[i].im.next = 0;
            }
        }
    }
}
