//! Multiplies each sample by its twiddle.

use super::bank::Bank;
use super::io::{Control, Io, Sample, SampleDelay, bundle};
use super::twiddles::Twiddles;
use crate::cells::{Adder, AdderOp};
use crate::config::Config;
use crate::plan::{BankPlan, Form, RotatorPlan, Step};
use crate::rtl::*;

bundle! {
    struct Factors {
        operand: Const<usize>,
        coefficient: Const<usize>,
    }
}

bundle! {
    struct Part {
        plus: Const<usize>,
        minus: Const<usize>,
        difference: Adder,
        result: Delay,
    }
}

/// One lane's complex product, in the plan's [`Form`].
#[derive(LogicBlock)]
struct ComplexProduct {
    label: Label,
    group: Const<usize>,
    lane: Const<usize>,
    tick: In<bool>,
    run: In<bool>,
    re_in: In,
    im_in: In,
    /// These two come as late as the pre-adder's sum.
    coefficients: Vec<In>,
    negate: In<bool>,
    re_out: Out,
    im_out: Out,
    factors: Vec<Factors>,
    operands: Vec<Delay>,
    negating: Delay<bool>,
    pre_adder: Maybe<Adder>,
    bank: Bank,
    part: Vec<Part>,
}

impl ComplexProduct {
    fn new(
        config: &Config,
        plan: &RotatorPlan,
        bank: &BankPlan,
        (group, lane): (usize, usize),
    ) -> Self {
        let (widths, form, pre_add) = (plan.widths, plan.form, plan.form.pre_add_latency());
        let factors = |&(operand, coefficient): &(usize, usize)| Factors {
            operand: Const::new(operand),
            coefficient: Const::new(coefficient),
        };
        let part = |[plus, minus]: [usize; 2]| Part {
            plus: Const::new(plus),
            minus: Const::new(minus),
            difference: Adder::new(config.target, AdderOp::Reversible, widths.output),
            result: Delay::new(widths.output, plan.latency - pre_add - bank.latency - 1),
        };
        let coefficient = |at| {
            In::new(
                bank.multiplier(form.first_product_with(at))
                    .product
                    .coefficient,
            )
        };
        let formula = match form {
            Form::ThreeProducts => "c(a + b) - b(c + s) and c(a + b) - a(c - s)",
            Form::FourProducts => "ac - bs and as - b(-c)",
        };
        let purpose = format!(
            "(a + jb)(c + js) as {formula}.\nEach product is truncated; in a difference their biases cancel."
        );
        let operands = [
            (widths.input, pre_add),
            (widths.input, pre_add),
            (widths.pre_sum, 0),
        ];
        Self {
            label: Label::module("complex_product", purpose),
            group: Const::new(group),
            lane: Const::new(lane),
            tick: In::flag(),
            run: In::flag(),
            re_in: In::new(widths.input),
            im_in: In::new(widths.input),
            coefficients: (0..3).map(coefficient).collect(),
            negate: In::flag(),
            re_out: Out::new(widths.output),
            im_out: Out::new(widths.output),
            factors: form.products().iter().map(factors).collect(),
            operands: operands
                .map(|(shape, depth)| Delay::new(shape, depth))
                .into(),
            negating: Delay::flag(bank.latency),
            pre_adder: Maybe::when(pre_add > 0, || {
                Adder::new(config.target, AdderOp::Sum, widths.pre_sum)
            }),
            bank: Bank::new(config, bank),
            part: form.differences().map(part).into(),
        }
    }
}

impl Logic for ComplexProduct {
    #[hdl_gen]
    fn update(&mut self) {
        self.operands[0].next = self.re_in.val();
        self.operands[1].next = self.im_in.val();
        if self.pre_adder.present.val() {
            self.pre_adder.a.next = self.re_in.val();
            self.pre_adder.b.next = self.im_in.val();
            self.operands[2].next = self.pre_adder.q.val();
        }
        self.bank.tick.next = self.tick.val();
        self.bank.run.next = self.run.val();
        for i in 0_usize..self.factors.len() {
            self.bank.data[i].next = self.operands[self.factors[i].operand.index()].val();
            self.bank.coefficient[i].next =
                self.coefficients[self.factors[i].coefficient.index()].val();
        }
        self.negating.next = self.negate.val();
        for i in 0_usize..2_usize {
            self.part[i].difference.a.next = self.bank.product[self.part[i].plus.index()].val();
            self.part[i].difference.b.next = self.bank.product[self.part[i].minus.index()].val();
            self.part[i].difference.control.next = self.negating.val();
            self.part[i].result.next = self.part[i].difference.q.val();
        }
        self.re_out.next = self.part[0].result.val();
        self.im_out.next = self.part[1].result.val();
    }
}

