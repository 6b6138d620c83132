//! The adders and multipliers of a graph, which transform a few samples side by side.

use pipefft_rtl::*;

use super::error::rounded;
use super::graph::Node;
use super::network_plan::{NetworkPlan, STICKY_LATENCY, as_shift, products};
use crate::parts::multiplier::Bank;
use crate::parts::{Adder, Context};
use crate::stream::{Format, Sample};
use crate::target::AdderOp;

bundle! {
    /// An earlier node, delayed until it is needed. `shift` gives it the extra bits that it lacks.
    struct Operand {
        node: Const<usize>,
        shift: Const<u32>,
        value: Sample<Delay>,
    }
}

bundle! {
    struct Sum {
        node: Const<usize>,
        a: Operand,
        b: Operand,
        turns: Const<bool>,
        re: Adder,
        im: Adder,
    }
}

bundle! {
    struct Product {
        node: Const<usize>,
        a: Operand,
        /// What the multipliers of the two parts take for the constant.
        codes: Vec<Const>,
        result: Sample<Delay>,
    }
}

bundle! {
    /// A product with a half or a quarter.
    struct Share {
        node: Const<usize>,
        a: Operand,
        drop: Const<u32>,
        dropped: Const,
        result: Sample<Delay>,
    }
}

/// Gives bin 0 [`NetworkPlan::sum_latency`] ticks after the samples, and the others after
/// [`NetworkPlan::latency`].
#[derive(LogicBlock)]
pub struct Network {
    label: Label,
    pub samples: Vec<Sample<In>>,
    pub bins: Vec<Sample<Out>>,
    node: Vec<Sample<Wire>>,
    sum: Vec<Sum>,
    product: Vec<Product>,
    share: Vec<Share>,
    bank: Bank,
    bin: Vec<Operand>,
}

impl Network {
    pub fn new(context: &Context, plan: &NetworkPlan, input: Format, output: Format) -> Self {
        let (graph, extra_bits) = (&plan.graph, plan.precision.extra_bits);
        let sample = |node: usize| {
            Format {
                part: plan.shapes[node],
                ..output
            }
            .sample()
        };
        let operand = |node: usize, tick: u32, is_scaled: bool| Operand {
            node: Const::new(node),
            shift: Const::new(if is_scaled && !plan.is_scaled[node] {
                extra_bits
            } else {
                0
            }),
            value: sample(node).delay(tick - plan.ready[node]),
        };
        let (mut sum, mut share) = (Vec::new(), Vec::new());
        for (number, &node) in graph.nodes.iter().enumerate() {
            let operand = |node| operand(node, plan.start(number), plan.is_scaled[number]);
            let adder = |subtracts| {
                let op = if subtracts {
                    AdderOp::Difference
                } else {
                    AdderOp::Sum
                };
                Adder::new(context.family, op, plan.shapes[number])
            };
            match node {
                Node::Input => {}
                Node::Sum {
                    a,
                    b,
                    subtracts,
                    turns,
                } => sum.push(Sum {
                    node: Const::new(number),
                    a: operand(a),
                    b: operand(b),
                    turns: Const::new(turns),
                    re: adder(subtracts),
                    im: adder(subtracts != turns),
                }),
                Node::Product { a, constant } => {
                    share.extend(as_shift(constant).map(|drop| Share {
                        node: Const::new(number),
                        a: operand(a),
                        drop: Const::new(drop),
                        dropped: Const::new(low_mask(drop.saturating_sub(extra_bits))),
                        result: sample(number).delay(STICKY_LATENCY),
                    }))
                }
            }
        }
        let product = |(at, (number, a, constant)): (usize, (usize, usize, f64))| Product {
            node: Const::new(number),
            a: operand(a, plan.start(number), false),
            result: sample(number).delay(STICKY_LATENCY),
            codes: consts([0, 1].map(|part| {
                plan.bank
                    .multiplier(2 * at + part)
                    .encode(rounded(constant, plan.precision))
            })),
        };
        let bin = |(bin, &node): (usize, &usize)| {
            operand(
                node,
                if bin == 0 {
                    plan.sum_latency()
                } else {
                    plan.latency()
                },
                true,
            )
        };
        let radix = graph.bins.len();
        let purpose = format!(
            "Transforms {radix} samples side by side.\n\
             The sums of opposite samples meet the cosines, and their differences the sines."
        );
        Self {
            label: Label::module(format!("transform_of_{radix}"), purpose),
            samples: many(radix, || input.input()),
            bins: many(radix, || output.output()),
            node: (0..graph.nodes.len())
                .map(|node| sample(node).wire())
                .collect(),
            sum,
            product: products(graph).enumerate().map(product).collect(),
            share,
            bank: Bank::new(context, &plan.bank),
            bin: graph.bins.iter().enumerate().map(bin).collect(),
        }
    }
}

