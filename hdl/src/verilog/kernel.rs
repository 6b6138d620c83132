//! Turns the syntax tree of an `#[hdl_gen]` kernel into one expression for each net it drives.
//!
//! A kernel that breaks a rule of [`crate::rtl`] is a fault of ours, so it panics.

use std::collections::{HashMap, HashSet};

use rust_hdl::core::ast::{
    VerilogBlockOrConditional, VerilogConditional, VerilogExpression, VerilogOp, VerilogOpUnary,
    VerilogStatement,
};

use super::expr::{Expr, Op};
use super::netlist::{NetId, Netlist};
use crate::rtl::Declaration;

/// What a name in a kernel stands for.
pub struct Binding {
    /// `None` for a constant, or a signal of no bits.
    written: Option<NetId>,
    read: Expr,
    is_flag: bool,
    pub is_visible_outside: bool,
}

impl Binding {
    pub fn constant(value: i128, is_flag: bool) -> Self {
        Self {
            written: None,
            read: Expr::Const(value),
            is_flag,
            is_visible_outside: true,
        }
    }

    pub fn net(written: NetId, read: NetId, is_flag: bool, is_visible_outside: bool) -> Self {
        Self {
            written: Some(written),
            read: Expr::Net(read),
            is_flag,
            is_visible_outside,
        }
    }
}

type Drivers = HashMap<NetId, Expr>;

struct Lowering<'a> {
    netlist: &'a Netlist,
    scope: &'a HashMap<String, Binding>,
    loop_variables: HashMap<String, i128>,
    drivers: Drivers,
    already_read: HashSet<NetId>,
}

pub fn lower(netlist: &mut Netlist, scope: &HashMap<String, Binding>, kernel: &[VerilogStatement]) {
    let mut lowering = Lowering {
        netlist,
        scope,
        loop_variables: HashMap::new(),
        drivers: Drivers::new(),
        already_read: HashSet::new(),
    };
    lowering.statements(kernel);
    for (net, driver) in lowering.drivers {
        let net = &mut netlist.nets[net];
        assert!(net.driver.is_none(), "{} has two drivers", net.name);
        assert!(
            net.register.is_some() || !driver.holds(),
            "{} would be a latch",
            net.name
        );
        net.driver = Some(driver);
    }
}

