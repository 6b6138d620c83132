//! A chain of steps that stall together, with what feeds, paces and stalls them.

use pipefft_rtl::*;

use super::fifo::Fifo;
use super::handover::Handover;
use super::intake::Intake;
use super::pacer::{Pacer, Ticks};
use super::plan::{SectionPlan, Step};
use super::strobe::Strobe;
use super::throttle::Throttle;
use crate::parts::Context;
use crate::parts::multiplier::DspControl;
use crate::steps::{CoreLinks, Site};
use crate::stream::{Stream, StreamLink};
use crate::target::Family;

/// Where a stream enters or leaves a section.
#[derive(Clone)]
pub struct Boundary {
    pub stream: StreamLink,
    /// The beat is taken on this clock.
    pub ready: Link<bool>,
}

impl Boundary {
    pub fn new(stream: &Stream) -> Self {
        let (stream, ready) = (stream.link(), Link::flag().named("outlet_ready"));
        Self { stream, ready }
    }
}

/// A step's block, which moves on the step's ticks.
#[derive(LogicBlock)]
struct Ticked {
    tick: LinkIn<bool>,
    block: WithEnable<AnyBlock>,
}

impl Logic for Ticked {
    #[hdl_gen]
    fn update(&mut self) {
        self.block.enable.next = self.tick.val();
    }
}

#[derive(LogicBlock)]
pub struct Section {
    label: Label,
    input_tick: LinkIn<bool>,
    refusing: LinkIn<bool>,
    /// An intake says for itself when it is ready.
    inlet_ready: Maybe<LinkOut<bool>>,
    output_tick: LinkIn<bool>,
    valid: LinkIn<bool>,
    last: LinkIn<bool>,
    frame_left: LinkOut<bool>,
    pacer: Maybe<Pacer>,
    multiplier_enables: DspControl,
    throttle: Maybe<Throttle>,
    intake: Maybe<Intake>,
    steps: Vec<Ticked>,
    fifo: Maybe<Fifo>,
    handover: Maybe<Handover>,
    strobe: Maybe<Strobe>,
}

impl Section {
    /// No section moves before `has_begun`. The last one of a core is given `frame_left` to drive.
    pub fn new(
        family: &'static Family,
        plan: &SectionPlan,
        (entry, exit): (&Boundary, &Boundary),
        core: &CoreLinks,
        has_begun: &Link<bool>,
        frame_left: Option<&Link<bool>>,
    ) -> Self {
        let ticks = Ticks::new(plan);
        let (multiplier_enables, dsp_control) =
            DspControl::new(family, plan.fifo.map(|_| &ticks.will_run));
        let room = plan.fifo.map_or_else(Link::high, |_| Link::flag());
        let outer_entry = entry;
        let entry = &plan
            .throttle
            .map_or(entry.clone(), |_| Boundary::new(plan.input()));
        let throttle = |plan| Throttle::new(&plan, (outer_entry, entry), &ticks.run_of_step[0]);
        let refusing = Link::flag_if(plan.steps[0].can_refuse());

        // A stream in front of each step, and one behind the last.
        let inputs = plan.steps.iter().map(|step| &step.input);
        let mut streams: Vec<StreamLink> =
            inputs.chain([plan.output()]).map(Stream::link).collect();
        if plan.intake.is_none() {
            streams[0] = entry.stream.clone();
        }
        if !plan.is_paced() {
            streams[plan.steps.len()] = exit.stream.clone();
        }
        let step = |(at, step): (usize, &Step)| {
            let site = Site {
                name: step.name(),
                input: &step.input,
                output: &step.output,
                control_padding: step.padding.0,
                data_padding: step.padding.1,
                incoming: &streams[at],
                outgoing: &streams[at + 1],
                context: Context {
                    family,
                    tick: ticks.of_step[at].clone(),
                    run: ticks.run_of_step[at].clone(),
                    dsp_control: dsp_control.clone(),
                },
                input_tick: ticks.of_rate(step.input.rate),
                output_tick: ticks.of_rate(step.output.rate),
                refusing: &refusing,
                core,
            };
            Ticked {
                tick: ticks.of_step[at].receiver(),
                block: WithEnable::new(step.kind.plan().block(&site)),
            }
        };
        let (input_tick, output_tick) = (
            ticks.of_rate(plan.input().rate),
            &ticks.of_step[plan.steps.len() - 1],
        );
        let leaving = &streams[plan.steps.len()];
        let intake = |_| {
            Intake::new(
                plan.input(),
                (&entry.stream, &streams[0]),
                input_tick,
                &entry.ready,
                has_begun,
            )
        };
        let fifo = |fifo| {
            Fifo::new(
                family,
                &fifo,
                plan.output(),
                (leaving, &exit.stream),
                output_tick,
                &exit.ready,
                &room,
            )
        };
        let handover = || {
            Handover::new(
                plan.output(),
                (leaving, &exit.stream),
                output_tick,
                &exit.ready,
                &room,
            )
        };
        let strobe = || Strobe::new((leaving, &exit.stream), output_tick);
        let purpose = "A chain of steps that stall together.\n\
                       Control runs ahead of the data, so that each step reads its memories and tables in time.";
        Self {
            label: Label::module(plan.name, purpose),
            input_tick: input_tick.receiver(),
            refusing: refusing.receiver(),
            inlet_ready: Maybe::when(plan.intake.is_none(), || entry.ready.sender(0)),
            output_tick: output_tick.receiver(),
            valid: leaving.control.valid.receiver(),
            last: leaving.control.last.receiver(),
            frame_left: frame_left
                .unwrap_or(&Link::flag_if(false))
                .sender(1)
                .reset_to(false),
            pacer: Maybe::when(plan.is_paced(), || {
                Pacer::new(family, plan, &ticks, &room, has_begun)
            }),
            multiplier_enables,
            throttle: Maybe::new(plan.throttle.map(throttle)),
            intake: Maybe::new(plan.intake.map(intake)),
            steps: plan.steps.iter().enumerate().map(step).collect(),
            fifo: Maybe::new(plan.fifo.and_then(|plan| plan.memory).map(fifo)),
            handover: Maybe::when(
                plan.fifo.is_some_and(|plan| plan.memory.is_none()),
                handover,
            ),
            strobe: Maybe::when(plan.is_paced() && plan.fifo.is_none(), strobe),
        }
    }
}

impl Logic for Section {
    #[hdl_gen]
    fn update(&mut self) {
        if self.inlet_ready.present.val() {
            self.inlet_ready.next = self.input_tick.val() && !self.refusing.val();
        }
        self.frame_left.next = self.output_tick.val() && self.valid.val() && self.last.val();
    }
}