impl Logic for Network {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0_usize..self.samples.len() {
            self.node[i].whole().next = self.samples[i].val();
        }
        for i in 0_usize..self.sum.len() {
            self.node[self.sum[i].node.index()].re.next = self.sum[i].re.q.val();
            self.node[self.sum[i].node.index()].im.next = self.sum[i].im.q.val();
        }
        for i in 0_usize..self.product.len() {
            self.node[self.product[i].node.index()].whole().next = self.product[i].result.val();
        }
        for i in 0_usize..self.share.len() {
            self.node[self.share[i].node.index()].whole().next = self.share[i].result.val();
        }

        for i in 0_usize..self.sum.len() {
            self.sum[i].a.value.whole().next = self.node[self.sum[i].a.node.index()].val();
            self.sum[i].b.value.whole().next = self.node[self.sum[i].b.node.index()].val();
            self.sum[i].re.a.next = self.sum[i].a.value.re.val() << self.sum[i].a.shift.val();
            self.sum[i].im.a.next = self.sum[i].a.value.im.val() << self.sum[i].a.shift.val();
            if self.sum[i].turns.val() {
                self.sum[i].re.b.next = self.sum[i].b.value.im.val() << self.sum[i].b.shift.val();
                self.sum[i].im.b.next = self.sum[i].b.value.re.val() << self.sum[i].b.shift.val();
            } else {
                self.sum[i].re.b.next = self.sum[i].b.value.re.val() << self.sum[i].b.shift.val();
                self.sum[i].im.b.next = self.sum[i].b.value.im.val() << self.sum[i].b.shift.val();
            }
        }
        for i in 0_usize..self.product.len() {
            self.product[i].a.value.whole().next = self.node[self.product[i].a.node.index()].val();
            self.bank.data[2 * i].next = self.product[i].a.value.re.val();
            self.bank.data[2 * i + 1].next = self.product[i].a.value.im.val();
            self.bank.coefficient[2 * i].next = self.product[i].codes[0].val();
            self.bank.coefficient[2 * i + 1].next = self.product[i].codes[1].val();
            self.product[i].result.re.next = self.bank.product[2 * i].val();
            self.product[i].result.im.next = self.bank.product[2 * i + 1].val();
        }
        for i in 0_usize..self.share.len() {
            self.share[i].a.value.whole().next = self.node[self.share[i].a.node.index()].val();
            self.share[i].result.re.next = ((self.share[i].a.value.re.val()
                << self.share[i].a.shift.val())
                >> self.share[i].drop.val())
                | unsigned_cast(
                    (self.share[i].a.value.re.val() & self.share[i].dropped.val()).any(),
                );
            self.share[i].result.im.next = ((self.share[i].a.value.im.val()
                << self.share[i].a.shift.val())
                >> self.share[i].drop.val())
                | unsigned_cast(
                    (self.share[i].a.value.im.val() & self.share[i].dropped.val()).any(),
                );
        }
        for i in 0_usize..self.bin.len() {
            self.bin[i].value.whole().next = self.node[self.bin[i].node.index()].val();
            self.bins[i].re.next = self.bin[i].value.re.val() << self.bin[i].shift.val();
            self.bins[i].im.next = self.bin[i].value.im.val() << self.bin[i].shift.val();
        }
    }
}
