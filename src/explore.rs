//! Searches the keys that trade area for accuracy and rate, and keeps the cores worth choosing.

use pipefft_hdl::config::Settings;
use pipefft_hdl::plan::Plan;

use crate::failure::{Failure, Result};
use crate::flow::device::{Device, Resources};
use crate::flow::fit;

const DB_PER_BIT: f64 = 6.02;
/// A gain smaller than these is within the planner's error, and earns no row.
const LOGIC_TOLERANCE: f64 = 1.03;
const SQNR_TOLERANCE_DB: f64 = 0.5;

/// What the user needs. What is left open becomes an axis of the table.
pub struct Goal {
    pub device: &'static Device,
    pub clock_hz: f64,
    pub sqnr_db: Option<f64>,
    pub sample_rate: Option<f64>,
}

/// A core that the search has planned.
#[derive(Clone)]
pub struct Candidate {
    pub plan: Plan,
    pub resources: Resources,
    pub sample_rate: f64,
    /// The user's keys and the search's.
    pub settings: Settings,
}

impl Goal {
    /// The cores that meet the goal and that no other beats, those with fewest multipliers first.
    pub fn search(&self, settings: &Settings) -> Result<Vec<Candidate>> {
        let start = self.candidate(settings.clone())?;
        let is_fast_enough = |core: &Candidate| {
            self.sample_rate
                .is_none_or(|wanted| core.sample_rate >= wanted)
        };

        let wide = self.enough_lanes(start);
        let rough = self.with(&wide, "guard_bits", 0);
        let mut cores: Vec<_> = [wide]
            .into_iter()
            .chain(rough)
            .map(|core| self.sized(core))
            .collect();
        let best_sqnr = cores[0].plan.predicted_sqnr_db;
        let best_rate = cores[0].sample_rate;
        cores.retain(|core| {
            self.sqnr_db
                .is_none_or(|db| core.plan.predicted_sqnr_db >= db)
        });
        if cores.is_empty() {
            return Err(Failure::Check(format!(
                "the SQNR reaches only {best_sqnr:.1} dB; widen `input_width`, and leave \
                 `output_width`, `shift`, `twiddle_width` and `guard_bits` out"
            )));
        }
        cores = cores
            .iter()
            .flat_map(|core| self.paced(core))
            .filter(is_fast_enough)
            .collect();
        if cores.is_empty() {
            return Err(Failure::Check(format!(
                "the rate reaches only {:.1} MS/s; raise --freq, or leave out `clocks_per_sample`, \
                 `lanes` and the keys that exclude more lanes",
                best_rate / 1e6
            )));
        }
        cores = cores
            .iter()
            .flat_map(|core| self.with_fewer_multipliers(core))
            .collect();

        let overflows = |core: &&Candidate| fit::overflows(self.device, core.resources);
        let smallest = cores
            .iter()
            .min_by_key(|core| (core.resources.ram, core.resources.lut));
        if let Some(core) = smallest.filter(|_| cores.iter().all(|core| overflows(&core))) {
            let cause = fit::explain(self.device, &core.settings, &core.plan, core.resources);
            return Err(Failure::Check(format!("even at its smallest, {cause}")));
        }
        Ok(self.unbeaten(
            cores
                .iter()
                .filter(|core| !overflows(core))
                .cloned()
                .collect(),
        ))
    }

    fn candidate(&self, settings: Settings) -> Result<Candidate> {
        let plan = fit::plan_for(self.device, &mut settings.clone())?;
        let config = &plan.config;
        Ok(Candidate {
            resources: fit::estimate(self.device, &plan),
            sample_rate: self.clock_hz * config.lanes as f64 / f64::from(config.clocks_per_sample),
            plan,
            settings,
        })
    }

    /// `core` with one more key, unless that key is already set or cannot have this value.
    fn with(&self, core: &Candidate, key: &str, value: u64) -> Option<Candidate> {
        let mut settings = core.settings.clone();
        if settings.is_given(key) {
            return None;
        }
        settings.set(key, value).ok()?;
        self.candidate(settings).ok()
    }

