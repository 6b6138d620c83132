//! A graph as a pipeline: the shape of each node, and the tick on which it is ready.

use std::sync::Arc;

use pipefft_rtl::{Shape, signed};
use serde::Serialize;

use super::error::{Worth, rounded};
use super::graph::{Graph, Node};
use crate::cost::Cost;
use crate::parts::Adder;
use crate::parts::multiplier::{BankPlan, MultiplierPlan, Precision, Product};
use crate::steps::PlanCache;
use crate::stream::Bounds;
use crate::target::{AdderOp, Family};

/// Behind each product, a register gathers its sticky bit.
pub const STICKY_LATENCY: u32 = 1;

#[derive(Clone, Debug, Serialize)]
pub struct NetworkPlan {
    #[serde(flatten)]
    pub precision: Precision,
    #[serde(skip)]
    pub graph: Arc<Graph>,
    /// Behind the products every node has the shape of the output. One may wrap, since the sums that
    /// it goes into wrap alike.
    #[serde(skip)]
    pub shapes: Arc<[Shape]>,
    #[serde(skip)]
    pub is_scaled: Arc<[bool]>,
    /// It makes the real and the imaginary part of each product that is no mere shift.
    pub bank: BankPlan,
    #[serde(skip)]
    pub ready: Arc<[u32]>,
}

/// The number of places, if multiplying by a constant only shifts right.
pub fn as_shift(constant: f64) -> Option<u32> {
    (1..=2).find(|&places| constant == 0.5_f64.powi(places as i32))
}

/// The number, the operand and the constant of each node that takes multipliers.
pub fn products(graph: &Graph) -> impl Iterator<Item = (usize, usize, f64)> {
    let of_node = |(number, node): (usize, &Node)| match *node {
        Node::Product { a, constant } if as_shift(constant).is_none() => {
            Some((number, a, constant))
        }
        _ => None,
    };
    graph.nodes.iter().enumerate().filter_map(of_node)
}

impl NetworkPlan {
    /// Every network worth trying, for inputs within `bounds` and so many `clocks` to a tick.
    pub fn options(
        cache: &mut PlanCache,
        (graph, worths): (&Arc<Graph>, &[Worth]),
        (bounds, output): (Bounds, Shape),
        precision: Precision,
        clocks: u32,
    ) -> Vec<(Self, Cost)> {
        let shape = |worth: &Worth| {
            let count =
                |sign: f64| worth.gains.iter().filter(|gain| gain.re == sign).count() as u32;
            if worth.is_scaled {
                output
            } else {
                bounds.signed_sum(count(1.0), count(-1.0))
            }
        };
        let shapes: Arc<[Shape]> = worths.iter().map(shape).collect();
        let is_scaled: Arc<[bool]> = worths.iter().map(|worth| worth.is_scaled).collect();
        let product = |(_, a, constant): (usize, usize, f64)| {
            let constant = rounded(constant, precision);
            let product = Product {
                data: shapes[a],
                coefficient: signed(precision.coefficient_width),
                coefficient_limit: constant.abs(),
                drop: precision.drop(),
                result: output,
            };
            [(product, constant); 2]
        };
        let products: Vec<_> = products(graph).flat_map(product).collect();
        let (prices, family) = (cache.prices, cache.prices.family);
        let banks = banks(cache, &products, clocks).into_iter().map(|mut bank| {
            bank.cost.network_dsp = bank.cost.dsp;
            let cost = bank.cost + family.registers(bank.latency * output.bits);
            (bank, cost)
        });
        let option = |(bank, _): (BankPlan, Cost)| {
            let ready = schedule(graph, bank.latency).into();
            let plan = Self {
                precision,
                graph: graph.clone(),
                shapes: shapes.clone(),
                is_scaled: is_scaled.clone(),
                bank,
                ready,
            };
            let cost = plan.cost(family);
            (plan, cost)
        };
        prices
            .worthwhile(banks.collect(), |cost| cost.dsp)
            .into_iter()
            .map(option)
            .collect()
    }

    /// The tick on which a node takes its operands.
    pub fn start(&self, number: usize) -> u32 {
        self.ready[number]
            - match self.graph.nodes[number] {
                Node::Input => 0,
                Node::Sum { .. } => Adder::LATENCY,
                Node::Product { constant, .. } => {
                    STICKY_LATENCY + as_shift(constant).map_or(self.bank.latency, |_| 0)
                }
            }
    }

    /// From the inputs to bin 0.
    pub fn sum_latency(&self) -> u32 {
        self.ready[self.graph.bins[0]]
    }

    /// From the inputs to all other bins.
    pub fn latency(&self) -> u32 {
        self.ready.iter().copied().max().unwrap_or(0)
    }

    fn cost(&self, family: &Family) -> Cost {
        let (mut cost, mut needed_until) = (self.bank.cost, self.ready.to_vec());
        for (number, &node) in self.graph.nodes.iter().enumerate() {
            let (operands, part) = match node {
                Node::Input => continue,
                Node::Sum { a, b, .. } => {
                    ([a, b], family.adder(AdderOp::Sum, self.shapes[number].bits))
                }
                Node::Product { a, .. } => ([a, a], family.registers(self.shapes[number].bits)),
            };
            cost += part * 2;
            for operand in operands {
                needed_until[operand] = needed_until[operand].max(self.start(number));
            }
        }
        let waiting =
            |node: usize| 2 * self.shapes[node].bits * (needed_until[node] - self.ready[node]);
        cost + family.registers((0..self.shapes.len()).map(waiting).sum())
    }
}

/// A multiplier in logic that has one constant to itself is made of shifts and adds.
fn banks(cache: &mut PlanCache, products: &[(Product, i128)], clocks: u32) -> Vec<BankPlan> {
    let family = cache.prices.family;
    let of_constant = |&(product, constant): &(Product, i128)| {
        cache.remembered((product, constant), |_| {
            Arc::new(MultiplierPlan::constant(family, product, &[constant]))
        })
    };
    let constant: Vec<_> = products.iter().map(of_constant).collect();
    let bank =
        |multipliers: Vec<_>| BankPlan::new(family, multipliers.into(), products.len(), clocks);
    let with_constants = |general: BankPlan| {
        if general.multipliers.len() < products.len() {
            return general;
        }
        let pairs = general.multipliers.iter().zip(&constant);
        bank(
            pairs
                .map(|(any, constant)| if any.tiles.is_empty() { constant } else { any }.clone())
                .collect(),
        )
    };
    let general = cache.banks.options(
        &Vec::from_iter(products.iter().map(|product| product.0)),
        clocks,
    );
    general
        .into_iter()
        .map(with_constants)
        .chain([bank(constant.clone())])
        .collect()
}

/// Each node is as early as it can be, but all multipliers start together, so that they can be shared.
fn schedule(graph: &Graph, multiplying: u32) -> Vec<u32> {
    let mut ready: Vec<u32> = Vec::new();
    // No operand of a product waits for a product, so the first pass has them right.
    for _ in 0..2 {
        let start = products(graph)
            .filter_map(|(_, a, _)| ready.get(a))
            .max()
            .copied()
            .unwrap_or(0);
        ready.clear();
        for &node in &graph.nodes {
            ready.push(match node {
                Node::Input => 0,
                Node::Sum { a, b, .. } => ready[a].max(ready[b]) + Adder::LATENCY,
                Node::Product { a, constant } => {
                    as_shift(constant).map_or(start + multiplying, |_| ready[a]) + STICKY_LATENCY
                }
            });
        }
    }
    ready
}
