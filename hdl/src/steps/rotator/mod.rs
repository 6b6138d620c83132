//! Multiplies each sample by its twiddle.

mod angle;
mod block;
mod error;
mod folded;
mod form;
mod mixed_angle;
mod product;
mod rotation;
mod table;
mod twiddles;

use std::sync::Arc;

use pipefft_rtl::{AnyBlock, Shape};
use serde::Serialize;

pub use self::form::Form;
pub use self::rotation::{Angles, Rotation};
pub use self::table::TablePlan;
use super::plan_cache::{Options, PlanCache};
use super::planning::Planning;
use super::site::Site;
use super::step_plan::{StepPlan, Timing};
use crate::cost::Cost;
use crate::parts::Adder;
use crate::parts::multiplier::{BankPlan, MultiplierPlan, Precision, Widths};
use crate::stream::{Digits, ErrorBound, Stream};
use crate::target::{AdderOp, Family};

/// Lanes in no group are never turned, only delayed.
#[derive(Clone, Debug, Serialize)]
pub struct Rotator {
    pub rotation: Rotation,
    #[serde(flatten)]
    pub widths: Widths,
    pub form: Form,
    /// Whether the multipliers are shifts and adds for a few constants.
    pub is_constant: bool,
    pub groups: Arc<[LaneGroup]>,
    pub latency: u32,
}

/// Lanes that need the same twiddles, and so share a table.
#[derive(Clone, Debug, Serialize)]
pub struct LaneGroup {
    pub lanes: Vec<usize>,
    pub table: TablePlan,
    pub bank: BankPlan,
}

/// A lane has few enough twiddles for shifts and adds if the rotation has no more points than this,
/// or if its table has no more address bits than this.
pub const MAX_CONSTANT_POINTS: usize = 16;
const MAX_CONSTANT_ADDRESS_BITS: u32 = 1;
/// The LUTs that make the lowest bit of a part from its two sticky bits.
const LOWEST_BIT_LUTS: u32 = 2;

/// All that the options for a rotator depend on.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Wanted {
    rotation: Rotation,
    widths: Widths,
    digits: Digits,
    clocks: u32,
    prefers_constant: bool,
}

impl Rotator {
    /// With `prefers_constant`, a rotator that can be made of shifts and adds is.
    pub fn options(
        at: &mut Planning,
        rotation: Rotation,
        precision: Precision,
        prefers_constant: bool,
    ) -> Options<Self> {
        let bits = precision.fraction_bits();
        let bounds = at.bounds.after_rotation(bits, precision.extra_bits);
        let digits = at.stream.digits;
        let widths = at.multiply(precision, bounds, |cache, halvings| {
            let question = (
                rotation.clone(),
                digits.points(rotation.places()),
                halvings,
                bits,
            );
            cache.remembered(question, |_| {
                error::loss(&rotation, &digits, halvings, bits)
            })
        });
        let wanted = Wanted {
            rotation,
            widths,
            digits,
            clocks: at.stream.rate.clocks_per_beat(),
            prefers_constant,
        };
        at.cache.options(wanted.clone(), |cache| wanted.list(cache))
    }

    /// The ticks that a group's lanes take to subtract their products, which is at least one.
    fn subtraction_latency(&self, group: &LaneGroup) -> u32 {
        self.latency - self.form.pre_add_latency() - group.bank.latency
    }

    /// The shape of one of a group's three coefficients, and its fraction bits. A multiplier by
    /// constants takes a code, which has none.
    fn coefficient(&self, group: &LaneGroup, at: usize) -> (Shape, i32) {
        let multiplier = group.bank.multiplier(self.form.first_product_with(at));
        let fraction_bits = self.widths.precision.fraction_bits() as i32;
        let shape = multiplier.product.coefficient;
        (shape, if self.is_constant { 0 } else { fraction_bits })
    }

    fn cost_of_lanes(&self, family: &Family, lanes: usize) -> Cost {
        let Widths {
            input,
            pre_sum,
            output,
            ..
        } = self.widths;
        let pre_adding =
            family.adder(AdderOp::Sum, pre_sum.bits) + family.registers(2 * input.bits);
        let part = family.adder(AdderOp::Reversible, output.bits) + Cost::luts(LOWEST_BIT_LUTS);
        let fixed = pre_adding * self.form.pre_add_latency() + part * 2;
        let turned = self.groups.iter().map(|group| {
            let waits = self.subtraction_latency(group) - Adder::LATENCY;
            let delays = family.registers(2 * output.bits * waits + group.bank.latency);
            (fixed + group.bank.cost + delays) * group.lanes.len() as u32
        });
        let idle = lanes
            - self
                .groups
                .iter()
                .map(|group| group.lanes.len())
                .sum::<usize>();
        turned.sum::<Cost>() + family.registers(2 * input.bits * self.latency) * idle as u32
    }
}