    fn enough_lanes(&self, core: Candidate) -> Candidate {
        let shortfall = self
            .sample_rate
            .map_or(1.0, |wanted| wanted / core.sample_rate);
        let lanes = (shortfall.ceil().min(16.0) as u64).next_power_of_two();
        (lanes > 1)
            .then(|| self.with(&core, "lanes", lanes))
            .flatten()
            .unwrap_or(core)
    }

    /// The narrowest output that has the wanted SQNR, or else the widest that helps.
    fn sized(&self, core: Candidate) -> Candidate {
        let config = &core.plan.config;
        let Some(wanted) = self.sqnr_db.filter(|_| !core.settings.is_given("shift")) else {
            return core;
        };
        let unscaled = u64::from(config.input_width + config.size_bits());
        let missing_bits = (wanted - core.plan.predicted_sqnr_db) / DB_PER_BIT;
        let first = ((f64::from(config.output_width) + missing_bits) as u64).clamp(4, unscaled);
        let mut widest = None;
        for sized in (first..=unscaled).filter_map(|width| self.with(&core, "output_width", width))
        {
            if sized.plan.predicted_sqnr_db >= wanted {
                return sized;
            }
            widest = Some(sized);
        }
        widest.unwrap_or(core)
    }

    /// `core`, and the same with clocks to spare. Beyond 16 they only add latency.
    fn paced(&self, core: &Candidate) -> Vec<Candidate> {
        let mut paces = match self.sample_rate {
            Some(wanted) => [4, 16]
                .map(|most| most.min((core.sample_rate / wanted) as u64))
                .to_vec(),
            None => vec![2, 4],
        };
        paces.dedup();
        // Spare clocks save little memory, and a core with far too much is the slowest to plan.
        let may_fit = core.resources.ram <= self.device.capacity.ram * 3 / 2;
        paces.retain(|&clocks| may_fit && clocks > 1);
        let slower = paces
            .into_iter()
            .filter_map(|clocks| self.with(core, "clocks_per_sample", clocks));
        [core.clone()].into_iter().chain(slower).collect()
    }

    fn with_fewer_multipliers(&self, core: &Candidate) -> Vec<Candidate> {
        let mut budgets = vec![core.resources.dsp / 2, 0];
        budgets.dedup();
        // Fewer multipliers take more logic, so they cannot help a core that is too large.
        let fits = !fit::overflows(self.device, core.resources);
        budgets.retain(|&budget| fits && budget < core.resources.dsp);
        let leaner = budgets
            .into_iter()
            .filter_map(|budget| self.with(core, "max_dsp", budget));
        [core.clone()].into_iter().chain(leaner).collect()
    }

    fn unbeaten(&self, cores: Vec<Candidate>) -> Vec<Candidate> {
        let mut kept: Vec<Candidate> = Vec::new();
        // Of two that are as good as each other, the earlier stays: it is the faster and simpler.
        for core in cores {
            if !kept.iter().any(|other| self.is_as_good(other, &core)) {
                kept.retain(|other| !self.is_as_good(&core, other));
                kept.push(core);
            }
        }
        kept.sort_by_key(|core| (core.resources.dsp, core.resources.lut));
        kept
    }

    /// More SQNR or rate than was asked for counts for nothing.
    fn is_as_good(&self, core: &Candidate, other: &Candidate) -> bool {
        let (ours, theirs) = (core.resources, other.resources);
        let sqnr_lost = other.plan.predicted_sqnr_db - core.plan.predicted_sqnr_db;
        ours.dsp <= theirs.dsp
            && ours.ram <= theirs.ram
            && ours.lut as f64 <= theirs.lut as f64 * LOGIC_TOLERANCE
            && (self.sqnr_db.is_some() || sqnr_lost < SQNR_TOLERANCE_DB)
            && (self.sample_rate.is_some() || core.sample_rate >= other.sample_rate)
    }
}
