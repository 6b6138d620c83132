//! The memories of a reordering, and their control.

use pipefft_rtl::*;

use super::Reorder;
use super::addresses::Addresses;
use super::mixed_addresses::MixedAddresses;
use super::prefix::PrefixStart;
use crate::parts::memory::Memory;
use crate::parts::{Readout, SizeMask};
use crate::steps::site::Site;
use crate::steps::step_plan::StepPlan;
use crate::stream::{Inlet, Outlet, Tags};

bundle! {
    /// Takes a word past the memory when it is read in the tick that writes it.
    struct Forwarding {
        collides: Delay<bool>,
        written: Delay,
    }
}

bundle! {
    /// The addresses for writing, and for reading.
    struct Binary {
        writing: Addresses,
        reading: Addresses,
    }
}

bundle! {
    struct Mixed {
        writing: MixedAddresses,
        reading: MixedAddresses,
    }
}

bundle! {
    struct Lane {
        read_at: Wire,
        arriving: Delay,
        write_at: Delay,
        memory: Memory,
        forwarding: Maybe<Forwarding>,
    }
}

#[derive(LogicBlock)]
pub struct Hardware {
    label: Label,
    inlet: Inlet,
    outlet: Outlet,
    refusing: LinkOut<bool>,
    size: SizeMask,
    taking: Wire<bool>,
    closing: Wire<bool>,
    frame: Reg,
    frame_tags: Tags<Reg>,
    write: Delay<bool>,
    readout: Readout,
    prefix_start: Maybe<PrefixStart>,
    binary: Maybe<Binary>,
    mixed: Maybe<Mixed>,
    lane: Vec<Lane>,
}

impl Hardware {
    pub fn new(plan: &Reorder, site: &Site) -> Self {
        let (digits, memory) = (&site.input.digits, &plan.memory);
        let (position, prefix) = (unsigned(digits.beat_bits()), site.input.tags.prefix);
        let (address, word) = (Shape::counting_to(memory.depth - 1), unsigned(memory.width));
        let forwarding = || Forwarding {
            collides: Delay::flag(memory.latency),
            written: Delay::new(word, memory.latency),
        };
        let lane = || Lane {
            read_at: Wire::new(address),
            arriving: Delay::new(word, plan.write_latency() - site.input.lookahead),
            write_at: Delay::new(address, plan.write_latency() - plan.address_latency),
            memory: Memory::new(&site.context, memory),
            forwarding: Maybe::when(plan.forwards, forwarding),
        };
        let halvings = (&site.core.halvings, digits.max_halvings.into());
        let addresses = || Addresses::new(plan, address, halvings);
        let mixed = |port| {
            MixedAddresses::new(
                site.family(),
                port,
                (position, address),
                plan.address_latency,
            )
        };
        let purpose = "Stores a frame, and reads it in the output's order.\n\
                       The next frame is written where this one has just been read, so the pattern of\n\
                       addresses changes from frame to frame.";
        let absent = Link::flag_if(false);
        let refusing = if plan.can_refuse(site.input) {
            site.refusing
        } else {
            &absent
        };
        Self {
            label: site.label(purpose),
            inlet: site.inlet(),
            outlet: site.outlet(plan.output_registers()),
            refusing: refusing.sender(0),
            size: SizeMask::new(digits, &site.core.lost_bits, position.bits),
            taking: Wire::flag(),
            closing: Wire::flag(),
            frame: Reg::new(Addresses::FRAME).reset_to(0),
            frame_tags: site.output.tags.register(),
            write: Delay::flag(plan.write_latency()),
            readout: Readout::new(digits, prefix),
            prefix_start: Maybe::when(plan.mixed.is_some() && prefix.bits > 0, || {
                PrefixStart::new(digits, prefix)
            }),
            binary: Maybe::when(plan.mixed.is_none(), || Binary {
                writing: addresses(),
                reading: addresses(),
            }),
            mixed: Maybe::new(plan.mixed.as_ref().map(|order| Mixed {
                writing: mixed(&order.writing),
                reading: mixed(&order.reading),
            })),
            lane: many(digits.lanes(), lane),
        }
    }
}

impl Logic for Hardware {
    #[hdl_gen]
    fn update(&mut self) {
        // The prefix is read from the whole frame, so the next one must not start to replace it.
        self.refusing.next = self.readout.in_prefix.val();
        self.taking.next = self.inlet.control.valid.val() && !self.readout.in_prefix.val();
        self.closing.next = self.taking.val() && self.inlet.control.last.val();
        if self.closing.val() {
            self.frame.next = self.frame.val() + 1;
            self.frame_tags.whole().next = self.inlet.control.tags.val();
        }
        if self.prefix_start.present.val() {
            self.prefix_start.taking.next = self.taking.val();
            self.prefix_start.closing.next = self.closing.val();
            self.prefix_start.position.next = self.inlet.control.position.val();
            self.prefix_start.length.next = self.inlet.control.tags.prefix.val();
            self.readout.first.next = self.prefix_start.first.val();
        }
        self.readout.start.next = self.closing.val();
        self.readout.prefix.next = self.inlet.control.tags.prefix.val();
        self.readout.mask.next = self.size.mask.val();
        self.outlet.control.valid.next = self.readout.valid.val();
        self.outlet.control.last.next = self.readout.last.val();
        self.outlet.control.position.next = self.readout.position.val();
        self.outlet.control.tags.whole().next = self.frame_tags.val();

        self.write.next = self.taking.val();
        if self.binary.present.val() {
            self.binary.writing.position.next = self.inlet.control.position.val();
            self.binary.writing.frame.next = self.frame.val();
            self.binary.reading.position.next = self.readout.position.val();
            self.binary.reading.frame.next = self.frame.val();
        } else {
            self.mixed.writing.position.next = self.inlet.control.position.val();
            self.mixed.writing.frame.next = self.frame.val();
            self.mixed.writing.closing.next = self.closing.val();
            self.mixed.reading.position.next = self.readout.position.val();
            self.mixed.reading.frame.next = self.frame.val();
            self.mixed.reading.closing.next = self.closing.val();
        }

        for i in 0_usize..self.lane.len() {
            self.lane[i].arriving.next = self.inlet.data[i].packed().word;
            if self.binary.present.val() {
                self.lane[i].write_at.next = self.binary.writing.address[i].val();
                self.lane[i].read_at.next = self.binary.reading.address[i].val();
            } else {
                self.lane[i].write_at.next = self.mixed.writing.address.val();
                self.lane[i].read_at.next = self.mixed.reading.address.val();
            }
            self.lane[i].memory.write.next = self.write.val();
            self.lane[i].memory.write_address.next = self.lane[i].write_at.val();
            self.lane[i].memory.write_data.next = self.lane[i].arriving.val();
            self.lane[i].memory.read_address.next = self.lane[i].read_at.val();
            self.outlet.data[i].unpacked().next = self.lane[i].memory.read_data.val();
            if self.lane[i].forwarding.present.val() {
                self.lane[i].forwarding.collides.next =
                    self.write.val() && self.lane[i].write_at.val() == self.lane[i].read_at.val();
                self.lane[i].forwarding.written.next = self.lane[i].arriving.val();
                if self.lane[i].forwarding.collides.val() {
                    self.outlet.data[i].unpacked().next = self.lane[i].forwarding.written.val();
                }
            }
        }
    }
}
