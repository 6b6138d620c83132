//! Multipliers that take two bits of their data on each clock, for a step with many clocks to a tick.
//!
//! The data is recoded on the way into digits from -1 to 2, so that each bit of a term is one LUT.

use pipefft_rtl::*;

use super::accumulator::{Accumulator, Series};
use super::plan::Product;
use crate::cost::Cost;
use crate::parts::context::Context;
use crate::target::Family;

/// One clock loads the data, and one recodes a digit.
const CLOCKS_BEFORE_TERMS: u32 = 2;
/// The flags of a digit, and the carry into the next.
const RECODING_FLAGS: u32 = 4;
/// The flags that start and end the work.
const CONTROL_FLAGS: u32 = 3;

fn series(product: Product) -> Series {
    Series {
        addend: product.coefficient,
        partial: signed(product.coefficient.bits + 2),
        shift: 2,
        // These digits reach only a third of their range below zero, so the data needs a spare bit.
        terms: product.data.bits / 2 + 1,
        drop: product.drop,
        result: product.result,
    }
}

/// The clocks from a tick to the first one on which the product can be taken.
pub(super) fn clocks(product: Product) -> u32 {
    CLOCKS_BEFORE_TERMS + series(product).terms + Accumulator::LATENCY
}

pub(super) fn cost(family: &Family, product: Product, count: usize) -> Cost {
    let unit =
        series(product).cost(family) + Cost::registered_luts(product.data.bits + RECODING_FLAGS);
    unit * count as u32
        + Cost::counter(clocks(product).ilog2() + 1)
        + Cost::registered_luts(CONTROL_FLAGS)
}

#[derive(LogicBlock)]
struct Unit {
    loads: In<bool>,
    restarts: In<bool>,
    data: In,
    coefficient: In,
    product: Out,
    /// The bits that are still to come, and whether the digit before took a four from them.
    rest: Reg,
    carry: Reg<bool>,
    digit: Wire,
    is_zero: Reg<bool>,
    doubles: Reg<bool>,
    negates: Reg<bool>,
    sum: Accumulator,
}

impl Unit {
    fn new(family: &Family, product: Product) -> Self {
        Self {
            loads: In::flag(),
            restarts: In::flag(),
            data: In::new(product.data),
            coefficient: In::new(product.coefficient),
            product: Out::new(product.result),
            rest: Reg::new(product.data),
            carry: Reg::flag(),
            digit: Wire::new(unsigned(2)),
            is_zero: Reg::flag(),
            doubles: Reg::flag(),
            negates: Reg::flag(),
            sum: Accumulator::new(family, series(product)),
        }
    }
}

impl Logic for Unit {
    #[hdl_gen]
    fn update(&mut self) {
        self.digit.next = self.rest.val() + unsigned_cast(self.carry.val());
        self.is_zero.next = self.loads.val() || !self.digit.val().any();
        self.doubles.next = self.digit.val() == 2;
        self.negates.next = self.digit.val() == 3;
        if self.loads.val() {
            self.rest.next = self.data.val();
            self.carry.next = false;
        } else {
            self.rest.next = self.rest.val() >> 2;
            self.carry.next =
                self.rest.val().get_bit(1) && (self.rest.val().get_bit(0) || self.carry.val());
        }
        self.sum.addend.next = self.coefficient.val();
        self.sum.is_zero.next = self.is_zero.val();
        self.sum.doubles.next = self.doubles.val();
        self.sum.negates.next = self.negates.val();
        self.sum.restarts.next = self.restarts.val();
        self.product.next = self.sum.result.val();
    }
}

bundle! {
    /// What moves on every clock.
    struct Timer {
        loads: Reg<bool>,
        restarts: Reg<bool>,
        count: Reg,
        is_busy: Reg<bool>,
    }
}

/// Gives each product by the first tick after its operands, as a multiplier does.
#[derive(LogicBlock)]
pub struct SerialBank {
    label: Label,
    tick: LinkIn<bool>,
    run: LinkIn<bool>,
    pub data: Vec<In>,
    pub coefficient: Vec<In>,
    pub product: Vec<Out>,
    last_count: Const,
    timer: WithEnable<Timer>,
    unit: Vec<WithEnable<Unit>>,
}

impl SerialBank {
    pub fn new(context: &Context, product: Product, count: usize) -> Self {
        // The count starts a clock after the tick, and the work ends a clock before the products show.
        let last_count = clocks(product) - 2;
        let purpose = format!(
            "Gives each (data * coefficient) >> {}, from two bits of the data on each clock.\n\
             Bit 0 is set if a dropped bit was.",
            product.drop
        );
        Self {
            label: Label::module("serial_multipliers", purpose),
            tick: context.tick.receiver(),
            run: context.run.receiver(),
            data: many(count, || In::new(product.data)),
            coefficient: many(count, || In::new(product.coefficient)),
            product: many(count, || Out::new(product.result)),
            last_count: Const::new(last_count.into()),
            timer: WithEnable::new(Timer {
                loads: Reg::flag(),
                restarts: Reg::flag(),
                count: Reg::new(Shape::counting_to(last_count as usize)),
                is_busy: Reg::flag(),
            }),
            unit: many(count, || {
                WithEnable::new(Unit::new(context.family, product))
            }),
        }
    }
}

impl Logic for SerialBank {
    #[hdl_gen]
    fn update(&mut self) {
        self.timer.enable.next = self.run.val();
        self.timer.loads.next = self.tick.val();
        self.timer.restarts.next = self.timer.loads.val();
        self.timer.count.next = self.timer.count.val() + 1;
        if self.tick.val() {
            self.timer.count.next = 0;
            self.timer.is_busy.next = true;
        } else if self.timer.count.val() == self.last_count.val() {
            self.timer.is_busy.next = false;
        }
        for i in 0_usize..self.unit.len() {
            self.unit[i].enable.next = self.run.val() && self.timer.is_busy.val();
            self.unit[i].loads.next = self.timer.loads.val();
            self.unit[i].restarts.next = self.timer.restarts.val();
            self.unit[i].data.next = self.data[i].val();
            self.unit[i].coefficient.next = self.coefficient[i].val();
            self.product[i].next = self.unit[i].product.val();
        }
    }
}
