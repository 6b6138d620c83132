//! The memory of an in-place transform, and what stands around it.

use pipefft_rtl::*;

use super::InPlace;
use super::butterfly::Butterfly;
use super::cue::Cue;
use super::distributed::Distributed;
use super::multiplying::Multiplying;
use super::sequencer::Sequencer;
use crate::parts::memory::Memory;
use crate::steps::site::Site;
use crate::stream::{Inlet, Outlet, Sample, Tags};

bundle! {
    /// What moves on every clock.
    struct Engine {
        sequencer: Sequencer,
        memory: Memory,
        take_a: Cue,
        take_b: Cue,
        take_real: Cue,
        take_imaginary: Cue,
        /// Samples also come in through this register, and bins leave through it.
        a: Sample<Reg>,
        multiplying: Maybe<Multiplying>,
        distributed: Maybe<Distributed>,
        re: Butterfly,
        im: Butterfly,
    }
}

#[derive(LogicBlock)]
pub struct Hardware {
    label: Label,
    tick: LinkIn<bool>,
    run: LinkIn<bool>,
    inlet: Inlet,
    outlet: Outlet,
    /// A sample's extra bits, and one for the butterfly to halve.
    loading_shift: Const<u32>,
    frame_tags: Tags<Reg>,
    read: Sample<Wire>,
    written: Sample<Wire>,
    turned: Wire,
    engine: WithEnable<Engine>,
}

impl Hardware {
    pub fn new(plan: &InPlace, site: &Site) -> Self {
        let (family, timetable, sample) =
            (site.family(), &plan.timetable, site.output.format.sample());
        let cue = |clock| Cue::new(timetable, clock);
        let purpose = "Transforms a frame in its memory, with one butterfly.\n\
                       Each pass replaces every pair a, b by (a + wb) / 2 and (a - wb) / 2.";
        Self {
            label: site.label(purpose),
            tick: site.context.tick.receiver(),
            run: site.context.run.receiver(),
            inlet: site.inlet(),
            outlet: site.outlet(0),
            loading_shift: Const::new(plan.precision.extra_bits + 1),
            frame_tags: site.output.tags.register(),
            read: sample.wire(),
            written: sample.wire(),
            turned: Wire::new(signed(plan.part.bits + 1)),
            engine: WithEnable::new(Engine {
                sequencer: Sequencer::new(timetable, &site.input.digits, &site.output.digits),
                memory: Memory::new(&site.context, &plan.memory),
                take_a: cue(timetable.take_a),
                take_b: cue(timetable.take_b),
                take_real: cue(timetable.take_real),
                take_imaginary: cue(timetable.take_imaginary),
                a: sample.register(),
                multiplying: Maybe::new(
                    plan.bank.as_ref().map(|bank| {
                        Multiplying::new(plan, bank, site.output.format, &site.context)
                    }),
                ),
                distributed: Maybe::when(plan.bank.is_none(), || {
                    Distributed::new(plan, site.output.format, family)
                }),
                re: Butterfly::new(family, plan.part, plan.bank.is_some()),
                im: Butterfly::new(family, plan.part, false),
            }),
        }
    }
}

impl Logic for Hardware {
    #[hdl_gen]
    fn update(&mut self) {
        self.engine.enable.next = self.run.val();
        self.engine.sequencer.ticks.next = self.tick.val();
        self.engine.sequencer.loads.next = self.tick.val() && self.inlet.control.valid.val();
        self.engine.take_a.phase.next = self.engine.sequencer.phase.val();
        self.engine.take_b.phase.next = self.engine.sequencer.phase.val();
        self.engine.take_real.phase.next = self.engine.sequencer.phase.val();
        self.engine.take_imaginary.phase.next = self.engine.sequencer.phase.val();

        self.engine.memory.read_address.next = self.engine.sequencer.address.val();
        self.read.unpacked().next = self.engine.memory.read_data.val();
        if (self.engine.sequencer.is_computing.val() && self.engine.take_a.now.val())
            || (!self.engine.sequencer.is_computing.val() && self.tick.val())
        {
            self.engine.a.whole().next = self.read.val();
            if self.inlet.control.valid.val() {
                self.engine.a.re.next = self.inlet.data[0].re.val() << self.loading_shift.val();
                self.engine.a.im.next = self.inlet.data[0].im.val() << self.loading_shift.val();
            }
        }

        if self.engine.multiplying.present.val() {
            self.engine.multiplying.phase.next = self.engine.sequencer.phase.val();
            self.engine.multiplying.exponent.next = self.engine.sequencer.exponent.val();
            self.engine.multiplying.takes.next = self.engine.take_b.now.val();
            self.engine.multiplying.b.whole().next = self.read.val();
            self.turned.next = self.engine.multiplying.turned.val();
        } else {
            self.engine.distributed.phase.next = self.engine.sequencer.phase.val();
            self.engine.distributed.exponent.next = self.engine.sequencer.exponent.val();
            self.engine.distributed.takes.next = self.engine.take_b.now.val();
            self.engine.distributed.b.whole().next = self.read.val();
            self.turned.next = self.engine.distributed.turned.val();
        }

        self.engine.re.a.next = self.engine.a.re.val();
        self.engine.re.turned.next = self.turned.val();
        self.engine.re.takes.next = self.engine.take_real.now.val();
        self.engine.re.adds.next = self.engine.sequencer.adds.val();
        self.engine.re.computes.next = self.engine.sequencer.is_computing.val();
        self.engine.im.a.next = self.engine.a.im.val();
        self.engine.im.turned.next = self.turned.val();
        self.engine.im.takes.next = self.engine.take_imaginary.now.val();
        self.engine.im.adds.next = self.engine.sequencer.adds.val();
        self.engine.im.computes.next = self.engine.sequencer.is_computing.val();
        self.written.re.next = self.engine.re.halved.val();
        self.written.im.next = self.engine.im.halved.val();
        self.engine.memory.write.next = self.engine.sequencer.write.val();
        self.engine.memory.write_address.next = self.engine.sequencer.address.val();
        self.engine.memory.write_data.next = self.written.packed().word;

        if self.inlet.control.valid.val() {
            self.frame_tags.whole().next = self.inlet.control.tags.val();
        }
        self.outlet.control.valid.next = self.engine.sequencer.is_unloading.val();
        self.outlet.control.last.next = self.engine.sequencer.is_last.val();
        self.outlet.control.position.next = self.engine.sequencer.position.val();
        self.outlet.control.tags.whole().next = self.frame_tags.val();
        self.outlet.data[0].whole().next = self.engine.a.val();
    }
}