impl Wanted {
    fn list(&self, cache: &mut PlanCache) -> Vec<(Rotator, Cost)> {
        let (prices, groups) = (cache.prices, self.lane_groups());
        let mut options = Vec::new();
        let is_small = self.digits.points(self.rotation.places()) <= MAX_CONSTANT_POINTS;
        if is_small || groups[0].0.address_bits() <= MAX_CONSTANT_ADDRESS_BITS {
            let group = |(angles, lanes): &(Angles, Vec<usize>)| {
                self.constant(prices.family, *angles, lanes.clone())
            };
            let groups = groups.iter().map(group);
            options.push(self.assemble(prices.family, Form::ThreeProducts, true, groups));
            if self.prefers_constant && is_small && self.clocks == 1 {
                return options;
            }
        }
        for form in [Form::ThreeProducts, Form::FourProducts] {
            let width = self.widths.precision.coefficient_width;
            let table = |&(angles, _): &(Angles, _)| {
                cache.remembered((angles, form, width), |_| {
                    TablePlan::cheapest(prices, angles, form, width)
                })
            };
            let tables: Vec<_> = groups.iter().map(table).collect();
            for bank in cache
                .banks
                .options(&form.products(self.widths), self.clocks)
            {
                let groups = groups
                    .iter()
                    .zip(&tables)
                    .map(|((_, lanes), &(table, cost))| {
                        let (lanes, bank) = (lanes.clone(), bank.clone());
                        (LaneGroup { lanes, table, bank }, cost)
                    });
                options.push(self.assemble(prices.family, form, false, groups));
            }
        }
        options
    }

    fn lane_groups(&self) -> Vec<(Angles, Vec<usize>)> {
        let mut groups: Vec<(Angles, Vec<usize>)> = Vec::new();
        for lane in 0..self.digits.lanes() {
            let angles = Angles::of(&self.rotation, &self.digits, lane);
            match groups.iter_mut().find(|group| group.0 == angles) {
                Some(group) => group.1.push(lane),
                None if angles.is_idle() => {}
                None => groups.push((angles, vec![lane])),
            }
        }
        groups
    }

    /// A group whose multipliers are shifts and adds, and the cost of its table.
    fn constant(&self, family: &Family, angles: Angles, lanes: Vec<usize>) -> (LaneGroup, Cost) {
        let form = Form::ThreeProducts;
        let twiddles = angles.twiddles(self.widths.precision.fraction_bits());
        let multiplier = |(at, product): (usize, _)| {
            let mut constants: Vec<i128> = twiddles
                .iter()
                .map(|&twiddle| form.coefficients(twiddle)[at])
                .collect();
            constants.sort_unstable();
            constants.dedup();
            Arc::new(MultiplierPlan::constant(family, product, &constants))
        };
        let multipliers = form
            .products(self.widths)
            .into_iter()
            .enumerate()
            .map(multiplier);
        let bank = BankPlan::new(
            family,
            multipliers.collect(),
            form.factors().len(),
            self.clocks,
        );
        let codes = bank
            .multipliers
            .iter()
            .map(|plan| plan.product.coefficient.bits);
        let (table, cost) = TablePlan::plain(family, angles, codes.sum());
        (LaneGroup { lanes, table, bank }, cost)
    }

    /// `groups` come with the costs of their tables.
    fn assemble(
        &self,
        family: &Family,
        form: Form,
        is_constant: bool,
        groups: impl Iterator<Item = (LaneGroup, Cost)>,
    ) -> (Rotator, Cost) {
        let (groups, tables): (Vec<LaneGroup>, Vec<Cost>) = groups.unzip();
        let ready = |LaneGroup { bank, .. }: &LaneGroup| match bank.has_a_late_sticky_bit() {
            true => bank.latency + family.multiplier.sticky_latency,
            false => bank.latency,
        };
        let slowest = groups.iter().map(ready).max().unwrap_or(0);
        let plan = Rotator {
            rotation: self.rotation.clone(),
            widths: self.widths,
            form,
            is_constant,
            groups: groups.into(),
            latency: form.pre_add_latency() + slowest + Adder::LATENCY,
        };
        let cost =
            tables.into_iter().sum::<Cost>() + plan.cost_of_lanes(family, self.digits.lanes());
        (plan, cost)
    }
}

impl StepPlan for Rotator {
    fn job(&self) -> String {
        "rotator".into()
    }

    /// The coefficients are due when the sum of the parts is.
    fn timing(&self, _: &Stream) -> Timing {
        let tables = self.groups.iter().map(|group| group.table.latency);
        let lookahead = tables.max().unwrap_or(1) - self.form.pre_add_latency();
        Timing::passing(self.latency, lookahead)
    }

    fn position_bits(&self, input: &Stream, wanted: u32) -> u32 {
        wanted.max(input.digits.bits_below(self.rotation.places().end))
    }

    fn bound_error(&self, input: &Stream, bound: &mut ErrorBound) {
        let (precision, halvings) = (self.widths.precision, bound.halvings);
        let points = input.digits.points(self.rotation.places());
        let mean_error = |sample, moved| {
            let errors = error::local_errors(points, precision, sample, moved);
            error::worst_mean(&self.rotation, &input.digits, halvings, &errors)
        };
        bound.multiply(
            1.0 + 1.0 / precision.one(),
            (precision.extra_bits, 1.0),
            mean_error,
        );
    }

    fn block(&self, site: &Site) -> AnyBlock {
        AnyBlock::new(block::Hardware::new(self, site))
    }
}
