//! All that the blocks and the bit-exact model know of a core.

use std::fmt;

use serde::{Serialize, Serializer};

use super::buffers::{FifoPlan, IntakePlan, ThrottlePlan};
use crate::cost::Cost;
use crate::ports::Interface;
use crate::steps::Kind;
use crate::stream::{Rate, Stream};
use crate::target::Family;

#[derive(Clone, Debug, Serialize)]
pub struct Pipeline {
    #[serde(skip)]
    pub family: &'static Family,
    #[serde(skip)]
    pub interface: Interface,
    pub sections: Vec<SectionPlan>,
}

/// Steps that stall together.
#[derive(Clone, Debug, Serialize)]
pub struct SectionPlan {
    pub name: &'static str,
    pub throttle: Option<ThrottlePlan>,
    pub intake: Option<IntakePlan>,
    pub steps: Vec<Step>,
    /// The FIFO behind the last step, which stalls the section as it fills.
    pub fifo: Option<FifoPlan>,
}

/// A few neighbouring steps, such as a butterfly and the rotations behind it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// Counted from one.
    Numbered(u32),
    /// In front of a numbered one.
    Before(u32),
    Named(&'static str),
}

#[derive(Clone, Debug, Serialize)]
pub struct Step {
    pub stage: Stage,
    #[serde(flatten)]
    pub kind: Kind,
    #[serde(skip)]
    pub input: Stream,
    pub output: Stream,
    /// Ticks from the control's coming in to its going out, besides those in which beats are held.
    pub control_latency: u32,
    /// The registers that the schedule adds to the step's own: for control, and for data.
    #[serde(skip)]
    pub padding: (u32, u32),
    pub cost: Cost,
}

impl Pipeline {
    /// Every step, from input to output.
    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.sections.iter().flat_map(|section| &section.steps)
    }

    pub fn input(&self) -> &Stream {
        self.sections[0].input()
    }

    pub fn output(&self) -> &Stream {
        self.sections[self.sections.len() - 1].output()
    }
}

impl SectionPlan {
    pub fn input(&self) -> &Stream {
        &self.steps[0].input
    }

    pub fn output(&self) -> &Stream {
        &self.steps[self.steps.len() - 1].output
    }

    /// Each rate that one of its streams has, that of the input first.
    pub fn rates(&self) -> Vec<Rate> {
        let mut rates = vec![self.input().rate];
        for step in &self.steps {
            if !rates.contains(&step.output.rate) {
                rates.push(step.output.rate);
            }
        }
        rates
    }

    /// Whether the steps have a clock enable, to stall or to skip clocks.
    pub fn is_paced(&self) -> bool {
        self.fifo.is_some() || self.rates() != [Rate::EVERY_CLOCK]
    }
}

impl Step {
    /// A step that the schedule has yet to time.
    pub fn new(stage: Stage, kind: Kind, (input, output): (Stream, Stream), cost: Cost) -> Self {
        Self {
            stage,
            kind,
            input,
            output,
            control_latency: 0,
            padding: (0, 0),
            cost,
        }
    }

    /// Its place and its job, such as `stage3_butterfly`. No other step of a core has the same.
    pub fn name(&self) -> String {
        format!("{}_{}", self.stage, self.kind.plan().job())
    }

    /// The rate of its ticks.
    pub fn rate(&self) -> Rate {
        self.input.rate.faster(self.output.rate)
    }

    pub fn can_refuse(&self) -> bool {
        self.kind.plan().can_refuse(&self.input)
    }
}

impl fmt::Display for Stage {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Numbered(number) => write!(formatter, "stage{number}"),
            Self::Before(number) => write!(formatter, "before_stage{number}"),
            Self::Named(name) => formatter.write_str(name),
        }
    }
}

impl Serialize for Stage {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
