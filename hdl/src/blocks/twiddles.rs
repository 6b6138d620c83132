//! The coefficients for each beat of a rotator.

use super::io::bundle;
use crate::cells::{Adder, AdderOp, Rom, Storage};
use crate::config::Config;
use crate::plan::{Form, LaneGroup, RotatorPlan, TwiddlePlan, octant_table};
use crate::rtl::*;

bundle! {
    /// Tables of the coefficients themselves, for a rotator with few twiddles.
    struct Plain {
        coefficients: Vec<Rom>,
        negate: Rom,
    }
}

/// Works out each twiddle from a table of the first octant's cosines and sines.
#[derive(LogicBlock)]
struct Folded {
    valid: In<bool>,
    position: In,
    coefficients: Vec<Out>,
    negate: OutReg<bool>,
    three_products: Const<bool>,
    row_sources: Vec<Const<u32>>,
    row_constant: Const,
    column_shift: Const<u32>,
    column_constant_bits: Vec<Const<u32>>,
    below_column: Const,
    column_mask: Const,
    octant_at: Const<u32>,
    sin_at: Const<u32>,
    root_half: Const,
    row_now: Wire,
    start_now: Wire,
    row: Reg,
    start: Reg,
    advance: Reg<bool>,
    restart: Reg<bool>,
    /// The row times the column, kept as a running sum.
    exponent: Reg,
    octant: Wire,
    offset: Wire,
    address: Reg,
    diagonal: Delay<bool>,
    exchange: Delay<bool>,
    negating: Delay<bool>,
    sin_is_positive: Delay<bool>,
    sin_is_negative: Reg<bool>,
    sin_is_not_negative: Reg<bool>,
    table: Rom,
    table_cos: Wire,
    table_sin: Wire,
    cos: Reg,
    sin: Reg,
    first: Reg,
    second: Adder,
    third: Adder,
}

impl Folded {
    fn new(config: &Config, rotator: &RotatorPlan, plan: &TwiddlePlan) -> Self {
        let (angles, fraction_bits) = (plan.angles, rotator.widths.fraction_bits());
        let (exponent, step) = (unsigned(angles.order), unsigned(angles.order - 3));
        let (magnitude, coefficient) = (unsigned(fraction_bits + 1), signed(fraction_bits + 2));
        let mut octant = octant_table(angles.order, fraction_bits);
        // The diagonal would double the table's depth.
        let (root_half, _) = octant.pop().expect("both ends of the octant");
        let words: Vec<i128> = octant
            .iter()
            .map(|(cos, sin)| sin << magnitude.bits | cos)
            .collect();
        let (name, word) = (
            format!("octant_{}", 1 << angles.order),
            unsigned(2 * fraction_bits + 1),
        );
        let reading = 1 + Rom::latency(config.target, plan.storage);
        let top = angles.low + angles.address_bits();
        let three_products = rotator.form == Form::ThreeProducts;
        let third = if three_products {
            AdderOp::SignedSum
        } else {
            AdderOp::Difference
        };
        let column_constant_bits =
            (0..angles.order).filter(|bit| angles.column_constant >> bit & 1 == 1);
        Self {
            valid: In::flag(),
            position: In::new(unsigned(top)),
            coefficients: many(3, || Out::new(coefficient)),
            negate: OutReg::flag(),
            three_products: Const::new(three_products),
            row_sources: consts((0..angles.row_bits).map(|bit| top - 1 - bit)),
            row_constant: Const::new(angles.row_constant.into()),
            column_shift: Const::new(angles.column_shift),
            column_constant_bits: consts(column_constant_bits),
            below_column: Const::new(low_mask(angles.low)),
            column_mask: Const::new(low_mask(angles.column_bits) << angles.low),
            octant_at: Const::new(step.bits),
            sin_at: Const::new(magnitude.bits),
            root_half: Const::new(root_half),
            row_now: Wire::new(Shape::counting_to(
                (1 << angles.row_bits) - 1 + angles.row_constant as usize,
            )),
            start_now: Wire::new(exponent),
            row: Reg::new(Shape::counting_to(
                (1 << angles.row_bits) - 1 + angles.row_constant as usize,
            )),
            start: Reg::new(if angles.column_constant == 0 {
                unsigned(0)
            } else {
                exponent
            }),
            advance: Reg::flag(),
            restart: Reg::flag(),
            exponent: Reg::new(exponent),
            octant: Wire::new(unsigned(3)),
            offset: Wire::new(step),
            address: Reg::new(step),
            diagonal: Delay::flag(reading),
            exchange: Delay::flag(reading),
            negating: Delay::flag(reading + 1),
            sin_is_positive: Delay::flag(reading),
            sin_is_negative: Reg::flag(),
            sin_is_not_negative: Reg::flag(),
            table: Rom::new(config.target, plan.storage, &name, word, &words),
            table_cos: Wire::new(magnitude),
            table_sin: Wire::new(unsigned(fraction_bits)),
            cos: Reg::new(magnitude),
            sin: Reg::new(magnitude),
            first: Reg::new(magnitude),
            second: Adder::new(config.target, AdderOp::SignedSum, coefficient),
            third: Adder::new(config.target, third, coefficient),
        }
    }
}

