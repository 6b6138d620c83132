//! How our signals show themselves to rust-hdl's probes.

use rust_hdl::core::type_descriptor::{TypeDescriptor, TypeKind};
use rust_hdl::prelude::{Atom, AtomKind, PinConstraint, Probe, VCDValue, VerilogLiteral};
use serde::{Deserialize, Serialize};

use super::Shape;

/// What the printer must know of a signal beyond rust-hdl's `Atom`. It travels as the type's name.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Declaration {
    pub is_flag: bool,
    pub is_optional: bool,
    /// Registers between an assignment and the value; none for a wire.
    pub depth: u32,
    pub reset: Option<i128>,
    pub power_up: Option<i128>,
}

impl Declaration {
    pub fn of(atom: &dyn Atom) -> (Self, Shape, i128) {
        let descriptor = atom.descriptor();
        let declaration = serde_json::from_str(&descriptor.name).expect("a signal from `rtl`");
        let shape = Shape {
            bits: atom.bits() as u32,
            signed: matches!(descriptor.kind, TypeKind::Signed(_)),
        };
        (declaration, shape, Self::literal(&atom.verilog()))
    }

    /// The value of a literal, which rust-hdl gives only as text.
    pub fn literal(literal: &VerilogLiteral) -> i128 {
        let text = format!("{literal:x}");
        let (_, digits) = text.split_once('h').expect("a sized literal");
        u128::from_str_radix(digits, 16).expect("a literal with no sign") as i128
    }
}

/// A signal's state at the moment that a probe visits it.
pub(super) struct Snapshot {
    pub kind: AtomKind,
    pub shape: Shape,
    pub declaration: Declaration,
    pub value: i128,
    pub id: usize,
}

impl Snapshot {
    pub fn show(mut self, name: &str, probe: &mut dyn Probe) {
        if self.shape.bits == 0 {
            self.kind = AtomKind::Constant;
            self.shape = super::unsigned(1);
        }
        probe.visit_atom(name, &self);
    }
}

impl Atom for Snapshot {
    fn bits(&self) -> usize {
        self.shape.bits as usize
    }

    fn connected(&self) -> bool {
        true
    }

    fn changed(&self) -> bool {
        false
    }

    fn kind(&self) -> AtomKind {
        self.kind
    }

    fn descriptor(&self) -> TypeDescriptor {
        let kind = if self.shape.signed {
            TypeKind::Signed
        } else {
            TypeKind::Bits
        };
        TypeDescriptor {
            name: serde_json::to_string(&self.declaration).expect("plain data"),
            kind: kind(self.bits()),
        }
    }

    fn vcd(&self) -> VCDValue {
        let bits = (0..self.shape.bits).rev();
        VCDValue::Vector(
            bits.map(|bit| vcd::Value::from(self.value >> bit & 1 == 1))
                .collect(),
        )
    }

    fn id(&self) -> usize {
        self.id
    }

    fn verilog(&self) -> VerilogLiteral {
        (self.value as u128).into()
    }

    fn constraints(&self) -> Vec<PinConstraint> {
        Vec::new()
    }
}
