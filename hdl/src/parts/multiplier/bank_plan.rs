//! The multipliers of one lane of a step, shared where there are clocks to spare.

use std::collections::HashMap;
use std::sync::Arc;

use serde::Serialize;

use super::plan::{Method, MultiplierPlan, Product, Tiling};
use super::serial;
use crate::cost::Cost;
use crate::target::Family;

/// A shared multiplier has a clock to choose its operands, and one to register them.
pub(super) const OPERAND_CLOCKS: u32 = 2;
/// The flip-flops that count and mark the slots, besides one for each clock of the multiplier.
const SHARING_CONTROL: u32 = 4;

/// Product `i` is made by multiplier `i % multipliers.len()`, in time slot `i / multipliers.len()`.
#[derive(Clone, Debug, Serialize)]
pub struct BankPlan {
    pub products: usize,
    pub multipliers: Arc<[Arc<MultiplierPlan>]>,
    pub slots: u32,
    /// Whether each product is made a few bits at a time instead, between two ticks.
    pub is_serial: bool,
    /// Clocks that every multiplier is made to take.
    #[serde(skip)]
    pub clocks: u32,
    /// In ticks of the step.
    pub latency: u32,
    #[serde(skip)]
    pub cost: Cost,
}

/// Which multipliers of a bank are hard ones, and how they are split.
#[derive(Clone, Copy)]
struct Mapping {
    /// This many, counted from the first, are built from logic.
    in_logic: usize,
    others: Method,
}

impl Mapping {
    fn all(multipliers: usize) -> impl Iterator<Item = Self> {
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
pub struct Banks {
    tiling: Tiling,
    known: HashMap<(Product, Method, u32), Arc<MultiplierPlan>>,
}

impl Banks {
    /// For a core whose multipliers must be able to stand still or not, and that has lanes or not.
    pub fn new(family: &'static Family, stalls: bool, has_lanes: bool) -> Self {
        let tiling = Tiling {
            family,
            stalls,
            clocks_per_move: 1,
            has_lanes,
        };
        let known = HashMap::new();
        Self { tiling, known }
    }

    /// Every bank worth trying for `products`, with so many `clocks` for each beat.
    pub fn options(&mut self, products: &[Product], clocks: u32) -> Vec<BankPlan> {
        let count = products.len().div_ceil(clocks as usize);
        let mappings = Mapping::all(count);
        let serial = BankPlan::serial(self.tiling.family, products, clocks);
        mappings
            .map(|mapping| self.bank(products, clocks, mapping))
            .chain(serial)
            .collect()
    }

    fn bank(&mut self, products: &[Product], clocks: u32, mapping: Mapping) -> BankPlan {
        let count = products.len().div_ceil(clocks as usize);
        let tiling = Tiling {
            // Shared multipliers move on every clock.
            clocks_per_move: if count < products.len() { 1 } else { clocks },
            ..self.tiling
        };
        let multiplier = |at: usize| {
            let own = products.iter().copied().skip(at).step_by(count);
            let product = own.reduce(widest).expect("a product for each multiplier");
            let method = match at < mapping.in_logic {
                true => Method::Logic,
                false => mapping.others,
            };
            let plan = || Arc::new(MultiplierPlan::new(tiling, product, method));
            let key = (product, method, tiling.clocks_per_move);
            self.known.entry(key).or_insert_with(plan).clone()
        };
        let multipliers = (0..count).map(multiplier).collect();
        BankPlan::new(tiling.family, multipliers, products.len(), clocks)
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
    pub fn new(
        family: &Family,
        multipliers: Arc<[Arc<MultiplierPlan>]>,
        products: usize,
        clocks_per_beat: u32,
    ) -> Self {
        let slots = products.div_ceil(multipliers.len()) as u32;
        let mut clocks = multipliers
            .iter()
            .map(|plan| plan.latency)
            .max()
            .unwrap_or(0);
        let mut latency = clocks;
        if slots > 1 {
            // The slots end one clock after another, and each product is then held for one beat.
            // The step takes them all on its first tick after the last. If the next beat's first
            // product would be out by then, the multipliers are made slower.
            let taken = (OPERAND_CLOCKS + clocks + slots).next_multiple_of(clocks_per_beat);
            clocks = clocks.max(taken.saturating_sub(clocks_per_beat + OPERAND_CLOCKS));
            latency = taken / clocks_per_beat - 1;
        }
        let mut cost = Cost::default();
        for plan in multipliers.iter() {
            let Product {
                data,
                coefficient,
                result,
                ..
            } = plan.product;
            cost += plan.cost + family.registers((clocks - plan.latency) * result.bits);
            if slots > 1 {
                // One LUT chooses between two operands, and a second among up to four.
                let operands = data.bits + coefficient.bits;
                cost += Cost::registered_luts(operands)
                    + Cost::luts(operands * u32::from(slots > 2))
                    + family.registers(slots * result.bits + clocks + SHARING_CONTROL);
            }
        }
        Self {
            products,
            multipliers,
            slots,
            is_serial: false,
            clocks,
            latency,
            cost,
        }
    }

    /// None, if a beat has too few clocks.
    fn serial(family: &Family, products: &[Product], clocks_per_beat: u32) -> Option<Self> {
        let product = products.iter().copied().reduce(widest)?;
        let clocks = serial::clocks(product);
        (clocks <= clocks_per_beat).then(|| Self {
            products: products.len(),
            multipliers: [Arc::new(MultiplierPlan::empty(product))].into(),
            slots: 1,
            is_serial: true,
            clocks,
            latency: 0,
            cost: serial::cost(family, product, products.len()),
        })
    }

    /// The multiplier that makes a product.
    pub fn multiplier(&self, product: usize) -> &MultiplierPlan {
        &self.multipliers[product % self.multipliers.len()]
    }
}
