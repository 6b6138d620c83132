//! The FIFO of one entry, for a stream with several clocks between its beats.

use pipefft_rtl::*;

use crate::stream::{Control, Inlet, Outlet, Sample, Stream, StreamLink};

/// Offers each beat from the clock after its tick. If that is not taken at once, the section stalls
/// before its next tick.
#[derive(LogicBlock)]
pub struct Handover {
    label: Label,
    tick: LinkIn<bool>,
    inlet: Inlet,
    room: LinkOut<bool>,
    outlet: Outlet,
    outlet_ready: LinkIn<bool>,
    control: Control<Reg>,
    data: Vec<Sample<Reg>>,
}

impl Handover {
    pub fn new(
        stream: &Stream,
        (incoming, outgoing): (&StreamLink, &StreamLink),
        tick: &Link<bool>,
        ready: &Link<bool>,
        room: &Link<bool>,
    ) -> Self {
        Self {
            label: Label::module(
                "handover",
                "Keeps a beat until it is taken, and stalls the steps meanwhile.",
            ),
            tick: tick.receiver(),
            inlet: incoming.inlet(),
            room: room.sender(1).reset_to(true),
            outlet: outgoing.outlet(0, 0),
            outlet_ready: ready.receiver(),
            control: stream.control().held(),
            data: many(stream.lanes(), || stream.format.sample().register()),
        }
    }
}

impl Logic for Handover {
    #[hdl_gen]
    fn update(&mut self) {
        self.room.next = self.outlet_ready.val() || !self.control.valid.val();
        if self.tick.val() {
            self.control.whole().next = self.inlet.control.val();
        } else if self.outlet_ready.val() {
            self.control.valid.next = false;
        }
        self.outlet.control.whole().next = self.control.val();
        for i in 0_usize..self.data.len() {
            if self.tick.val() {
                self.data[i].whole().next = self.inlet.data[i].val();
            }
            self.outlet.data[i].whole().next = self.data[i].val();
        }
    }
}
