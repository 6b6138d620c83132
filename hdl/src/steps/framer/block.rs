//! The hardware that counts beats into frames.

use pipefft_rtl::*;

use super::{Framer, LATENCY};
use crate::parts::Successor;
use crate::steps::site::Site;
use crate::stream::{Inlet, Outlet, Tags};

#[derive(LogicBlock)]
pub struct Hardware {
    label: Label,
    inlet: Inlet,
    outlet: Outlet,
    tick: LinkIn<bool>,
    frame_error: WithEnable<LinkOut<bool>>,
    full: Const,
    is_resizable: Const<bool>,
    /// The position of a block's first beat, where the block is shorter than a frame.
    first: Const,
    is_one_beat: Const<bool>,
    skips: Const<bool>,
    last_skip: Const,
    valid: Reg<bool>,
    /// These describe the latest beat, so a frame starts wherever `last` is set.
    last: Reg<bool>,
    skipping: Reg<bool>,
    skipped: Reg,
    position: Reg,
    tags: Tags<Reg>,
    short_mask: Reg,
    current_halvings: Reg,
    resized: Reg<bool>,
    tlast: Reg<bool>,
    clamped: Reg<bool>,
    /// One count goes on by itself, and the other knows where the frame ends.
    count: Successor,
    end: Successor,
}

impl Hardware {
    pub fn new(plan: &Framer, site: &Site) -> Self {
        let (digits, tags) = (&site.input.digits, site.output.tags);
        let (position, last_skip) = (unsigned(digits.beat_bits()), plan.skipped.saturating_sub(1));
        Self {
            label: site.label("Counts beats into frames, and checks tlast against the count."),
            inlet: site.inlet(),
            outlet: site.outlet(LATENCY),
            tick: site.context.tick.receiver(),
            frame_error: WithEnable::new(site.core.frame_error.sender(1).reset_to(false)),
            full: Const::new(position.max()),
            is_resizable: Const::new(tags.resized),
            first: Const::new(digits.on_wires(digits.beats().saturating_sub(plan.block))),
            is_one_beat: Const::new(plan.block == 1),
            skips: Const::new(plan.skipped > 0),
            last_skip: Const::new(last_skip as i128),
            valid: Reg::flag().reset_to(false),
            last: Reg::flag().reset_to(true),
            skipping: Reg::flag_if(plan.skipped > 0),
            skipped: Reg::new(Shape::counting_to(last_skip)),
            position: match tags.resized {
                true => Reg::new(position),
                false => Reg::new(position).reset_to(digits.largest_below(digits.places().end)),
            },
            tags: tags.register(),
            short_mask: Reg::new(position),
            current_halvings: Reg::new(tags.halvings).reset_to(0),
            resized: Reg::flag_if(tags.resized),
            tlast: Reg::flag(),
            clamped: Reg::flag_if(site.input.tags.clamped),
            count: Successor::new(digits, position.bits),
            end: Successor::new(digits, position.bits),
        }
    }
}

impl Logic for Hardware {
    #[hdl_gen]
    fn update(&mut self) {
        self.count.position.next = self.position.val();
        self.count.mask.next = self.full.val();
        self.end.position.next = self.position.val();
        self.end.mask.next = self.full.val();
        if self.is_resizable.val() {
            self.end.mask.next = self.short_mask.val();
        }
        // Without `valid` in their enable, these take one LUT fewer in a row.
        if self.last.val() {
            self.tags.whole().next = self.inlet.control.tags.val();
            self.short_mask.next = self.full.val() >> self.inlet.control.tags.halvings.val();
        }
        self.valid.next = self.inlet.control.valid.val();
        if self.inlet.control.valid.val() {
            self.position.next = self.count.following.val();
            if self.last.val() {
                self.last.next = self.is_one_beat.val();
                // At one size the count wraps by itself, which keeps logic off its reset.
                if self.is_resizable.val() || self.first.val().any() {
                    self.position.next = self.first.val();
                }
                // A kernel is a whole frame.
                if self.inlet.control.tags.kernel.val() {
                    self.position.next = 0;
                    self.last.next = false;
                }
                self.current_halvings.next = self.inlet.control.tags.halvings.val();
            } else {
                self.last.next = self.end.is_before_last.val();
            }
            // While beats are skipped, the position stays at the end of the frame before.
            if self.skips.val() {
                self.skipped.next = self.skipped.val() + 1;
                if self.last.val() {
                    self.skipped.next = 0;
                }
                self.skipping.next = false;
                if self.last.val()
                    || (self.skipping.val() && self.skipped.val() != self.last_skip.val())
                {
                    self.skipping.next = true;
                    self.position.next = self.position.val();
                } else if !self.full.val().any() {
                    self.last.next = true;
                }
            }
        }
        self.resized.next = self.last.val()
            && self.inlet.control.tags.halvings.val() != self.current_halvings.val();
        self.clamped.next = self.last.val() && self.inlet.control.tags.clamped.val();
        self.tlast.next = self.inlet.control.last.val();

        // The error moves on every clock, so that a stall does not stretch its pulse.
        self.frame_error.enable.next = true;
        self.frame_error.next = self.tick.val()
            && self.valid.val()
            && ((self.tlast.val() ^ self.last.val()) || self.clamped.val());

        self.outlet.control.valid.next = self.valid.val() && !self.skipping.val();
        self.outlet.control.last.next = self.last.val();
        self.outlet.control.position.next = self.position.val();
        self.outlet.control.tags.whole().next = self.tags.val();
        self.outlet.control.tags.resized.next = self.resized.val();
        for i in 0_usize..self.outlet.data.len() {
            self.outlet.data[i].whole().next = self.inlet.data[i].val();
        }
    }
}
