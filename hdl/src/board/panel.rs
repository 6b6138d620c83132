//! What a person sees and touches: the LEDs and the button, and the timer that paces them.

use super::Wiring;
use crate::rtl::*;

/// `uptime` counts bit times, which are microseconds, so it wraps about once a second.
const UPTIME_BITS: u32 = 20;

#[derive(LogicBlock)]
pub(super) struct Panel {
    label: Label,
    pub button: In,
    pub passed: In<bool>,
    pub traffic: In<bool>,
    pub saturation: In<bool>,
    pub led: Out,
    /// High once in each bit time of the serial line.
    pub tick: OutReg<bool>,
    /// High after power-up, and while the button is held.
    pub restart: OutReg<bool>,
    divider: Reg,
    uptime: Reg,
    awake: Reg<bool>,
    pressed: Reg<bool>,
    was_late: Reg<bool>,
    active: Reg<bool>,
    saturated: Reg<bool>,
    lit: Wire,
    last_division: Const,
    has_button: Const<bool>,
    has_two_leds: Const<bool>,
    active_low: Const<bool>,
}

impl Panel {
    pub fn new(wiring: &Wiring) -> Self {
        let last_division = wiring.clocks_per_bit() - 1;
        let flag = || Reg::flag().powers_up_as(false);
        Self {
            label: Label::module("panel", "Drives the LEDs, reads the button and keeps time."),
            button: In::new(unsigned(wiring.has_button.into())),
            passed: In::flag(),
            traffic: In::flag(),
            saturation: In::flag(),
            led: Out::new(unsigned(wiring.leds)),
            tick: OutReg::flag().powers_up_as(false),
            restart: OutReg::flag().powers_up_as(true),
            divider: Reg::new(Shape::counting_to(last_division as usize)).powers_up_as(0),
            uptime: Reg::new(unsigned(UPTIME_BITS)).powers_up_as(0),
            awake: flag(),
            pressed: flag(),
            was_late: flag(),
            active: flag(),
            saturated: flag(),
            lit: Wire::new(unsigned(wiring.leds)),
            last_division: Const::new(last_division.into()),
            has_button: Const::new(wiring.has_button),
            has_two_leds: Const::new(wiring.leds == 2),
            active_low: Const::new(wiring.active_low),
        }
    }
}

impl Logic for Panel {
    #[hdl_gen]
    fn update(&mut self) {
        self.tick.next = self.divider.val() == self.last_division.val();
        self.divider.next = self.divider.val() + 1;
        if self.divider.val() == self.last_division.val() {
            self.divider.next = 0;
        }
        if self.tick.val() {
            self.uptime.next = self.uptime.val() + 1;
        }

        // Block RAM may not be readable in the first microseconds after configuration.
        self.awake.next = self.awake.val() || self.uptime.val().get_bit(5);
        self.pressed.next =
            self.has_button.val() && self.button.val().any() != self.active_low.val();
        self.restart.next = !self.awake.val() || self.pressed.val();

        // An event stays lit until the end of its quarter of a second.
        self.was_late.next = self.uptime.val().get_bit(17);
        if self.restart.val() || (self.was_late.val() && !self.uptime.val().get_bit(17)) {
            self.active.next = false;
            self.saturated.next = false;
        } else {
            self.active.next = self.active.val() || self.traffic.val();
            self.saturated.next = self.saturated.val() || self.saturation.val();
        }

        if self.has_two_leds.val() {
            self.lit.next = (self.saturated.val() || (self.uptime.val() >> 16) == 15).to_bits()
                | ((self.passed.val() && !(self.active.val() && self.uptime.val().get_bit(16)))
                    .to_bits()
                    << 1);
        } else {
            self.lit.next = self.uptime.val().get_bit(19).to_bits()
                | (self.passed.val().to_bits() << 1)
                | (self.active.val().to_bits() << 2)
                | (self.saturated.val().to_bits() << 3);
        }
        if self.active_low.val() {
            self.led.next = !self.lit.val();
        } else {
            self.led.next = self.lit.val();
        }
    }
}
