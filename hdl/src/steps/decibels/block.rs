//! The shifts, the tables and the adder that make a level.

use pipefft_rtl::*;

use super::{Decibels, tables};
use crate::parts::Adder;
use crate::parts::memory::Rom;
use crate::steps::site::Site;
use crate::stream::{Inlet, Outlet};
use crate::target::AdderOp;

bundle! {
    /// Moves a power down by `distance` if it stays one or more, and adds that to its exponent.
    struct Shift {
        distance: Const<u32>,
        weight: Const,
        power_in: Wire,
        exponent_in: Wire,
        power: Reg,
        exponent: Reg,
    }
}

bundle! {
    struct Table {
        rom: Rom,
        in_time: Delay,
    }
}

/// The level of one lane.
#[derive(LogicBlock)]
struct Logarithm {
    power: In,
    level: Out,
    mantissa_bits: Const<u32>,
    last: Const<usize>,
    shift: Vec<Shift>,
    table: Vec<Table>,
    sum: Adder,
}

impl Logarithm {
    fn new(plan: &Decibels, site: &Site) -> Self {
        let (family, power, level) = (
            site.family(),
            site.input.format.part,
            site.output.format.part,
        );
        let with_mantissa = |bits: u32| unsigned(bits.min(power.bits) + Decibels::MANTISSA_BITS);
        let shift = |bit: u32| Shift {
            distance: Const::new(1 << bit),
            weight: Const::new(1 << bit),
            power_in: Wire::new(with_mantissa(2 << bit)),
            exponent_in: Wire::new(unsigned(plan.exponent_bits)),
            power: Reg::new(with_mantissa(1 << bit)),
            exponent: Reg::new(unsigned(plan.exponent_bits)),
        };
        let table = |((shape, words), storage): ((Shape, Vec<i128>), _)| Table {
            rom: Rom::new(family, storage, "level_table", shape, &words),
            in_time: Delay::new(shape, plan.table_latency - Rom::latency(family, storage)),
        };
        Self {
            power: In::new(power),
            level: Out::new(level),
            mantissa_bits: Const::new(Decibels::MANTISSA_BITS),
            last: Const::new(plan.exponent_bits as usize - 1),
            shift: (0..plan.exponent_bits).rev().map(shift).collect(),
            table: tables(plan.exponent_bits)
                .into_iter()
                .zip(plan.storage)
                .map(table)
                .collect(),
            sum: Adder::new(family, AdderOp::Sum, level),
        }
    }
}

impl Logic for Logarithm {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0_usize..self.shift.len() {
            if i == 0 {
                self.shift[i].power_in.next = self.power.val() << self.mantissa_bits.val();
                self.shift[i].exponent_in.next = 0;
            } else {
                self.shift[i].power_in.next = self.shift[i - 1].power.val();
                self.shift[i].exponent_in.next = self.shift[i - 1].exponent.val();
            }
            self.shift[i].power.next = self.shift[i].power_in.val();
            self.shift[i].exponent.next = self.shift[i].exponent_in.val();
            if ((self.shift[i].power_in.val() >> self.mantissa_bits.val())
                >> self.shift[i].distance.val())
            .any()
            {
                self.shift[i].power.next =
                    self.shift[i].power_in.val() >> self.shift[i].distance.val();
                self.shift[i].exponent.next =
                    self.shift[i].exponent_in.val() | self.shift[i].weight.val();
            }
        }
        self.table[0].rom.address.next = self.shift[self.last.index()].exponent.val();
        self.table[1].rom.address.next = self.shift[self.last.index()].power.val();
        for i in 0_usize..2_usize {
            self.table[i].in_time.next = self.table[i].rom.data.val();
        }
        self.sum.a.next = self.table[0].in_time.val();
        self.sum.b.next = self.table[1].in_time.val();
        self.level.next = self.sum.q.val();
    }
}

bundle! {
    struct Lane {
        logarithm: Logarithm,
        saturated: Delay<bool>,
    }
}

#[derive(LogicBlock)]
pub struct Hardware {
    label: Label,
    inlet: Inlet,
    outlet: Outlet,
    lane: Vec<Lane>,
}

impl Hardware {
    pub fn new(plan: &Decibels, site: &Site) -> Self {
        let lane = || Lane {
            logarithm: Logarithm::new(plan, site),
            saturated: Delay::flag_if(site.output.format.can_be_saturated, plan.latency()),
        };
        let purpose = "Gives each power in decibels above its lowest bit.\n\
                       Shifts split it into an exponent and a mantissa, which each have a table.";
        Self {
            label: site.label(purpose),
            inlet: site.inlet(),
            outlet: site.outlet(0),
            lane: many(site.output.lanes(), lane),
        }
    }
}

impl Logic for Hardware {
    #[hdl_gen]
    fn update(&mut self) {
        self.outlet.control.whole().next = self.inlet.control.val();
        for i in 0_usize..self.lane.len() {
            self.lane[i].logarithm.power.next = self.inlet.data[i].re.val();
            self.lane[i].saturated.next = self.inlet.data[i].saturated.val();
            self.outlet.data[i].re.next = self.lane[i].logarithm.level.val();
            self.outlet.data[i].saturated.next = self.lane[i].saturated.val();
        }
    }
}
