//! Several products, from a multiplier each, from fewer that are shared in time, or from serial ones.

use pipefft_rtl::*;

use super::bank_plan::{BankPlan, OPERAND_CLOCKS};
use super::block::Multiplier;
use super::serial::SerialBank;
use crate::parts::context::Context;

bundle! {
    /// Which multiplier makes a product, and when.
    struct Assignment {
        unit: Const<usize>,
        slot: Const<usize>,
        slot_number: Const,
    }
}

bundle! {
    struct Unit {
        data: Reg,
        coefficient: Reg,
        multiplier: Multiplier,
    }
}

bundle! {
    /// What moves on every clock, while the step around it moves only on a tick.
    struct Sharing {
        slot: Reg,
        /// For each time slot, high as its products come out.
        done: Vec<Delay<bool>>,
        held: Vec<Reg>,
        unit: Vec<Unit>,
    }
}

/// Gives each product [`BankPlan::latency`] ticks after its operands.
#[derive(LogicBlock)]
pub struct Bank {
    pub data: Vec<In>,
    pub coefficient: Vec<In>,
    pub product: Vec<Out>,
    tick: LinkIn<bool>,
    run: LinkIn<bool>,
    multiplier: Vec<Multiplier>,
    assignment: Vec<Assignment>,
    shared: Maybe<WithEnable<Sharing>>,
    serial: Maybe<SerialBank>,
    _slots: usize,
    _units: usize,
}

impl Bank {
    pub fn new(context: &Context, plan: &BankPlan) -> Self {
        let each = || (0..plan.products).map(|product| plan.multiplier(product).product);
        let multipliers =
            || (plan.multipliers.iter()).map(|one| Multiplier::new(context, one, plan.clocks));
        let (count, shares) = (plan.multipliers.len(), plan.slots > 1);
        let whole = if shares || plan.is_serial { 0 } else { count };
        let serial = || SerialBank::new(context, plan.multiplier(0).product, plan.products);
        let assignment = |at: usize| Assignment {
            unit: Const::new(at % count),
            slot: Const::new(at / count),
            slot_number: Const::new((at / count) as i128),
        };
        let unit = |multiplier: Multiplier| Unit {
            data: Reg::new(multiplier.data.shape()),
            coefficient: Reg::new(multiplier.coefficient.shape()),
            multiplier,
        };
        let done = |slot| {
            Delay::flag(if slot == 0 {
                OPERAND_CLOCKS + plan.clocks
            } else {
                1
            })
        };
        let sharing = || Sharing {
            slot: Reg::new(Shape::counting_to(plan.slots as usize - 1)),
            done: (0..plan.slots).map(done).collect(),
            held: each().map(|product| Reg::new(product.result)).collect(),
            unit: multipliers().map(unit).collect(),
        };
        Self {
            data: each().map(|product| In::new(product.data)).collect(),
            coefficient: each().map(|product| In::new(product.coefficient)).collect(),
            product: each().map(|product| Out::new(product.result)).collect(),
            tick: context.tick.receiver(),
            run: context.run.receiver(),
            multiplier: multipliers().take(whole).collect(),
            assignment: (0..plan.products).map(assignment).collect(),
            shared: Maybe::when(shares, || WithEnable::new(sharing())),
            serial: Maybe::when(plan.is_serial, serial),
            _slots: plan.slots as usize,
            _units: count,
        }
    }
}

impl Logic for Bank {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0_usize..self.multiplier.len() {
            self.multiplier[i].data.next = self.data[i].val();
            self.multiplier[i].coefficient.next = self.coefficient[i].val();
            self.product[i].next = self.multiplier[i].product.val();
        }
        if self.serial.present.val() {
            for i in 0_usize..self.product.len() {
                self.serial.data[i].next = self.data[i].val();
                self.serial.coefficient[i].next = self.coefficient[i].val();
                self.product[i].next = self.serial.product[i].val();
            }
        }
        if self.shared.present.val() {
            self.shared.enable.next = self.run.val();
            self.shared.slot.next = self.shared.slot.val() + 1;
            if self.tick.val() {
                self.shared.slot.next = 0;
            }
            self.shared.done[0].next = self.tick.val();
            for i in 1_usize..self._slots {
                self.shared.done[i].next = self.shared.done[i - 1].val();
            }
            for i in 0_usize..self._units {
                self.shared.unit[i].multiplier.data.next = self.shared.unit[i].data.val();
                self.shared.unit[i].multiplier.coefficient.next =
                    self.shared.unit[i].coefficient.val();
            }
            for i in 0_usize..self.assignment.len() {
                if !self.assignment[i].slot_number.val().any()
                    || self.shared.slot.val() == self.assignment[i].slot_number.val()
                {
                    self.shared.unit[self.assignment[i].unit.index()].data.next =
                        self.data[i].val();
                    self.shared.unit[self.assignment[i].unit.index()]
                        .coefficient
                        .next = self.coefficient[i].val();
                }
                if self.shared.done[self.assignment[i].slot.index()].val() {
                    self.shared.held[i].next = self.shared.unit[self.assignment[i].unit.index()]
                        .multiplier
                        .product
                        .val();
                }
                self.product[i].next = self.shared.held[i].val();
            }
        }
    }
}