impl Logic for Folded {
    #[hdl_gen]
    fn update(&mut self) {
        self.row_now.next = self.row_constant.val();
        for i in 0_usize..self.row_sources.len() {
            self.row_now.next = self.row_now.val()
                | (self
                    .position
                    .val()
                    .get_bit(self.row_sources[i].val())
                    .to_bits()
                    << i);
        }
        self.start_now.next = 0;
        for i in 0_usize..self.column_constant_bits.len() {
            self.start_now.next =
                self.start_now.val() + (self.row_now.val() << self.column_constant_bits[i].val());
        }
        self.row.next = self.row_now.val();
        self.start.next = self.start_now.val();
        self.advance.next =
            self.valid.val() && !(self.position.val() & self.below_column.val()).any();
        self.restart.next = !(self.position.val() & self.column_mask.val()).any();

        if self.advance.val() {
            if !self.column_mask.val().any() || self.restart.val() {
                self.exponent.next = self.start.val();
            } else {
                self.exponent.next =
                    self.exponent.val() + (self.row.val() << self.column_shift.val());
            }
        }

        // Odd octants read the table backwards. The left half-plane is the right one negated.
        self.octant.next = self.exponent.val() >> self.octant_at.val();
        self.offset.next = self.exponent.val();
        self.address.next = (self.offset.val() ^ -self.octant.val().get_bit(0).to_bits())
            + self.octant.val().get_bit(0).to_bits();
        self.diagonal.next = self.octant.val().get_bit(0) && !self.offset.val().any();
        self.exchange.next = self.octant.val().get_bit(0) ^ self.octant.val().get_bit(1);
        self.negating.next = self.octant.val().get_bit(1) ^ self.octant.val().get_bit(2);
        self.sin_is_positive.next = self.octant.val().get_bit(1);

        self.table.address.next = self.address.val();
        self.table_cos.next = self.table.data.val();
        self.table_sin.next = self.table.data.val() >> self.sin_at.val();
        if self.diagonal.val() {
            self.cos.next = self.root_half.val();
            self.sin.next = self.root_half.val();
        } else if self.exchange.val() {
            self.cos.next = self.table_sin.val();
            self.sin.next = self.table_cos.val();
        } else {
            self.cos.next = self.table_cos.val();
            self.sin.next = self.table_sin.val();
        }
        self.sin_is_negative.next = !self.sin_is_positive.val();
        self.sin_is_not_negative.next = self.sin_is_positive.val();

        self.first.next = self.cos.val();
        self.second.a.next = self.sin.val();
        self.second.control.next = self.sin_is_negative.val();
        self.third.b.next = self.cos.val();
        if self.three_products.val() {
            self.second.b.next = self.cos.val();
            self.third.a.next = self.sin.val();
            self.third.control.next = self.sin_is_not_negative.val();
        }
        self.negate.next = self.negating.val();
        self.coefficients[0].next = self.first.val();
        self.coefficients[1].next = self.second.q.val();
        self.coefficients[2].next = self.third.q.val();
    }
}

/// Gives the three coefficients of a [`Form`] `latency` clocks after a position.
#[derive(LogicBlock)]
pub struct Twiddles {
    label: Label,
    pub valid: In<bool>,
    pub position: In,
    pub coefficients: Vec<Out>,
    pub negate: Out<bool>,
    address_at: Const<u32>,
    valid_in_time: Delay<bool>,
    position_in_time: Delay,
    plain: Maybe<Plain>,
    folded: Maybe<Folded>,
}

impl Twiddles {
    pub fn new(config: &Config, rotator: &RotatorPlan, group: &LaneGroup, latency: u32) -> Self {
        let (plan, form) = (&group.twiddle, rotator.form);
        let position = unsigned(plan.angles.low + plan.angles.address_bits());
        let multiplier =
            |coefficient: usize| group.bank.multiplier(form.first_product_with(coefficient));
        let plain = || {
            let table = plan.angles.table(form, rotator.widths.fraction_bits());
            let rom = |storage, shape, words: Vec<i128>| {
                Rom::new(config.target, storage, "table", shape, &words)
            };
            let column = |at: usize| {
                let words = table.iter().map(|entry| multiplier(at).encode(entry.0[at]));
                rom(
                    plan.storage,
                    multiplier(at).product.coefficient,
                    words.collect(),
                )
            };
            let negate = rom(
                Storage::Lut,
                unsigned(1),
                table.iter().map(|entry| entry.1.into()).collect(),
            );
            Plain {
                coefficients: (0..3).map(column).collect(),
                negate,
            }
        };
        let purpose = "The coefficients for each position. No cosine is negative: `negate` stands for half a turn.";
        Self {
            label: Label::module(format!("twiddles_{}", 1 << plan.angles.order), purpose),
            valid: In::flag(),
            position: In::new(position),
            coefficients: (0..3)
                .map(|at| Out::new(multiplier(at).product.coefficient))
                .collect(),
            negate: Out::flag(),
            address_at: Const::new(plan.angles.low),
            valid_in_time: Delay::flag(latency - plan.latency),
            position_in_time: Delay::new(position, latency - plan.latency),
            plain: Maybe::when(!plan.is_folded, plain),
            folded: Maybe::when(plan.is_folded, || Folded::new(config, rotator, plan)),
        }
    }
}

impl Logic for Twiddles {
    #[hdl_gen]
    fn update(&mut self) {
        self.valid_in_time.next = self.valid.val();
        self.position_in_time.next = self.position.val();
        if self.folded.present.val() {
            self.folded.valid.next = self.valid_in_time.val();
            self.folded.position.next = self.position_in_time.val();
            self.negate.next = self.folded.negate.val();
        } else {
            self.plain.negate.address.next = self.position_in_time.val() >> self.address_at.val();
            self.negate.next = self.plain.negate.data.val().any();
        }
        for i in 0_usize..3_usize {
            if self.folded.present.val() {
                self.coefficients[i].next = self.folded.coefficients[i].val();
            } else {
                self.plain.coefficients[i].address.next =
                    self.position_in_time.val() >> self.address_at.val();
                self.coefficients[i].next = self.plain.coefficients[i].data.val();
            }
        }
    }
}
