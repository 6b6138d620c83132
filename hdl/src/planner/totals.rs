//! What a scheduled pipeline comes to: its cost and its latency.

use pipefft_rtl::ShapeRecord;

use crate::cost::Cost;
use crate::pipeline::{Pipeline, SectionPlan, Step};

/// The steps' own costs, with the registers that control passes through and what stands around them.
pub fn cost(pipeline: &Pipeline) -> Cost {
    let of_step = |step: &Step| {
        // Few steps read `last`, so it is left out.
        let control = step.output.control().bits() - 1;
        step.cost + pipeline.family.registers(step.control_latency * control)
    };
    let around = |section: &SectionPlan| {
        let parts = [
            section.throttle.map(|plan| plan.cost),
            section.intake.map(|plan| plan.cost),
            section.fifo.map(|plan| plan.cost),
        ];
        parts.into_iter().flatten().sum()
    };
    (pipeline
        .steps()
        .map(of_step)
        .chain(pipeline.sections.iter().map(around)))
    .sum()
}

/// Clocks from the transfer of the first beat after reset to that of the first result.
pub fn latency(pipeline: &Pipeline) -> u64 {
    // The first result waits for this beat of the source, which the first tick after it takes.
    let (ports, tick) = (
        pipeline.interface,
        u64::from(pipeline.input().rate.clocks_per_beat()),
    );
    let awaited = |step: &Step| step.kind.plan().source_beats_held(ports.block_beats as u64);
    let sent = pipeline.steps().map(awaited).sum::<u64>() * u64::from(ports.clocks_per_beat);

    // Counted from the first tick, on which the steps of every rate move.
    let mut clock = sent / tick * tick;
    for section in &pipeline.sections {
        for step in &section.steps {
            let (rate, held) = (step.rate(), step.kind.plan().beats_held(&step.input));
            clock =
                rate.clock_of(rate.beats_before(clock) + u64::from(step.control_latency) + held);
        }
        clock += section.fifo.map_or(0, |fifo| fifo.latency());
    }
    clock
        + pipeline.sections[0]
            .intake
            .map_or(0, |intake| intake.latency.into())
}
