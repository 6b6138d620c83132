//! Searches for the input on which a core errs most.
//!
//! The coefficients' errors are linear in the input, so the worst input for them can be worked
//! out: each sample in the corner that adds most. A climb over the samples' low bits then lines up
//! the errors of rounding as well.

use num_complex::Complex;
use pipefft_hdl::config::Config;
use pipefft_hdl::pipeline::Step;
use pipefft_hdl::planner::Plan;
use pipefft_hdl::steps::{ApplyShift, Kind};
use pipefft_sim::frame::{Frame, Spectrum};
use pipefft_sim::golden::{ExactSpectrum, Golden};
use pipefft_sim::model::Model;
use rand::Rng;

use super::cores::Case;
use super::frames::{frame_of, full_scale};
use super::judge::{complex, unscramble};

/// Both models of one core.
struct Gauge {
    config: Config,
    model: Model,
    golden: Golden,
    given: Spectrum,
    exact: ExactSpectrum,
}

impl Gauge {
    fn new(plan: &Plan) -> Self {
        Self {
            config: plan.config.clone(),
            model: Model::new(&plan.pipeline),
            golden: Golden::new(&plan.config),
            given: Spectrum::default(),
            exact: ExactSpectrum::default(),
        }
    }

    /// The error of each bin.
    fn errors(&mut self, frame: &Frame) -> impl Iterator<Item = Complex<f64>> {
        self.model.transform(frame, &mut self.given);
        unscramble(&self.config, &mut self.given);
        self.golden
            .transform(frame, Some(self.given.shift), &mut self.exact);
        let pairs = self.given.bins.iter().zip(&self.exact.bins);
        pairs.map(|(given, exact)| complex(given) - exact.value)
    }
}

/// For an impulse at each sample, the error of each bin. The impulses are far beyond full scale,
/// which the model's integers allow, so that rounding does not show.
fn coefficient_errors(case: &Case, length: usize) -> Vec<Vec<Complex<f64>>> {
    let mut plan = unbounded(&case.plan);
    for step in steps_mut(&mut plan) {
        if let Kind::Rotator(rotator) = &mut step.kind {
            rotator.widths.input.bits = 63;
        }
    }
    let widths = case.plan.steps().map(|step| step.output.format.part.bits);
    let widest = widths.max().unwrap();
    let level = full_scale(&plan.config) << (62 - widest).min(20);
    let mut gauge = Gauge::new(&plan);
    let impulse = |at| frame_of(length, |n| (if n == at { level } else { 0 }, 0));
    (0..length)
        .map(|at| gauge.errors(&impulse(at)).collect())
        .collect()
}

/// A frame of `length` samples that is as bad as `tries` attempts can make it. The core must give
/// complex values.
pub fn worst_frame(case: &Case, length: usize, tries: usize, rng: &mut impl Rng) -> Frame {
    let config = &case.plan.config;
    let (errors, top) = (coefficient_errors(case, length), full_scale(config) - 1);
    // What a unit of a sample's real and of its imaginary part adds to the real part of an error.
    let pull = |error: Complex<f64>| (error.re, if config.real_input { 0.0 } else { -error.im });
    let weight = |&bin: &usize| -> f64 {
        let pulls = errors.iter().map(|of_sample| pull(of_sample[bin]));
        pulls.map(|(re, im)| re.abs() + im.abs()).sum()
    };
    let bins = 0..errors[0].len();
    let bin = bins.max_by(|a, b| weight(a).total_cmp(&weight(b))).unwrap();
    let mut frame = frame_of(length, |n| {
        let (re, im) = pull(errors[n][bin]);
        (top * re.signum() as i64, top * im.signum() as i64)
    });

    // With the output's rounding undone the climb sees each small gain; then that rounding joins in.
    for (plan, tries) in [(&unrounded(&case.plan), tries), (&case.plan, tries / 8)] {
        let mut gauge = Gauge::new(plan);
        let mut error_of = |frame: &Frame| gauge.errors(frame).nth(bin).unwrap().re;
        let mut worst = error_of(&frame);
        for _ in 0..tries {
            let at = rng.random_range(0..length);
            let before = frame.samples[at];
            let mut nudge = |part: i64| part.signum() * (top - rng.random_range(0..=top / 64 + 3));
            frame.samples[at] = Complex::new(nudge(before.re), nudge(before.im));
            match error_of(&frame) {
                error if error >= worst => worst = error,
                _ => frame.samples[at] = before,
            }
        }
    }
    frame
}

fn steps_mut(plan: &mut Plan) -> impl Iterator<Item = &mut Step> {
    let sections = plan.pipeline.sections.iter_mut();
    sections.flat_map(|section| &mut section.steps)
}

/// The bits that the output's rounding drops, if it has one.
fn output_drop(plan: &mut Plan) -> Option<&mut u32> {
    let step = steps_mut(plan).find(|step| step.name() == "output_round")?;
    let Kind::Round(round) = &mut step.kind else {
        unreachable!("only a rounding has this name")
    };
    Some(&mut round.drop)
}

/// A plan whose models neither clamp a frame nor shift it to fit the output.
fn unbounded(plan: &Plan) -> Plan {
    let mut plan = plan.clone();
    plan.config.output_width = 63;
    if plan.config.block_floating_point {
        *output_drop(&mut plan).unwrap() -= ApplyShift::EXTRA_BITS;
    }
    for section in &mut plan.pipeline.sections {
        section.steps.retain(|step| {
            !matches!(
                step.kind,
                Kind::Saturate(_) | Kind::FindShift(_) | Kind::ApplyShift(_)
            )
        });
    }
    plan
}

/// An unbounded plan whose model keeps the bits that the output drops, as far as its shift allows.
fn unrounded(plan: &Plan) -> Plan {
    let mut plan = unbounded(plan);
    let dropped = output_drop(&mut plan).map_or(0, |drop| *drop);
    let mut kept = 0;
    for step in steps_mut(&mut plan) {
        if let Kind::BinIndex(last) = &mut step.kind {
            kept = dropped.min(last.shift);
            last.shift -= kept;
        }
    }
    if let Some(drop) = output_drop(&mut plan) {
        *drop -= kept;
    }
    plan
}