impl Lowering<'_> {
    fn statements(&mut self, statements: &[VerilogStatement]) {
        for statement in statements {
            match statement {
                VerilogStatement::Assignment(VerilogExpression::Signal(target), value) => {
                    self.assign(target, value);
                }
                VerilogStatement::If(conditional) => self.branch(conditional),
                VerilogStatement::Loop(repeat) => {
                    for index in repeat.from.as_usize()..repeat.to.as_usize() {
                        self.loop_variables
                            .insert(repeat.index.clone(), index as i128);
                        self.statements(&repeat.block);
                    }
                    self.loop_variables.remove(&repeat.index);
                }
                other => panic!("a kernel has only assignments, `if` and `for`, not {other:?}"),
            }
        }
    }

    fn assign(&mut self, target: &str, value: &VerilogExpression) {
        let path = target
            .strip_suffix("$next")
            .expect("a kernel assigns to `.next`");
        let Some(net) = self.binding(path).written else {
            return;
        };
        let mut value = self.expression(value).0;
        if self.netlist.nets[net].register.is_none() {
            assert!(
                !self.already_read.contains(&net),
                "{path} is assigned after it is read"
            );
            // A wire may build on itself, as in a loop that gathers bits.
            value = value.substitute(&mut |other| match self.drivers.get(&other) {
                Some(so_far) if other == net => so_far.clone(),
                _ => Expr::Net(other),
            });
        }
        self.note_reads(&value);
        self.drivers.insert(net, value);
    }

    fn note_reads(&mut self, value: &Expr) {
        value.for_each_net(&mut |net| _ = self.already_read.insert(net));
    }

    fn branch(&mut self, conditional: &VerilogConditional) {
        let otherwise = match &conditional.otherwise {
            VerilogBlockOrConditional::Block(block) => block.as_slice(),
            VerilogBlockOrConditional::Conditional(next) => std::slice::from_ref(&**next),
            VerilogBlockOrConditional::None => &[],
        };
        let flag = match self.expression(&conditional.test).0 {
            Expr::Const(0) => return self.statements(otherwise),
            Expr::Const(_) => return self.statements(&conditional.then),
            flag => flag,
        };
        self.note_reads(&flag);
        let before = self.drivers.clone();
        self.statements(&conditional.then);
        let mut taken = std::mem::replace(&mut self.drivers, before);
        self.statements(otherwise);
        let nets: HashSet<NetId> = taken.keys().chain(self.drivers.keys()).copied().collect();
        for net in nets {
            let set = taken.remove(&net).unwrap_or(Expr::Hold);
            let clear = self.drivers.remove(&net).unwrap_or(Expr::Hold);
            self.drivers
                .insert(net, Expr::choose(flag.clone(), set, clear));
        }
    }

    /// The expression, and whether it is a flag: `!` means something else on an integer.
    fn expression(&self, expression: &VerilogExpression) -> (Expr, bool) {
        match expression {
            VerilogExpression::Signal(path) => match self.loop_variables.get(path) {
                Some(index) => (Expr::Const(*index), false),
                None => (self.binding(path).read.clone(), self.binding(path).is_flag),
            },
            VerilogExpression::Literal(literal) => (
                Expr::Const(Declaration::literal(literal)),
                literal.to_string().starts_with("1'"),
            ),
            VerilogExpression::Paren(inner) => self.expression(inner),
            VerilogExpression::Index(word, bit) => {
                let shifted =
                    Expr::binary(Op::Shr, self.expression(word).0, self.expression(bit).0);
                (Expr::binary(Op::And, shifted, Expr::Const(1)), true)
            }
            VerilogExpression::Unary(op, inner) => match (op, self.expression(inner)) {
                (VerilogOpUnary::Not, (flag, true)) => (flag.opposite(), true),
                (VerilogOpUnary::Not, (word, false)) => (word.invert(), false),
                (VerilogOpUnary::Neg, (word, _)) => {
                    (Expr::binary(Op::Sub, Expr::Const(0), word), false)
                }
                (VerilogOpUnary::Any, (word, _)) => {
                    (Expr::binary(Op::Ne, word, Expr::Const(0)), true)
                }
                _ => panic!("a kernel cannot use {op:?}"),
            },
            VerilogExpression::Binary(a, op, b) => self.binary(a, op, b),
            other => panic!("a kernel cannot use {other:?}"),
        }
    }

    fn binary(&self, a: &VerilogExpression, op: &VerilogOp, b: &VerilogExpression) -> (Expr, bool) {
        let (a, a_is_flag) = self.expression(a);
        // As in Rust, the right side need not exist where the left one decides.
        match (op, &a) {
            (VerilogOp::LogicalAnd, Expr::Const(0)) | (VerilogOp::LogicalOr, Expr::Const(1)) => {
                return (a, true);
            }
            (VerilogOp::LogicalAnd | VerilogOp::LogicalOr, Expr::Const(_)) => {
                return self.expression(b);
            }
            _ => {}
        }
        let (b, b_is_flag) = self.expression(b);
        let op = match op {
            VerilogOp::Add => Op::Add,
            VerilogOp::Sub => Op::Sub,
            VerilogOp::LogicalAnd | VerilogOp::BitAnd => Op::And,
            VerilogOp::LogicalOr | VerilogOp::BitOr => Op::Or,
            VerilogOp::BitXor => Op::Xor,
            VerilogOp::Shl => Op::Shl,
            VerilogOp::Shr => Op::Shr,
            VerilogOp::Eq => Op::Eq,
            VerilogOp::Ne => Op::Ne,
            VerilogOp::Lt => Op::Lt,
            VerilogOp::Le => Op::Le,
            VerilogOp::Gt => Op::Gt,
            VerilogOp::Ge => Op::Ge,
            VerilogOp::Mul => panic!("a product needs a multiplier cell"),
        };
        let is_logical = matches!(op, Op::And | Op::Or | Op::Xor) && a_is_flag && b_is_flag;
        (Expr::binary(op, a, b), op.compares() || is_logical)
    }

    /// Looks up a path such as `io$input[lane+1]$re`.
    fn binding(&self, path: &str) -> &Binding {
        let mut key: String = path.split_whitespace().collect();
        while let Some(open) = key.rfind('[') {
            let close = open + key[open..].find(']').expect("balanced brackets");
            let index = self.index(&key[open + 1..close]);
            key.replace_range(open..=close, &format!("${index}"));
        }
        let key = key
            .split('$')
            .filter(|part| *part != "io")
            .collect::<Vec<_>>()
            .join("$");
        self.scope
            .get(&key)
            .unwrap_or_else(|| panic!("a kernel names {key}, which it cannot see"))
    }

    fn index(&self, text: &str) -> i128 {
        if let Some(at) = text.rfind(['+', '-']) {
            let sign = if text[at..].starts_with('+') { 1 } else { -1 };
            return self.index(&text[..at]) + sign * self.index(&text[at + 1..]);
        }
        if let Some((a, b)) = text.split_once('*') {
            return self.index(a) * self.index(b);
        }
        match text
            .strip_suffix("$index()")
            .map(|path| &self.binding(path).read)
        {
            Some(Expr::Const(value)) => *value,
            _ => (self.loop_variables.get(text).copied().or(text.parse().ok()))
                .unwrap_or_else(|| panic!("the index {text} is not a constant")),
        }
    }
}
