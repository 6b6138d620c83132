//! Holds each output frame against both models.

use std::collections::VecDeque;

use pipefft_hdl::config::Config;
use pipefft_hdl::planner::Plan;
use pipefft_sim::beat::Packing;
use pipefft_sim::frame::{Frame, Spectrum};
use pipefft_sim::measure::{Accuracy, Levels, Offsets, Referee, Reference};
use pipefft_sim::model::Model;

use crate::failure::{Failure, Result};

/// What the output frames so far have shown.
pub struct Findings {
    pub spectra: u64,
    /// Output values, prefixes included.
    pub outputs: u64,
    pub saturated: u64,
    /// Outputs that differ from the bit-exact model's, and the frame and bin of the first.
    pub mismatches: u64,
    pub first_mismatch: Option<(u64, u32)>,
    pub least_shift: u32,
    pub most_shift: u32,
    pub accuracy: Accuracy,
    pub offsets: Offsets,
    /// For each channel, where there are several.
    pub accuracies: Vec<Accuracy>,
    /// For each channel, from the first output frame on.
    pub levels: Vec<Levels>,
}

#[derive(Default)]
struct Expected {
    spectrum: Spectrum,
    reference: Reference,
}

pub struct Checker<'a> {
    config: &'a Config,
    signal_is_real: bool,
    model: Model,
    referee: Referee,
    packing: Packing,
    /// The frames that have gone in and not yet come out, and buffers to use again.
    awaited: VecDeque<Expected>,
    spare: Option<Expected>,
    pub findings: Findings,
}

impl<'a> Checker<'a> {
    pub fn new(plan: &'a Plan, signal_is_real: bool) -> Self {
        let config = &plan.config;
        Self {
            config,
            signal_is_real,
            model: Model::new(&plan.pipeline),
            referee: Referee::new(config),
            packing: Packing::new(config),
            awaited: VecDeque::new(),
            spare: None,
            findings: Findings {
                spectra: 0,
                outputs: 0,
                saturated: 0,
                mismatches: 0,
                first_mismatch: None,
                least_shift: u32::MAX,
                most_shift: 0,
                accuracy: Accuracy::new(config),
                offsets: Offsets::new(config),
                accuracies: (0..config.channels)
                    .filter(|_| config.channels > 1)
                    .map(|channel| Accuracy::of_channel(config, channel))
                    .collect(),
                levels: Vec::new(),
            },
        }
    }

    /// Runs both models on a frame that goes into the core. Gives the bit-exact model's output.
    pub fn expect(&mut self, frame: &Frame) -> Option<&Spectrum> {
        let mut expected = self.spare.take().unwrap_or_default();
        let Expected {
            spectrum,
            reference,
        } = &mut expected;
        let has_output = self.model.transform(frame, spectrum);
        self.referee.judge(frame, spectrum.shift, reference);
        if !has_output {
            self.spare = Some(expected);
            return None;
        }
        // The ports have one flag for all the lanes of a beat, so the bins are counted first.
        self.findings.saturated += spectrum.bins.iter().filter(|bin| bin.saturated).count() as u64;
        if self.config.lanes > 1 {
            self.packing.share_flags(spectrum);
        }
        self.awaited.push_back(expected);
        self.awaited.back().map(|expected| &expected.spectrum)
    }

    /// Takes the next frame that came out of the core.
    pub fn check(&mut self, output: &Spectrum) -> Result<()> {
        let Some(expected) = self.awaited.pop_front() else {
            return Err(Failure::Check(
                "the core gave more frames than it took".into(),
            ));
        };
        let findings = &mut self.findings;
        findings.compare(output, &expected.spectrum);
        for accuracy in findings
            .accuracies
            .iter_mut()
            .chain([&mut findings.accuracy])
        {
            accuracy.add(output, &expected.reference);
        }
        findings.offsets.add(output, &expected.reference);
        let new_levels = |channel| {
            Levels::new(
                self.config,
                channel,
                self.signal_is_real,
                &expected.reference,
            )
        };
        findings
            .levels
            .extend((findings.levels.len()..self.config.channels).map(new_levels));
        for levels in &mut findings.levels {
            levels.add(output, &expected.reference);
        }
        findings.spectra += 1;
        findings.outputs += output.bins.len() as u64;
        findings.least_shift = findings.least_shift.min(output.shift);
        findings.most_shift = findings.most_shift.max(output.shift);
        self.spare = Some(expected);
        Ok(())
    }

    pub fn finish(self) -> Result<Findings> {
        match self.awaited.len() {
            0 => Ok(self.findings),
            lost => Err(Failure::Check(format!(
                "the last {lost} frames never came out"
            ))),
        }
    }
}

impl Findings {
    fn compare(&mut self, output: &Spectrum, expected: &Spectrum) {
        if output == expected {
            return;
        }
        for at in 0..output.bins.len().max(expected.bins.len()) {
            let (got, wanted) = (output.bins.get(at), expected.bins.get(at));
            if got != wanted || output.shift != expected.shift {
                self.mismatches += 1;
                let bin = wanted.or(got).map_or(0, |bin| bin.index);
                self.first_mismatch.get_or_insert((self.spectra, bin));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex;

    use super::*;

    #[test]
    fn a_wrong_a_missing_and_a_surplus_output_are_each_noticed() {
        let plan = Plan::new(&"size = 4".parse().unwrap());
        let frame = Frame {
            samples: vec![Complex::new(100, 0); 4],
            ..Frame::default()
        };
        let mut checker = Checker::new(&plan, false);
        let mut output = checker.expect(&frame).unwrap().clone();
        checker.check(&output).unwrap();
        assert!(checker.check(&output).is_err());

        checker.expect(&frame);
        output.bins[2].value = output.bins[0].value;
        output.bins.pop();
        checker.check(&output).unwrap();
        let findings = &checker.findings;
        assert_eq!(
            (findings.mismatches, findings.first_mismatch),
            (2, Some((1, 2)))
        );
        assert_eq!(findings.accuracy.max_error, 100.0);

        checker.expect(&frame);
        assert!(checker.finish().is_err());
    }
}
