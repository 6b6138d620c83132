//! The coefficients for each beat of a group of lanes.

use pipefft_rtl::*;

use super::folded::Folded;
use super::{LaneGroup, Rotator};
use crate::parts::memory::Rom;
use crate::target::{Family, Storage};

bundle! {
    /// Tables of the coefficients themselves, for a rotator with few twiddles.
    struct Plain {
        coefficients: Vec<Rom>,
        negate: Rom,
    }
}

/// Gives the three coefficients of a rotator's form, `latency` ticks after a position.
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
    pub fn new(family: &Family, rotator: &Rotator, group: &LaneGroup, latency: u32) -> Self {
        let (plan, form, bits) = (
            &group.table,
            rotator.form,
            rotator.widths.precision.fraction_bits(),
        );
        let position = unsigned(plan.angles.low + plan.angles.address_bits());
        let plain = || {
            let twiddles = plan.angles.twiddles(bits);
            let coefficient = |at: usize| {
                let multiplier = group.bank.multiplier(form.first_product_with(at));
                let words = twiddles.iter().map(|&twiddle| {
                    multiplier.encode(form.coefficients(twiddle.cos, twiddle.sin)[at])
                });
                let (shape, words) = (multiplier.product.coefficient, Vec::from_iter(words));
                Rom::new(family, plan.storage, "table", shape, &words)
            };
            let negated = Vec::from_iter(twiddles.iter().map(|twiddle| twiddle.is_negated.into()));
            Plain {
                coefficients: (0..3).map(coefficient).collect(),
                negate: Rom::new(family, Storage::Lut, "table", unsigned(1), &negated),
            }
        };
        let coefficient = |at| {
            let (shape, point) = rotator.product(group).coefficient(at);
            Out::new(shape).with_point(point)
        };
        let purpose = "Gives the coefficients for each position.\n\
                       No cosine is negative: `negate` stands for half a turn.";
        Self {
            label: Label::module("twiddles", purpose),
            valid: In::flag(),
            position: In::new(position),
            coefficients: (0..3).map(coefficient).collect(),
            negate: Out::flag(),
            address_at: Const::new(plan.angles.low),
            valid_in_time: Delay::flag(latency - plan.latency),
            position_in_time: Delay::new(position, latency - plan.latency),
            plain: Maybe::when(!plan.is_folded, plain),
            folded: Maybe::when(plan.is_folded, || Folded::new(family, plan, form, bits)),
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
