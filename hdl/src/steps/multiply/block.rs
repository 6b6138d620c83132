//! A table or a memory, and a complex product, for each lane.

use pipefft_rtl::*;

use super::{Multiply, Source};
use crate::parts::memory::{Memory, MemoryPlan, Rom};
use crate::parts::multiplier::ComplexProduct;
use crate::parts::{Adder, Numbering};
use crate::steps::site::Site;
use crate::stream::{Inlet, Outlet};
use crate::target::AdderOp;

bundle! {
    struct Lane {
        table: Maybe<Rom>,
        word: Wire,
        re: Wire,
        im: Wire,
        /// The three coefficients of the product.
        plain: Reg,
        sum: Adder,
        difference: Adder,
        product: ComplexProduct,
    }
}

bundle! {
    struct Kernel {
        write: Delay<bool>,
        write_at: Delay,
        is_loaded: Reg<bool>,
        memory: Memory,
        /// The memory's last register, whose own reset gives the zero before the first kernel.
        word: Delay,
    }
}

#[derive(LogicBlock)]
pub struct Hardware {
    label: Label,
    inlet: Inlet,
    outlet: Outlet,
    address_at: Const<u32>,
    part_bits: Const<u32>,
    conjugates: Const<bool>,
    numbering: Numbering,
    kernel: Maybe<Kernel>,
    lane: Vec<Lane>,
}

impl Hardware {
    pub fn new(plan: &Multiply, site: &Site) -> Self {
        let (family, digits, lookahead) = (site.family(), &site.input.digits, site.input.lookahead);
        let (part, word, coefficient) = (
            plan.stored_part(),
            unsigned(2 * plan.stored_part().bits),
            plan.product().coefficient(0).0,
        );
        let table = |lane: usize| match &plan.source {
            Source::Table { factors, storage } => {
                let values = factors
                    .rounded(plan.widths.precision)
                    .skip(lane)
                    .step_by(digits.lanes());
                let words: Vec<_> = values
                    .map(|value| {
                        value.re as i128 & low_mask(part.bits) | (value.im as i128) << part.bits
                    })
                    .collect();
                Some(Rom::new(family, *storage, "factors", word, &words))
            }
            Source::Loaded { .. } => None,
        };
        let lane = |lane: usize| Lane {
            table: Maybe::new(table(lane)),
            word: Wire::new(word),
            re: Wire::new(part),
            im: Wire::new(part),
            plain: Reg::new(coefficient),
            sum: Adder::new(family, AdderOp::Sum, coefficient),
            difference: Adder::new(family, AdderOp::Difference, coefficient),
            product: ComplexProduct::new(
                &site.context,
                plan.product(),
                site.input.format,
                site.output.format,
            ),
        };
        let (kernel, conjugates, purpose) = match &plan.source {
            Source::Table { .. } => (
                None,
                false,
                "Multiplies each sample by its coefficient from a table.",
            ),
            Source::Loaded { memory, conjugates } => {
                let bare = MemoryPlan {
                    registers_after: 0,
                    ..*memory
                };
                let kernel = Kernel {
                    write: Delay::flag(lookahead).reset_to(false),
                    write_at: Delay::new(plan.numbering.shape(), plan.reading),
                    is_loaded: Reg::flag().reset_to(false),
                    memory: Memory::new(&site.context, &bare),
                    word: Delay::new(word, memory.registers_after),
                };
                (
                    Some(kernel),
                    *conjugates,
                    "Stores a kernel's spectrum, and multiplies those of the later frames by it.",
                )
            }
        };
        Self {
            label: site.label(purpose),
            inlet: site.inlet(),
            outlet: site.outlet(0),
            address_at: Const::new(digits.bits_below(Multiply::places(digits).start)),
            part_bits: Const::new(part.bits),
            conjugates: Const::new(conjugates),
            numbering: Numbering::new(family, &plan.numbering, lookahead - plan.reading),
            kernel: Maybe::new(kernel),
            lane: (0..digits.lanes()).map(lane).collect(),
        }
    }
}

impl Logic for Hardware {
    #[hdl_gen]
    fn update(&mut self) {
        self.outlet.control.whole().next = self.inlet.control.val();
        self.outlet.control.valid.next =
            self.inlet.control.valid.val() && !self.inlet.control.tags.kernel.val();
        self.numbering.position.next = self.inlet.control.position.val() >> self.address_at.val();
        if self.kernel.present.val() {
            self.kernel.write.next =
                self.inlet.control.valid.val() && self.inlet.control.tags.kernel.val();
            self.kernel.write_at.next = self.numbering.number.val();
            self.kernel.is_loaded.next = self.kernel.is_loaded.val() || self.kernel.write.val();
            self.kernel.memory.write.next = self.kernel.write.val();
            self.kernel.memory.write_address.next = self.kernel.write_at.val();
            self.kernel.memory.write_data.next = self.inlet.data[0].packed().word;
            self.kernel.memory.read_address.next = self.numbering.number.val();
            self.kernel.word.next = self.kernel.memory.read_data.val();
            if !self.kernel.is_loaded.val() {
                self.kernel.word.next = 0;
            }
        }

        for i in 0_usize..self.lane.len() {
            if self.lane[i].table.present.val() {
                self.lane[i].table.address.next = self.numbering.number.val();
                self.lane[i].word.next = self.lane[i].table.data.val();
            } else {
                self.lane[i].word.next = self.kernel.word.val();
            }
            self.lane[i].re.next = self.lane[i].word.val();
            self.lane[i].im.next = self.lane[i].word.val() >> self.part_bits.val();
            self.lane[i].plain.next = self.lane[i].re.val();
            self.lane[i].sum.a.next = self.lane[i].re.val();
            self.lane[i].sum.b.next = self.lane[i].im.val();
            self.lane[i].difference.a.next = self.lane[i].re.val();
            self.lane[i].difference.b.next = self.lane[i].im.val();

            self.lane[i].product.sample.whole().next = self.inlet.data[i].val();
            self.lane[i].product.negate.next = false;
            self.lane[i].product.coefficients[0].next = self.lane[i].plain.val();
            if self.conjugates.val() {
                self.lane[i].product.coefficients[1].next = self.lane[i].difference.q.val();
                self.lane[i].product.coefficients[2].next = self.lane[i].sum.q.val();
            } else {
                self.lane[i].product.coefficients[1].next = self.lane[i].sum.q.val();
                self.lane[i].product.coefficients[2].next = self.lane[i].difference.q.val();
            }
            self.outlet.data[i].whole().next = self.lane[i].product.turned.val();
        }
    }
}
