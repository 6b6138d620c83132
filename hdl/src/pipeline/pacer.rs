//! The clock enables of a section.

use pipefft_rtl::*;

use super::buffers::PACER_LATENCY;
use super::plan::{SectionPlan, Step};
use crate::parts::Repeater;
use crate::stream::Rate;
use crate::target::Family;

/// The links that a pacer drives. In a section that has none, they are always high.
pub struct Ticks {
    rates: Vec<Rate>,
    of_rate: Vec<Link<bool>>,
    /// If not, the section runs on just the clocks on which it ticks.
    skips_clocks: bool,
    /// Each step has copies of its own, which keeps their wires short.
    pub of_step: Vec<Link<bool>>,
    pub run_of_step: Vec<Link<bool>>,
    /// The section runs on the next clock.
    pub will_run: Link<bool>,
}

impl Ticks {
    pub fn new(plan: &SectionPlan) -> Self {
        let (rates, steps, is_paced) = (plan.rates(), plan.steps.len(), plan.is_paced());
        let skips_clocks = rates != [Rate::EVERY_CLOCK];
        let link = |name| {
            if is_paced {
                Link::flag().named(name)
            } else {
                Link::high()
            }
        };
        let of_step = many(steps, || link("tick"));
        Self {
            of_rate: many(rates.len(), || link("")),
            run_of_step: match skips_clocks {
                true => many(steps, || link("run")),
                false => of_step.clone(),
            },
            of_step,
            will_run: link(""),
            skips_clocks,
            rates,
        }
    }

    fn number_of(&self, rate: Rate) -> usize {
        let number = self.rates.iter().position(|&known| known == rate);
        number.expect("a rate of the section")
    }

    pub fn of_rate(&self, rate: Rate) -> &Link<bool> {
        &self.of_rate[self.number_of(rate)]
    }
}

bundle! {
    /// A phase on which the steps of some rate move.
    struct Due {
        rate: Const<usize>,
        phase: Const,
    }
}

/// Stops the section [`PACER_LATENCY`] clocks after `room` falls, and lets each step move at its rate.
///
/// With several clocks a beat, the first move comes that many clocks after `has_begun` rises, so the
/// first beat after reset has the same latency whenever it comes.
#[derive(LogicBlock)]
pub struct Pacer {
    label: Label,
    room: LinkIn<bool>,
    has_begun: LinkIn<bool>,
    will_run: LinkOut<bool>,
    rate_tick: Vec<LinkOut<bool>>,
    step_tick: Vec<LinkOut<bool>>,
    step_run: Vec<LinkOut<bool>>,
    dues: Vec<Due>,
    rate_of_step: Vec<Const<usize>>,
    last_phase: Const,
    counting: Wire<bool>,
    phase: Reg,
    is_due: Vec<Wire<bool>>,
    tick: Vec<Reg<bool>>,
    run: Reg<bool>,
    rate_copy: Vec<Repeater>,
    tick_copy: Vec<Repeater>,
    run_copy: Vec<Repeater>,
}

impl Pacer {
    pub fn new(
        family: &Family,
        plan: &SectionPlan,
        ticks: &Ticks,
        room: &Link<bool>,
        has_begun: &Link<bool>,
    ) -> Self {
        let (rates, period) = (ticks.rates.len(), Rate::common_period(&ticks.rates));
        let dues = ticks.rates.iter().enumerate().flat_map(|(number, &rate)| {
            (0..rate.beats_before(period.into())).map(move |beat| Due {
                rate: Const::new(number),
                phase: Const::new(rate.clock_of(beat).into()),
            })
        });
        let until_first = plan
            .input()
            .rate
            .clocks_per_beat()
            .saturating_sub(PACER_LATENCY);
        let first_phase = (period - until_first) % period;
        let runs = if ticks.skips_clocks {
            plan.steps.len()
        } else {
            0
        };
        let of_steps = |links: &[Link<bool>], what: &str| {
            let sender = |(link, step): (&Link<bool>, &Step)| {
                link.sender(0).printed_as(format!("{}_{what}", step.name()))
            };
            links.iter().zip(&plan.steps).map(sender).collect()
        };
        let of_rate =
            |(link, rate): (&Link<bool>, &Rate)| link.sender(0).printed_as(format!("tick_{rate}"));
        let copies = |count| many(count, || Repeater::new(family, unsigned(1)));
        Self {
            label: Label::module("pacer", "Says on which clocks each step moves."),
            room: room.receiver(),
            has_begun: has_begun.receiver(),
            will_run: ticks.will_run.sender(0),
            rate_tick: ticks
                .of_rate
                .iter()
                .zip(&ticks.rates)
                .map(of_rate)
                .collect(),
            step_tick: of_steps(&ticks.of_step, "tick"),
            step_run: of_steps(&ticks.run_of_step[..runs], "run"),
            dues: dues.collect(),
            rate_of_step: consts(plan.steps.iter().map(|step| ticks.number_of(step.rate()))),
            last_phase: Const::new((period - 1).into()),
            counting: Wire::flag(),
            phase: Reg::new(Shape::counting_to(period as usize - 1)).reset_to(first_phase.into()),
            is_due: many(rates, Wire::flag),
            tick: many(rates, || Reg::flag().reset_to(false)),
            run: Reg::flag().reset_to(false),
            rate_copy: copies(rates),
            tick_copy: copies(plan.steps.len()),
            run_copy: copies(runs),
        }
    }
}

impl Logic for Pacer {
    #[hdl_gen]
    fn update(&mut self) {
        self.counting.next = self.room.val() && self.has_begun.val();
        if self.counting.val() {
            self.phase.next = self.phase.val() + 1;
            if self.phase.val() == self.last_phase.val() {
                self.phase.next = 0;
            }
        }
        self.run.next = self.room.val();
        self.will_run.next = self.run.val();

        for i in 0_usize..self.is_due.len() {
            self.is_due[i].next = false;
        }
        for i in 0_usize..self.dues.len() {
            self.is_due[self.dues[i].rate.index()].next = self.is_due[self.dues[i].rate.index()]
                .val()
                || self.phase.val() == self.dues[i].phase.val();
        }
        for i in 0_usize..self.tick.len() {
            self.tick[i].next = self.counting.val() && self.is_due[i].val();
            self.rate_copy[i].d.next = unsigned_cast(self.tick[i].val());
            self.rate_tick[i].next = self.rate_copy[i].q.val().get_bit(0);
        }
        for i in 0_usize..self.step_tick.len() {
            self.tick_copy[i].d.next = unsigned_cast(self.tick[self.rate_of_step[i].index()].val());
            self.step_tick[i].next = self.tick_copy[i].q.val().get_bit(0);
        }
        for i in 0_usize..self.step_run.len() {
            self.run_copy[i].d.next = unsigned_cast(self.run.val());
            self.step_run[i].next = self.run_copy[i].q.val().get_bit(0);
        }
    }
}