bundle! {
    /// A lane whose twiddle is always one.
    pub struct IdleLane {
        pub lane: Const<usize>,
        pub sample: SampleDelay,
    }
}

impl IdleLane {
    pub fn all(step: &Step, latency: u32, is_turned: impl Fn(usize) -> bool) -> Vec<Self> {
        let idle = (0..step.input.lanes).filter(|&lane| !is_turned(lane));
        let delay = |lane| Self {
            lane: Const::new(lane),
            sample: Sample::of(&step.input).delay(latency),
        };
        idle.map(delay).collect()
    }
}

#[derive(LogicBlock)]
pub struct Rotator {
    label: Label,
    pub io: Io,
    extra_bits: Const<u32>,
    twiddles: Vec<Twiddles>,
    turned: Vec<ComplexProduct>,
    idle: Vec<IdleLane>,
}

impl Rotator {
    pub fn new(config: &Config, step: &Step, plan: &RotatorPlan) -> Self {
        let due = step.input.lead + plan.form.pre_add_latency();
        let turned = plan.groups.iter().enumerate().flat_map(|(at, group)| {
            group
                .lanes
                .iter()
                .map(move |&lane| ComplexProduct::new(config, plan, &group.bank, (at, lane)))
        });
        let is_turned = |lane| plan.groups.iter().any(|group| group.lanes.contains(&lane));
        let points = 1 << plan.groups[0].twiddle.angles.order;
        let purpose =
            format!("Multiplies each sample by a twiddle of the {points}-point transform.");
        Self {
            label: Label::module(format!("rotator_{points}"), purpose),
            io: Io::new(config, step, Control::Passed),
            extra_bits: Const::new(plan.widths.extra_bits),
            twiddles: plan
                .groups
                .iter()
                .map(|group| Twiddles::new(config, plan, group, due))
                .collect(),
            turned: turned.collect(),
            idle: IdleLane::all(step, plan.latency, is_turned),
        }
    }
}

impl Logic for Rotator {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0_usize..self.twiddles.len() {
            self.twiddles[i].valid.next = self.io.valid_in.val();
            self.twiddles[i].position.next = self.io.position_in.val();
        }
        for i in 0_usize..self.turned.len() {
            self.turned[i].tick.next = self.io.tick.val();
            self.turned[i].run.next = self.io.run.val();
            self.turned[i].re_in.next = self.io.input[self.turned[i].lane.index()].re.val();
            self.turned[i].im_in.next = self.io.input[self.turned[i].lane.index()].im.val();
            self.turned[i].negate.next = self.twiddles[self.turned[i].group.index()].negate.val();
            for k in 0_usize..3_usize {
                self.turned[i].coefficients[k].next =
                    self.twiddles[self.turned[i].group.index()].coefficients[k].val();
            }
            self.io.output[self.turned[i].lane.index()].re.next = self.turned[i].re_out.val();
            self.io.output[self.turned[i].lane.index()].im.next = self.turned[i].im_out.val();
        }
        for i in 0_usize..self.idle.len() {
            self.idle[i].sample.re.next = self.io.input[self.idle[i].lane.index()].re.val();
            self.idle[i].sample.im.next = self.io.input[self.idle[i].lane.index()].im.val();
            self.io.output[self.idle[i].lane.index()].re.next =
                self.idle[i].sample.re.val() << self.extra_bits.val();
            self.io.output[self.idle[i].lane.index()].im.next =
                self.idle[i].sample.im.val() << self.extra_bits.val();
        }
    }
}
