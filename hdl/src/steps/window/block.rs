//! The multipliers of a window, and the source of their coefficients.

use pipefft_rtl::*;

use super::Window;
use super::differences::Differences;
use super::numbered::Numbered;
use super::tables::Tables;
use crate::parts::multiplier::Scaler;
use crate::steps::site::Site;
use crate::stream::{Inlet, Outlet};

#[derive(LogicBlock)]
pub struct Hardware {
    label: Label,
    inlet: Inlet,
    outlet: Outlet,
    is_complex: Const<bool>,
    axis_at: Const<u32>,
    valid: Delay<bool>,
    position: Delay,
    tables: Maybe<Tables>,
    /// One for each tap, or none.
    numbered: Vec<Numbered>,
    is_numbered: Const<bool>,
    differences: Maybe<Differences>,
    scaler: Vec<Scaler>,
}

impl Hardware {
    pub fn new(plan: &Window, site: &Site) -> Self {
        let frame = &site.input.digits;
        let (digits, early) = (
            &frame.along(plan.axis),
            site.input.lookahead - plan.table_latency,
        );
        Self {
            label: site.label("Multiplies each sample by its coefficient of the window."),
            inlet: site.inlet(),
            outlet: site.outlet(0),
            is_complex: Const::new(site.input.format.is_complex),
            axis_at: Const::new(frame.bits_below(frame.places_of(plan.axis).start)),
            valid: Delay::flag(early).reset_to(false),
            position: Delay::new(unsigned(digits.beat_bits()), early),
            numbered: plan
                .numbering
                .iter()
                .flat_map(|numbering| {
                    let of_tap = |tap| {
                        Numbered::new(
                            site.family(),
                            plan,
                            tap,
                            numbering,
                            unsigned(digits.beat_bits()),
                        )
                    };
                    plan.rounded
                        .chunks(plan.rounded.len() / frame.taps())
                        .map(of_tap)
                })
                .collect(),
            is_numbered: Const::new(plan.numbering.is_some()),
            tables: Maybe::when(!plan.has_differences && plan.numbering.is_none(), || {
                Tables::new(site.family(), plan, digits)
            }),
            differences: Maybe::when(plan.has_differences, || {
                Differences::new(site.family(), plan)
            }),
            scaler: many(frame.lanes(), || {
                Scaler::new(&site.context, &plan.bank, plan.rounds_to_odd)
            }),
        }
    }
}

impl Logic for Hardware {
    #[hdl_gen]
    fn update(&mut self) {
        self.outlet.control.whole().next = self.inlet.control.val();
        self.valid.next = self.inlet.control.valid.val();
        self.position.next = self.inlet.control.position.val() >> self.axis_at.val();
        if self.differences.present.val() {
            self.differences.valid.next = self.valid.val();
            self.differences.position.next = self.position.val();
        } else if !self.is_numbered.val() {
            self.tables.position.next = self.position.val();
        }

        for i in 0_usize..self.scaler.len() {
            if self.differences.present.val() {
                self.scaler[i].coefficient.next = self.differences.coefficient.val();
            } else if self.is_numbered.val() {
                self.numbered[i].position.next = self.position.val();
                self.scaler[i].coefficient.next = self.numbered[i].coefficient.val();
            } else {
                self.scaler[i].coefficient.next = self.tables.coefficients[i].val();
            }
            self.scaler[i].parts[0].next = self.inlet.data[i].re.val();
            self.outlet.data[i].re.next = self.scaler[i].scaled[0].val();
            if self.is_complex.val() {
                self.scaler[i].parts[1].next = self.inlet.data[i].im.val();
                self.outlet.data[i].im.next = self.scaler[i].scaled[1].val();
            }
        }
    }
}
