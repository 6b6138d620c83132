//! One hard multiplier, and the control signals that all those of a section share.

use pipefft_rtl::*;

use crate::parts::repeater::Repeater;
use crate::target::Family;

/// The signed product of `a` and `b`, as many enabled clocks later as its family says.
///
/// Its enable must be bit 0 of `control`, from which a cell with shared pins takes it.
#[derive(LogicBlock)]
pub struct Dsp {
    label: Label,
    pub control: In,
    pub a: In,
    pub b: In,
    pub product: OutReg,
    inside: Delay,
}

impl Dsp {
    pub fn product_shape(family: &Family) -> Shape {
        signed(family.multiplier.operand_bits.iter().sum())
    }

    /// `stalls` says whether it must be able to stand still.
    pub fn new(family: &Family, stalls: bool) -> Self {
        let (hard, product) = (&family.multiplier, Self::product_shape(family));
        let [a, b] = hard.operand_bits.map(|bits| In::new(signed(bits)));
        Self {
            label: (hard.cell)(stalls),
            control: In::new(DspControl::shape(family)),
            a,
            b,
            product: OutReg::new(product),
            inside: Delay::new(product, (hard.latency)(stalls) - 1),
        }
    }
}

impl Logic for Dsp {
    fn update(&mut self) {
        self.inside.next = self.a.val() * self.b.val();
        self.product.next = self.inside.val();
    }
}

/// Makes `control` for all the hard multipliers of a section. Bit 0 is their enable, which is
/// `will_run` a clock later.
///
/// Where multipliers share pins, it has a net of its own for each enable and each reset among them,
/// so that no multiplier of another section or another design can join them.
#[derive(LogicBlock)]
pub struct DspControl {
    label: Label,
    will_run: LinkIn<bool>,
    control: LinkOut,
    fixed: Const,
    gathered: Wire,
    enables: Vec<Repeater>,
    ties: Maybe<Ties>,
    ties_at: Const<u32>,
}

impl DspControl {
    fn shape(family: &Family) -> Shape {
        let pins = family.multiplier.shared_pins.as_ref();
        unsigned(pins.map_or(1, |pins| 2 * pins.enables))
    }

    /// The block, and its `control`. Multipliers that never stand still need no `will_run`.
    pub fn new(family: &Family, will_run: Option<&Link<bool>>) -> (Self, Link) {
        let (shape, pins) = (Self::shape(family), family.multiplier.shared_pins.as_ref());
        let enables = pins.map_or(1, |pins| pins.enables);
        let repeated = if will_run.is_some() { enables } else { 0 };
        let always_high = low_mask(enables - repeated);
        let ties = pins.map(|pins| Ties::new(pins.ties, shape.bits - repeated, always_high));
        let control = Link::new(shape).named("dsp_control");
        let purpose = "Makes the enables and resets of the hard multipliers.";
        let block = Self {
            label: Label::module("multiplier_enables", purpose),
            will_run: will_run.unwrap_or(&Link::high()).receiver(),
            control: control.sender(0),
            fixed: Const::new(if ties.is_some() { 0 } else { always_high }),
            gathered: Wire::new(shape),
            enables: many(repeated as usize, || Repeater::new(family, unsigned(1))),
            ties: Maybe::new(ties),
            ties_at: Const::new(repeated),
        };
        (block, control)
    }
}

impl Logic for DspControl {
    #[hdl_gen]
    fn update(&mut self) {
        self.gathered.next = self.fixed.val();
        for i in 0_usize..self.enables.len() {
            self.enables[i].d.next = unsigned_cast(self.will_run.val());
            self.gathered.next = self.gathered.val() | (self.enables[i].q.val() << i);
        }
        if self.ties.present.val() {
            self.gathered.next = self.gathered.val() | (self.ties.nets.val() << self.ties_at.val());
        }
        self.control.next = self.gathered.val();
    }
}

/// A constant whose bits stay nets of their own.
#[derive(LogicBlock)]
struct Ties {
    label: Label,
    nets: Out,
}

impl Ties {
    fn new(text: &str, bits: u32, value: i128) -> Self {
        let parameters = [("WIDTH", bits.into()), ("VALUE", value as i64)];
        let mut nets = Out::new(unsigned(bits));
        nets.next = value;
        Self {
            label: Label::cell("ties", &parameters, text),
            nets,
        }
    }
}

impl Logic for Ties {
    fn update(&mut self) {}
}
