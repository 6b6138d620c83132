//! The block for a step of any kind.

use std::ops::{Deref, DerefMut};

use rust_hdl::prelude::Probe;

use super::accumulate::Accumulate;
use super::block_floating::{Peak, Scale};
use super::butterfly::Butterfly;
use super::decode::Decode;
use super::eighth_turn::EighthTurn;
use super::frame::Frame;
use super::index::Index;
use super::io::Io;
use super::lanes::{LaneButterfly, Shuffle};
use super::mirror::Mirror;
use super::power::Power;
use super::quarter_turn::QuarterTurn;
use super::real::{Merge, Pack};
use super::reorder::Reorder;
use super::rotator::Rotator;
use super::rounding::{Round, Saturate};
use super::size_gate::SizeGate;
use super::window::Window;
use super::wiring::{Lead, Swap};
use crate::config::Config;
use crate::plan::{Kind, Step};
use crate::rtl::*;

macro_rules! stages {
    ($($name:ident),*) => {
        /// One step's block, which dereferences to its [`Io`].
        pub struct Stage(Inner);

        enum Inner {
            $($name(Box<$name>)),*
        }

        $(impl From<$name> for Inner {
            fn from(block: $name) -> Self {
                Self::$name(block.into())
            }
        })*

        impl Deref for Stage {
            type Target = Io;

            #[inline(always)]
            fn deref(&self) -> &Io {
                match &self.0 { $(Inner::$name(block) => &block.io),* }
            }
        }

        impl DerefMut for Stage {
            #[inline(always)]
            fn deref_mut(&mut self) -> &mut Io {
                match &mut self.0 { $(Inner::$name(block) => &mut block.io),* }
            }
        }

        impl Block for Stage {
            fn connect_all(&mut self) {}

            fn update_all(&mut self) {
                match &mut self.0 { $(Inner::$name(block) => block.update_all()),* }
            }

            fn has_changed(&self) -> bool {
                match &self.0 { $(Inner::$name(block) => block.has_changed()),* }
            }

            fn accept(&self, name: &str, probe: &mut dyn Probe) {
                match &self.0 { $(Inner::$name(block) => block.accept(name, probe)),* }
            }
        }
    };
}

stages!(
    Accumulate,
    Butterfly,
    Decode,
    EighthTurn,
    Frame,
    Index,
    LaneButterfly,
    Lead,
    Merge,
    Mirror,
    Pack,
    Peak,
    Power,
    QuarterTurn,
    Reorder,
    Rotator,
    Round,
    Saturate,
    Scale,
    Shuffle,
    SizeGate,
    Swap,
    Window
);

impl Logic for Stage {
    fn update(&mut self) {}
}

impl Stage {
    pub fn new(config: &Config, step: &Step) -> Self {
        Self(match &step.kind {
            Kind::Decode => Decode::new(config, step).into(),
            Kind::Frame => Frame::new(config, step).into(),
            Kind::SizeGate => SizeGate::new(config, step).into(),
            Kind::Lead => Lead::new(config, step).into(),
            Kind::Swap { by_tag } => Swap::new(config, step, *by_tag).into(),
            Kind::Window(plan) => Window::new(config, step, plan).into(),
            Kind::Pack => Pack::new(config, step).into(),
            Kind::QuarterTurn { mask } => QuarterTurn::new(config, step, *mask).into(),
            Kind::Butterfly { bit, delay, bypass } => {
                Butterfly::new(config, step, *bit, delay, *bypass).into()
            }
            Kind::LaneButterfly { bit } => LaneButterfly::new(config, step, *bit).into(),
            Kind::Round { drop, rounding } => Round::new(config, step, *drop, *rounding).into(),
            Kind::Rotate(plan) => Rotator::new(config, step, plan).into(),
            Kind::EighthTurn(plan) => EighthTurn::new(config, step, plan).into(),
            Kind::Mirror { half } => Mirror::new(config, step, half).into(),
            Kind::Merge => Merge::new(config, step).into(),
            Kind::Saturate => Saturate::new(config, step).into(),
            Kind::Peak { fraction_bits } => Peak::new(config, step, *fraction_bits).into(),
            Kind::Scale => Scale::new(config, step).into(),
            Kind::Shuffle(plan) => Shuffle::new(config, step, plan).into(),
            Kind::Reorder(plan) => Reorder::new(config, step, plan).into(),
            Kind::Power(bank) => Power::new(config, step, bank).into(),
            Kind::Accumulate { totals } => Accumulate::new(config, step, totals).into(),
            Kind::Index => Index::new(config, step).into(),
        })
    }
}
