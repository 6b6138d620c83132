//! The multipliers of one lane of a step, shared where there are clocks to spare.

use std::collections::HashMap;
use std::sync::Arc;

use serde::Serialize;

use super::multiplier::{Method, Product};
use super::{Cost, MultiplierPlan};
use crate::config::{Config, Target};

/// Product `i` is made by multiplier `i % multipliers.len()`, in round `i / multipliers.len()`.
#[derive(Clone, Debug, Serialize)]
pub struct BankPlan {
    pub products: usize,
    pub multipliers: Vec<Arc<MultiplierPlan>>,
    pub rounds: u32,
    /// Clocks that every multiplier is made to take.
    #[serde(skip)]
    pub clocks: u32,
    /// In beats of the step.
    pub latency: u32,
    #[serde(skip)]
    pub cost: Cost,
}

/// Which multipliers of a bank are hard ones, and how they are split.
#[derive(Clone, Copy)]
pub(super) struct Mapping {
    /// This many, counted from the first, are built from logic.
    in_logic: usize,
    others: Method,
}

impl Mapping {
    /// Every mapping worth trying for `products` products with `pace` clocks for each beat.
    pub fn all(products: usize, pace: u32) -> impl Iterator<Item = Self> {
        let multipliers = products.div_ceil(pace as usize);
        let splits = [(true, true), (true, false), (false, true), (false, false)];
        let hard = splits
            .into_iter()
            .flat_map(move |(whole_data, whole_coefficient)| {
                let others = Method::Hard {
                    whole_data,
                    whole_coefficient,
                };
                (0..multipliers).map(move |in_logic| Self { in_logic, others })
            });
        hard.chain([Self {
            in_logic: multipliers,
            others: Method::Logic,
        }])
    }
}

/// Plans banks, and remembers their multipliers, which the search asks for again and again.
pub(super) struct Banks {
    target: Target,
    travel: u32,
    known: HashMap<(Product, Method), Arc<MultiplierPlan>>,
}

impl Banks {
    pub fn new(config: &Config) -> Self {
        let target = config.target;
        // The multipliers of several lanes fill whole rows of an ECP5, far from their adders.
        let travel = u32::from(target == Target::Ecp5 && config.lanes > 1);
        Self {
            target,
            travel,
            known: HashMap::new(),
        }
    }

    pub fn general(&mut self, products: &[Product], pace: u32, mapping: Mapping) -> BankPlan {
        let count = products.len().div_ceil(pace as usize);
        let multiplier = |at: usize| {
            let product = products
                .iter()
                .copied()
                .skip(at)
                .step_by(count)
                .reduce(widest);
            let product = product.expect("a product for each multiplier");
            let method = if at < mapping.in_logic {
                Method::Logic
            } else {
                mapping.others
            };
            let plan = || {
                Arc::new(MultiplierPlan::new(
                    self.target,
                    product,
                    method,
                    self.travel,
                ))
            };
            self.known
                .entry((product, method))
                .or_insert_with(plan)
                .clone()
        };
        let multipliers = (0..count).map(multiplier).collect();
        BankPlan::new(self.target, multipliers, products.len(), pace)
    }
}

fn widest(a: Product, b: Product) -> Product {
    Product {
        data: if a.data.bits > b.data.bits {
            a.data
        } else {
            b.data
        },
        coefficient_limit: a.coefficient_limit.max(b.coefficient_limit),
        ..a
    }
}

impl BankPlan {
    pub(super) fn new(
        target: Target,
        multipliers: Vec<Arc<MultiplierPlan>>,
        products: usize,
        pace: u32,
    ) -> Self {
        let rounds = products.div_ceil(multipliers.len()) as u32;
        let mut clocks = multipliers
            .iter()
            .map(|plan| plan.latency)
            .max()
            .unwrap_or(0);
        let mut latency = clocks;
        if rounds > 1 {
            // Round r is held from clock r + 3 + `clocks` for `pace` clocks, and one beat's edge
            // must find all rounds held.
            let edge = (rounds + 2 + clocks).next_multiple_of(pace);
            clocks = clocks.max(edge.saturating_sub(pace + 2));
            latency = edge / pace - 1;
        }
        let mut cost = Cost::default();
        for plan in &multipliers {
            let Product {
                data,
                coefficient,
                result,
                ..
            } = plan.product;
            cost += plan.cost + Cost::registers(target, (clocks - plan.latency) * result.bits);
            if rounds > 1 {
                cost += Cost::registered_luts(data.bits + coefficient.bits)
                    + Cost::luts(if rounds > 2 {
                        data.bits + coefficient.bits
                    } else {
                        0
                    })
                    + Cost::registers(target, rounds * result.bits + clocks + 4);
            }
        }
        Self {
            products,
            multipliers,
            rounds,
            clocks,
            latency,
            cost,
        }
    }

    /// The multiplier that makes a product.
    pub fn multiplier(&self, product: usize) -> &MultiplierPlan {
        &self.multipliers[product % self.multipliers.len()]
    }
}
