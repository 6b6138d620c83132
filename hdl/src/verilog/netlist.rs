//! A whole design as modules and nets, each net with the one expression that drives it.

use super::expr::Expr;
use crate::rtl::Shape;

pub type NetId = usize;
pub type ModuleId = usize;

/// The module that [`super::print`] was given.
pub const TOP: ModuleId = 0;

#[derive(Default)]
pub struct Netlist {
    pub nets: Vec<Net>,
    pub modules: Vec<Module>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Driven by an expression of the parent module.
    Input,
    Output,
    Local,
}

pub struct Net {
    pub name: String,
    pub module: ModuleId,
    pub role: Role,
    pub shape: Shape,
    /// `None` for the design's inputs and the outputs of leaf cells.
    pub driver: Option<Expr>,
    pub register: Option<Register>,
    /// The port of the top module that this net is a part of.
    pub bus: Option<String>,
    /// Whether the net is zero if nothing drives it.
    pub is_optional: bool,
    /// Whether the net is a block's output, be that block a module or printed inside one.
    pub leaves_block: bool,
    pub live: bool,
}

#[derive(Clone)]
pub struct Register {
    pub enable: Expr,
    /// The flag that resets the register, and the value that it then takes.
    pub reset: Option<(Expr, i128)>,
    pub power_up: Option<i128>,
}

pub struct Module {
    /// The module's name, less the design's prefix.
    pub name: String,
    pub instance: String,
    pub body: Body,
    pub nets: Vec<NetId>,
    pub children: Vec<ModuleId>,
}

pub enum Body {
    Kernel { purpose: String },
    Cell { parameters: String, text: String },
}

impl Netlist {
    pub fn add_net(&mut self, net: Net) -> NetId {
        self.modules[net.module].nets.push(self.nets.len());
        self.nets.push(net);
        self.nets.len() - 1
    }

    /// The nets of `module` that something reads, with their numbers.
    pub fn live_nets(&self, module: ModuleId) -> impl Iterator<Item = (NetId, &Net)> {
        let nets = self.modules[module]
            .nets
            .iter()
            .map(|&id| (id, &self.nets[id]));
        nets.filter(|(_, net)| net.live)
    }
}

impl Net {
    pub fn wire(name: String, module: ModuleId, role: Role, shape: Shape) -> Self {
        Self {
            name,
            module,
            role,
            shape,
            driver: None,
            register: None,
            bus: None,
            is_optional: false,
            leaves_block: false,
            live: false,
        }
    }

    /// Every expression that this net depends on.
    pub fn sources(&self) -> impl Iterator<Item = &Expr> {
        let register = self.register.iter();
        let resets = register
            .clone()
            .filter_map(|register| register.reset.as_ref());
        let controls = register
            .map(|register| &register.enable)
            .chain(resets.map(|reset| &reset.0));
        self.driver.iter().chain(controls)
    }
}
