//! Turns b with one multiplier, which makes a product on each clock of four.
//!
//! With b = x + jy and a twiddle c - js, the products come as -sy and -cx, which add up to minus the
//! real part, and then as -sx and cy, which add up to the imaginary part. The sine is never negative,
//! so the first of each two needs no change of sign.

use pipefft_rtl::*;

use super::InPlace;
use super::cosine::{Cosine, CosinePlan};
use super::timetable::Turning;
use crate::cost::Cost;
use crate::parts::Context;
use crate::parts::multiplier::{Accumulator, Bank, BankPlan, Product, Series};
use crate::stream::{Format, Sample};
use crate::target::Family;

const PERIOD: u32 = 4;
/// From the memory to the register that offers a part.
const OPERAND_LATENCY: u32 = 1;
/// What each product adds to the twiddle's angle, in eighths of a turn.
const EIGHTHS: [i128; PERIOD as usize] = [6, 0, 6, 4];

pub(super) fn product(part: Shape, cosines: &CosinePlan) -> Product {
    Product {
        data: part,
        coefficient: cosines.word,
        coefficient_limit: -cosines.word.min(),
        drop: 0,
        result: signed(part.bits + cosines.fraction_bits),
    }
}

fn series(bank: &BankPlan, cosines: &CosinePlan) -> Series {
    let Product { data, result, .. } = bank.multiplier(0).product;
    Series {
        addend: result,
        partial: result,
        shift: 0,
        terms: 2,
        drop: cosines.fraction_bits - 1,
        result: signed(data.bits + 1),
    }
}

pub(super) fn timing(bank: &BankPlan, cosines: &CosinePlan, wait: u32) -> Turning {
    let first_operands = OPERAND_LATENCY + wait;
    Turning {
        period: PERIOD,
        exponent: first_operands as i32 - cosines.latency as i32,
        real_part: first_operands + 1 + bank.latency + Accumulator::LATENCY,
    }
}

pub(super) fn cost(family: &Family, bank: &BankPlan, cosines: &CosinePlan, wait: u32) -> Cost {
    let bits = bank.multiplier(0).product.data.bits;
    let waiting = family.registers(wait * bits + 2 * bank.latency);
    Cost::registered_luts(2 * bits) + waiting + bank.cost + series(bank, cosines).cost(family)
}

#[derive(LogicBlock)]
pub struct Multiplying {
    label: Label,
    pub phase: In,
    pub exponent: In,
    pub takes: In<bool>,
    pub b: Sample<In>,
    /// A part of the product, above a sticky bit.
    pub turned: Out,
    /// The phases on which the table is asked for the coefficient of each product, with its eighths.
    lookups: Vec<Const>,
    eighths: Vec<Const>,
    /// The lowest bit of the phases on which the two parts change places, and of those on which a first
    /// product comes out.
    exchanges_on: Const<bool>,
    restarts_on: Const<bool>,
    offered: Reg,
    other: Reg,
    waiting: Delay,
    cosine: Cosine,
    bank: Bank,
    is_zero: Delay<bool>,
    negates: Delay<bool>,
    sum: Accumulator,
}

impl Multiplying {
    pub fn new(plan: &InPlace, bank: &BankPlan, format: Format, context: &Context) -> Self {
        let (timetable, series) = (&plan.timetable, series(bank, &plan.cosines));
        let (cosine, part) = (
            Cosine::new(context.family, &plan.cosines, plan.arithmetic),
            plan.part,
        );
        let first_product = timetable.take_real - Accumulator::LATENCY - 1;
        let purpose = "Turns x + jy by c - js, with one product on each clock.\n\
                       It gives -sy - cx, which is minus the real part, and then -sx + cy.";
        Self {
            label: Label::module("rotator", purpose),
            phase: In::new(unsigned(PERIOD.ilog2())),
            exponent: In::new(cosine.exponent.shape()),
            takes: In::flag(),
            b: format.input(),
            turned: Out::new(series.result).with_point(format.fraction_bits + 1),
            lookups: consts((0..PERIOD).map(|at| i128::from((timetable.exponent + at) % PERIOD))),
            eighths: consts(EIGHTHS),
            exchanges_on: Const::new(timetable.take_b % 2 == 0),
            restarts_on: Const::new(first_product % 2 == 1),
            offered: Reg::new(part),
            other: Reg::new(part),
            waiting: Delay::new(part, timetable.wait),
            cosine,
            bank: Bank::new(context, bank),
            is_zero: Delay::flag(bank.latency),
            negates: Delay::flag(bank.latency),
            sum: Accumulator::new(context.family, series),
        }
    }
}

impl Logic for Multiplying {
    #[hdl_gen]
    fn update(&mut self) {
        // The parts are offered in the order y, x, x, y.
        if self.takes.val() {
            self.offered.next = self.b.im.val();
            self.other.next = self.b.re.val();
        } else if self.phase.val().get_bit(0) == self.exchanges_on.val() {
            self.offered.next = self.other.val();
            self.other.next = self.offered.val();
        }
        self.waiting.next = self.offered.val();

        self.cosine.exponent.next = self.exponent.val();
        for i in 0_usize..self.lookups.len() {
            if i == 0 || self.phase.val() == self.lookups[i].val() {
                self.cosine.eighths.next = self.eighths[i].val();
            }
        }
        self.bank.data[0].next = self.waiting.val();
        self.bank.coefficient[0].next = self.cosine.word.val();
        self.is_zero.next = self.cosine.is_zero.val();
        self.negates.next = self.cosine.is_negative.val();

        self.sum.addend.next = self.bank.product[0].val();
        self.sum.is_zero.next = self.is_zero.val();
        self.sum.negates.next = self.negates.val();
        self.sum.restarts.next = self.phase.val().get_bit(0) == self.restarts_on.val();
        self.turned.next = self.sum.result.val();
    }
}
