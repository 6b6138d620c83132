//! A finished run, from which the report and its notes are made.

use pipefft_hdl::config::Config;
use pipefft_signals::Info;
use pipefft_sim::measure::Levels;
use pipefft_sim::stimulus::InputTotals;

use super::args::SignalArgs;
use super::checker::Findings;

/// All that is known at the end of a run.
pub struct Run<'a> {
    pub config: &'a Config,
    pub engine: &'static str,
    pub args: &'a SignalArgs,
    pub info: &'a Info,
    pub input: &'a InputTotals,
    pub findings: &'a Findings,
    /// Those of the first channel.
    pub levels: &'a Levels,
}

impl Run<'_> {
    /// In input LSBs.
    pub fn full_scale(&self) -> f64 {
        f64::from(self.config.input_width - 1).exp2()
    }
}
