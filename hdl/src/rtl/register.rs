//! Signals with state.

use rust_hdl::core::signal::get_signal_id;
use rust_hdl::prelude::{Block, Logic, Probe};

use super::atom::{Declaration, Snapshot};
use super::clocking::Moment;
use super::shape::{Cut, Shape, Value, unsigned};
use super::signal::{LOCAL, OUTPUT, atom_kind};

/// A register inside a block.
pub type Reg<T = i128> = Register<T, LOCAL>;
/// A register that is also an output port.
pub type OutReg<T = i128> = Register<T, OUTPUT>;

/// Shows, after each enabled clock edge, what was assigned to it before the edge.
#[derive(Clone, Debug)]
pub struct Register<T, const ROLE: u8> {
    pub next: T,
    now: T,
    cut: &'static Cut,
    id: u32,
    /// Small values only, to keep the simulation's state in the cache.
    reset: Option<i32>,
    power_up: Option<i32>,
}

/// A value that a register can be given at reset or power-up.
pub trait Initial: Value {
    fn from_small(value: i32) -> Self;

    fn small(self) -> i32 {
        self.widen()
            .try_into()
            .expect("an initial value of at most 32 bits")
    }
}

impl Initial for bool {
    fn from_small(value: i32) -> Self {
        value != 0
    }
}

impl Initial for i128 {
    fn from_small(value: i32) -> Self {
        value.into()
    }
}

impl<T: Initial, const ROLE: u8> Register<T, ROLE> {
    fn with_shape(shape: Shape) -> Self {
        Self {
            next: T::default(),
            now: T::default(),
            cut: shape.cut(),
            id: get_signal_id() as u32,
            reset: None,
            power_up: None,
        }
    }

    /// Takes `value` at every clock edge in reset, enabled or not.
    pub fn reset_to(self, value: T) -> Self {
        Self {
            reset: Some(value.small()),
            ..self
        }
    }

    /// Holds `value` when the FPGA has been configured.
    pub fn powers_up_as(self, value: T) -> Self {
        Self {
            power_up: Some(value.small()),
            now: value,
            next: value,
            ..self
        }
    }

    #[inline(always)]
    pub fn val(&self) -> T {
        self.now
    }

    #[inline(always)]
    fn value_in_reset(&self, moment: Moment) -> Option<T> {
        self.reset
            .filter(|_| moment.in_reset())
            .map(|value| T::from_small(value).cut(self.cut))
    }

    fn snapshot(&self, depth: usize, value: T) -> Snapshot {
        Snapshot {
            kind: atom_kind(ROLE),
            shape: self.cut.shape,
            declaration: Declaration {
                is_flag: T::IS_FLAG,
                is_optional: false,
                depth: depth as u32,
                reset: self.reset.map(i128::from),
                power_up: self.power_up.map(i128::from),
            },
            value: value.widen(),
            id: self.id as usize,
        }
    }
}

impl<const ROLE: u8> Register<i128, ROLE> {
    pub fn new(shape: Shape) -> Self {
        Self::with_shape(shape)
    }
}

impl<const ROLE: u8> Register<bool, ROLE> {
    pub fn flag() -> Self {
        Self::flag_if(true)
    }

    /// A flag that exists only if `present`. Otherwise it is always false.
    pub fn flag_if(present: bool) -> Self {
        Self::with_shape(unsigned(present.into()))
    }
}

impl<T: Initial, const ROLE: u8> Logic for Register<T, ROLE> {
    fn update(&mut self) {}
}

impl<T: Initial, const ROLE: u8> Block for Register<T, ROLE> {
    fn connect_all(&mut self) {}

    #[inline(always)]
    fn update_all(&mut self) {
        let moment = Moment::now();
        if let Some(value) = self.value_in_reset(moment) {
            self.now = value;
        } else if moment.loads() {
            self.now = self.next.cut(self.cut);
        }
        // An assignment made before the logic had settled must not linger.
        self.next = self.now;
    }

    #[inline(always)]
    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.snapshot(1, self.now).show(name, probe);
    }
}

/// A row of registers whose length the plan chooses. With none it is a wire, so a kernel treats it
/// as one: assigned on every path, and before it is read.
#[derive(Clone, Debug)]
pub struct Delay<T = i128> {
    pub next: T,
    last: Reg<T>,
    /// The values on their way to `last`, as a ring.
    ring: Box<[T]>,
    oldest: u32,
    is_wire: bool,
}

impl<T: Initial> Delay<T> {
    fn with_shape(shape: Shape, depth: u32) -> Self {
        Self {
            next: T::default(),
            last: Reg::with_shape(shape),
            ring: vec![T::default(); depth.saturating_sub(1) as usize].into(),
            oldest: 0,
            is_wire: depth == 0,
        }
    }

    /// Every register of the row takes `value` in reset.
    pub fn reset_to(self, value: T) -> Self {
        Self {
            last: self.last.reset_to(value),
            ..self
        }
    }

    #[inline(always)]
    pub fn val(&self) -> T {
        if self.is_wire {
            self.next.cut(self.last.cut)
        } else {
            self.last.now
        }
    }
}

impl Delay<i128> {
    pub fn new(shape: Shape, depth: u32) -> Self {
        Self::with_shape(shape, depth)
    }
}

impl Delay<bool> {
    pub fn flag(depth: u32) -> Self {
        Self::flag_if(true, depth)
    }

    /// A flag that exists only if `present`. Otherwise it is always false.
    pub fn flag_if(present: bool, depth: u32) -> Self {
        Self::with_shape(unsigned(present.into()), depth)
    }
}

impl<T: Initial> Logic for Delay<T> {
    fn update(&mut self) {}
}

impl<T: Initial> Block for Delay<T> {
    fn connect_all(&mut self) {}

    #[inline(always)]
    fn update_all(&mut self) {
        let moment = Moment::now();
        if let Some(value) = self.last.value_in_reset(moment) {
            self.ring.fill(value);
            self.last.now = value;
        } else if moment.loads() {
            self.last.now = self.next.cut(self.last.cut);
            if let Some(slot) = self.ring.get_mut(self.oldest as usize) {
                std::mem::swap(slot, &mut self.last.now);
                let following = self.oldest + 1;
                self.oldest = if following as usize == self.ring.len() {
                    0
                } else {
                    following
                };
            }
        }
    }

    #[inline(always)]
    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        let depth = if self.is_wire { 0 } else { self.ring.len() + 1 };
        self.last.snapshot(depth, self.val()).show(name, probe);
    }
}
