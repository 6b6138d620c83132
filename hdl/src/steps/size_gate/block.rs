//! The hardware that holds a frame of a new size.

use pipefft_rtl::*;

use super::OUTPUT_REGISTERS;
use crate::steps::site::Site;
use crate::stream::{Control, Inlet, Outlet, Sample};

/// More beats than the registers and FIFOs of any pipeline hold.
const PIPELINE_BEATS: usize = 1024;
/// More frames than its memories hold.
const STORED_FRAMES: usize = 4;

states! {
    /// How far a change of size has come. With no beat waiting, the gate stays in the first phase.
    enum Phase {
        /// Earlier frames are still in flight.
        Draining,
        Resizing,
        /// The steps take the new size into registers of their own.
        Settling,
        Opening,
    }
}

#[derive(LogicBlock)]
pub struct Hardware {
    label: Label,
    inlet: Inlet,
    outlet: Outlet,
    refusing: LinkOut<bool>,
    halvings: LinkOut,
    lost_bits: LinkOut,
    full: Const,
    tick: LinkIn<bool>,
    frame_left: LinkIn<bool>,
    /// This is apart from `phase` because it enables so many registers.
    waiting: Reg<bool>,
    phase: Reg<Phase>,
    control: Control<Reg>,
    sample: Sample<Reg>,
    passing: Wire<bool>,
    entered: Wire<bool>,
    frames_in_flight: WithEnable<Reg>,
    current_halvings: Reg,
}

impl Hardware {
    pub fn new(site: &Site) -> Self {
        let digits = site.input.digits;
        let shortest = digits.halved(digits.max_halvings).size();
        let frames = Shape::counting_to(STORED_FRAMES + PIPELINE_BEATS / shortest);
        Self {
            label: site.label("Holds a frame of a new size until the earlier ones have left."),
            inlet: site.inlet(),
            outlet: site.outgoing.outlet(OUTPUT_REGISTERS, OUTPUT_REGISTERS),
            refusing: site.refusing.sender(0),
            halvings: site.core.halvings.sender(0),
            lost_bits: site.core.lost_bits.sender(1),
            full: Const::new(low_mask(digits.beat_bits())),
            tick: site.context.tick.receiver(),
            frame_left: site.core.frame_left.receiver(),
            waiting: Reg::flag().reset_to(false),
            phase: Reg::state().reset_to(Phase::Draining),
            control: site.input.control().held(),
            sample: site.input.format.sample().register(),
            passing: Wire::flag(),
            entered: Wire::flag(),
            frames_in_flight: WithEnable::new(Reg::new(frames).reset_to(0)),
            current_halvings: Reg::new(site.input.tags.halvings).reset_to(0),
        }
    }
}

impl Logic for Hardware {
    #[hdl_gen]
    fn update(&mut self) {
        self.refusing.next = self.waiting.val();
        self.halvings.next = self.current_halvings.val();
        self.lost_bits.next = self.full.val() ^ (self.full.val() >> self.current_halvings.val());
        match self.phase.val() {
            Phase::Draining => {
                if self.waiting.val() && !self.frames_in_flight.val().any() {
                    self.phase.next = Phase::Resizing;
                }
            }
            Phase::Resizing => {
                self.current_halvings.next = self.control.tags.halvings.val();
                self.phase.next = Phase::Settling;
            }
            Phase::Settling => self.phase.next = Phase::Opening,
            Phase::Opening => {
                self.waiting.next = false;
                self.phase.next = Phase::Draining;
            }
        }
        if !self.waiting.val() {
            self.waiting.next =
                self.inlet.control.valid.val() && self.inlet.control.tags.resized.val();
            self.control.whole().next = self.inlet.control.val();
            self.sample.whole().next = self.inlet.data[0].val();
        }

        // Frames leave on another section's ticks, so this count moves on every clock.
        self.passing.next = self.control.valid.val() && !self.waiting.val();
        self.entered.next = self.tick.val() && self.passing.val() && self.control.last.val();
        self.frames_in_flight.enable.next = self.entered.val() ^ self.frame_left.val();
        self.frames_in_flight.next =
            self.frames_in_flight.val() + (-unsigned_cast(self.frame_left.val()) | 1);

        self.outlet.control.whole().next = self.control.val();
        self.outlet.control.valid.next = self.passing.val();
        self.outlet.data[0].whole().next = self.sample.val();
    }
}
