//! The small FIFO that covers the time that a stall takes to reach a section.

use pipefft_rtl::*;

use super::buffers::{ENTRIES_BEFORE_STALL, stored_control};
use crate::parts::memory::{MemoryPlan, Ram};
use crate::stream::{Control, Inlet, Outlet, Stream, StreamLink};
use crate::target::Family;

bundle! {
    /// The control of the beats, or one lane's samples: those in the memory, and the one in front.
    struct Queue {
        ram: Ram,
        head: Reg,
    }
}

#[derive(LogicBlock)]
pub struct Fifo {
    label: Label,
    tick: LinkIn<bool>,
    inlet: Inlet,
    /// Falls early enough for what is still on its way to fit.
    room: LinkOut<bool>,
    outlet: Outlet,
    outlet_ready: LinkIn<bool>,
    /// The entry that asks for a stall: the last of the lower half, but never the first.
    stalling_entry: Const<u32>,
    /// One set bit for each entry, from the bottom.
    level: Reg,
    staying: Wire,
    write_at: Reg,
    read_at: Reg,
    valid: Reg<bool>,
    push: Wire<bool>,
    advance: Wire<bool>,
    pop: Wire<bool>,
    entering: Control<Wire>,
    leaving: Control<Wire>,
    /// Control first, and then the lanes.
    queue: Vec<Queue>,
}

impl Fifo {
    pub fn new(
        family: &Family,
        plan: &MemoryPlan,
        stream: &Stream,
        (incoming, outgoing): (&StreamLink, &StreamLink),
        tick: &Link<bool>,
        ready: &Link<bool>,
        room: &Link<bool>,
    ) -> Self {
        let (MemoryPlan { storage, depth, .. }, control) = (*plan, stored_control(stream));
        let queue = |bits| Queue {
            ram: Ram::new(family, storage, depth, bits),
            head: Reg::new(unsigned(bits)),
        };
        let lanes = (0..stream.lanes()).map(|_| stream.format.bits());
        let pointer = || Reg::new(Shape::counting_to(depth - 1)).reset_to(0);
        Self {
            label: Label::module(
                "fifo",
                "Takes the beats that arrive while a stall is on its way.",
            ),
            tick: tick.receiver(),
            inlet: incoming.inlet(),
            room: room.sender(0),
            outlet: outgoing.outlet(0, 0),
            outlet_ready: ready.receiver(),
            stalling_entry: Const::new((depth as u32 / 2).max(ENTRIES_BEFORE_STALL) - 1),
            level: Reg::new(unsigned(depth as u32)).reset_to(0),
            staying: Wire::new(unsigned(depth as u32)),
            write_at: pointer(),
            read_at: pointer(),
            valid: Reg::flag().reset_to(false),
            push: Wire::flag(),
            advance: Wire::flag(),
            pop: Wire::flag(),
            entering: control.wire(),
            leaving: control.wire(),
            queue: [control.bits()]
                .into_iter()
                .chain(lanes)
                .map(queue)
                .collect(),
        }
    }
}

impl Logic for Fifo {
    #[hdl_gen]
    fn update(&mut self) {
        self.room.next = !self.level.val().get_bit(self.stalling_entry.val());
        self.push.next = self.tick.val() && self.inlet.control.valid.val();
        self.advance.next = self.outlet_ready.val() || !self.valid.val();
        self.pop.next = self.advance.val() && self.level.val().get_bit(0);
        // In this form the level has no enable, which would take a third LUT in a row.
        self.staying.next = self.level.val();
        if self.advance.val() {
            self.staying.next = self.level.val() >> 1;
        }
        self.level.next = self.staying.val();
        if self.push.val() {
            self.level.next = (self.staying.val() << 1) | 1;
            self.write_at.next = self.write_at.val() + 1;
        }
        if self.pop.val() {
            self.read_at.next = self.read_at.val() + 1;
        }
        if self.advance.val() {
            self.valid.next = self.level.val().get_bit(0);
        }
        for i in 0_usize..self.queue.len() {
            self.queue[i].ram.write.next = self.push.val();
            self.queue[i].ram.write_address.next = self.write_at.val();
            self.queue[i].ram.read_address.next = self.read_at.val();
            if self.advance.val() {
                self.queue[i].head.next = self.queue[i].ram.read_data.val();
            }
        }

        self.entering.whole().next = self.inlet.control.val();
        self.queue[0].ram.write_data.next = self.entering.packed().word;
        self.leaving.unpacked().next = self.queue[0].head.val();
        self.outlet.control.whole().next = self.leaving.val();
        self.outlet.control.valid.next = self.valid.val();
        for i in 0_usize..self.outlet.data.len() {
            self.queue[i + 1].ram.write_data.next = self.inlet.data[i].packed().word;
            self.outlet.data[i].unpacked().next = self.queue[i + 1].head.val();
        }
    }
}
