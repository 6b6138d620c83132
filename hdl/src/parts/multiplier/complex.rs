//! One lane's product of a sample and a complex coefficient.

use pipefft_rtl::*;

use super::{Bank, ComplexPlan, Form};
use crate::parts::{Adder, Context, Fanout};
use crate::stream::{Format, Sample};
use crate::target::{AdderOp, Family};

bundle! {
    struct Factors {
        operand: Const<usize>,
        coefficient: Const<usize>,
    }
}

/// One product less another, or the other way round with `negate`, some ticks later. Each comes above
/// a sticky bit, which says whether it lost bits.
#[derive(LogicBlock)]
struct Difference {
    first: In,
    second: In,
    negate: In<bool>,
    value: Out,
    adder: Adder,
    /// The lowest bit is made apart, which keeps the late sticky bits out of the carry chain. These
    /// four wait where the subtraction is given more than a tick.
    first_is_inexact: Delay<bool>,
    second_is_inexact: Delay<bool>,
    negated: Delay<bool>,
    is_odd: Delay<bool>,
    lowest: Reg<bool>,
    upper: Delay,
}

impl Difference {
    fn new(family: &Family, shape: Shape, latency: u32) -> Self {
        let waits = latency - Adder::LATENCY;
        Self {
            first: In::new(signed(shape.bits + 1)),
            second: In::new(signed(shape.bits + 1)),
            negate: In::flag(),
            value: Out::new(shape),
            adder: Adder::new(family, AdderOp::Reversible, shape),
            first_is_inexact: Delay::flag(waits),
            second_is_inexact: Delay::flag(waits),
            negated: Delay::flag(waits),
            is_odd: Delay::flag(waits),
            lowest: Reg::flag(),
            upper: Delay::new(signed(shape.bits - 1), waits),
        }
    }
}

impl Logic for Difference {
    #[hdl_gen]
    fn update(&mut self) {
        self.adder.a.next = self.first.val() >> 1;
        self.adder.b.next = self.second.val() >> 1;
        self.adder.control.next = self.negate.val();
        self.first_is_inexact.next = self.first.val().get_bit(0);
        self.second_is_inexact.next = self.second.val().get_bit(0);
        self.negated.next = self.negate.val();
        self.is_odd.next = self.first.val().get_bit(1) ^ self.second.val().get_bit(1);
        if self.first_is_inexact.val() == self.second_is_inexact.val() {
            self.lowest.next = self.is_odd.val();
        } else {
            self.lowest.next = self.first_is_inexact.val() ^ self.negated.val();
        }
        self.upper.next = self.adder.q.val() >> 1;
        self.value.next = (self.upper.val() << 1) | unsigned_cast(self.lowest.val());
    }
}

bundle! {
    struct Part {
        plus: Const<usize>,
        minus: Const<usize>,
        difference: Difference,
    }
}

/// Gives `turned` as many ticks after `sample` as its plan says.
#[derive(LogicBlock)]
pub struct ComplexProduct {
    label: Label,
    pub sample: Sample<In>,
    /// These two come as late as the pre-adder's sum.
    pub coefficients: Vec<In>,
    pub negate: In<bool>,
    pub turned: Sample<Out>,
    factors: Vec<Factors>,
    operands: Vec<Delay>,
    negating: Fanout,
    pre_adder: Maybe<Adder>,
    bank: Bank,
    part: Vec<Part>,
}

impl ComplexProduct {
    pub fn new(context: &Context, plan: ComplexPlan, input: Format, output: Format) -> Self {
        let (family, widths, form) = (context.family, plan.widths, plan.form);
        let pre_add = form.pre_add_latency();
        let factors = |&(operand, coefficient): &(usize, usize)| Factors {
            operand: Const::new(operand),
            coefficient: Const::new(coefficient),
        };
        let part = |[plus, minus]: [usize; 2]| Part {
            plus: Const::new(plus),
            minus: Const::new(minus),
            difference: Difference::new(family, widths.output, plan.subtraction_latency()),
        };
        let coefficient = |at| {
            let (shape, point) = plan.coefficient(at);
            In::new(shape).with_point(point)
        };
        let formula = match form {
            Form::ThreeProducts => "c(a + b) - b(c + s) and c(a + b) - a(c - s)",
            Form::FourProducts => "ac - bs and as - b(-c)",
        };
        let purpose = format!(
            "Makes (a + jb)(c + js) as {formula}.\nEach product is truncated; in a difference their biases cancel.\n\
             Where only one lost bits, the lowest bit is forced, which has no bias either."
        );
        let operands = [
            (widths.input, pre_add),
            (widths.input, pre_add),
            (widths.pre_sum, 0),
        ];
        Self {
            label: Label::module("complex_product", purpose),
            sample: input.input(),
            coefficients: (0..3).map(coefficient).collect(),
            negate: In::flag(),
            turned: output.output(),
            factors: form.factors().iter().map(factors).collect(),
            operands: operands
                .map(|(shape, depth)| Delay::new(shape, depth))
                .into(),
            negating: Fanout::among(family, unsigned(1), plan.bank.latency, 1, plan.shares_table),
            pre_adder: Maybe::when(pre_add > 0, || {
                Adder::new(family, AdderOp::Sum, widths.pre_sum)
            }),
            bank: Bank::new(context, plan.bank),
            part: form.differences().map(part).into(),
        }
    }
}

impl Logic for ComplexProduct {
    #[hdl_gen]
    fn update(&mut self) {
        self.operands[0].next = self.sample.re.val();
        self.operands[1].next = self.sample.im.val();
        if self.pre_adder.present.val() {
            self.pre_adder.a.next = self.sample.re.val();
            self.pre_adder.b.next = self.sample.im.val();
            self.operands[2].next = self.pre_adder.q.val();
        }
        for i in 0_usize..self.factors.len() {
            self.bank.data[i].next = self.operands[self.factors[i].operand.index()].val();
            self.bank.coefficient[i].next =
                self.coefficients[self.factors[i].coefficient.index()].val();
        }
        self.negating.d.next = unsigned_cast(self.negate.val());
        for i in 0_usize..2_usize {
            self.part[i].difference.first.next = self.bank.product[self.part[i].plus.index()].val();
            self.part[i].difference.second.next =
                self.bank.product[self.part[i].minus.index()].val();
            self.part[i].difference.negate.next = self.negating.of_lane[0].val().get_bit(0);
        }
        self.turned.re.next = self.part[0].difference.value.val();
        self.turned.im.next = self.part[1].difference.value.val();
    }
}
