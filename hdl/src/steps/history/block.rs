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
    fresh_beats: Const,
    wrap_at: Const<u32>,
    /// The oldest sample is read in the tick that writes the newest.
    starting: Wire<bool>,
    continuing: Reg<bool>,
    reading: Wire<bool>,
    position: Reg,
    at_end: Reg<bool>,
    count: Successor,
    frame_tags: Tags<Reg>,
    write_at: Reg,
    read_at: Reg,
    stride: Wire,
    following: Wire,
    /// Whether the ring has been written all round since reset, and whether the word at `read_at` has.
    is_full: Reg<bool>,
    is_written: Reg<bool>,
    is_blank: Delay<bool>,
    ring: Vec<Memory>,
}

impl Hardware {
    pub fn new(plan: &History, site: &Site) -> Self {
        let (digits, overlaps) = (&site.input.digits, plan.overlaps());
        let (position, fresh_beats) = (unsigned(digits.beat_bits()), plan.fresh_beats as i128);
        let (pointer, with_wrap) = (
            if overlaps { position } else { unsigned(0) },
            unsigned(position.bits + 1),
        );
        let purpose =
            "Keeps the latest samples, and gives a whole frame of them as each block ends.";
        Self {
            label: site.label(purpose),
            inlet: site.inlet(),
            outlet: site.outlet(plan.output_registers()),
            overlaps: Const::new(overlaps),
            fresh_beats: Const::new(fresh_beats),
            wrap_at: Const::new(position.bits),
            starting: Wire::flag(),
            continuing: Reg::flag().reset_to(false),
            reading: Wire::flag(),
            position: Reg::new(position).reset_to(0),
            at_end: Reg::flag().reset_to(false),
            count: Successor::new(digits, position.bits),
            frame_tags: site.output.tags.register(),
            write_at: Reg::new(pointer).reset_to(0),
            read_at: Reg::new(pointer).reset_to(fresh_beats),
            stride: Wire::new(with_wrap),
            following: Wire::new(with_wrap),
            is_full: Reg::flag_if(overlaps).reset_to(false),
            is_written: Reg::flag_if(overlaps).reset_to(false),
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
            self.write_at.next = self.write_at.val() + 1;
        }

        // A frame goes once round the ring, and the next one starts a block further on.
        self.stride.next = 1;
        if self.at_end.val() {
            self.stride.next = self.fresh_beats.val() + 1;
        }
        self.following.next = self.read_at.val() + self.stride.val();
        if self.reading.val() {
            self.position.next = self.count.following.val();
            self.at_end.next = self.count.is_before_last.val();
            self.read_at.next = self.following.val();
            self.is_written.next =
                self.is_written.val() || self.following.val().get_bit(self.wrap_at.val());
            if self.at_end.val() {
                self.is_full.next =
                    self.is_full.val() || self.following.val().get_bit(self.wrap_at.val());
                self.is_written.next =
                    self.is_full.val() || self.following.val().get_bit(self.wrap_at.val());
            }
        }
        self.is_blank.next = !self.is_written.val();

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
                self.ring[i].read_address.next = self.read_at.val();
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
