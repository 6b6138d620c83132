//! Exact integer expressions over nets. A flag is the integer zero or one.

use super::netlist::NetId;
use crate::rtl::Shape;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Add,
    Sub,
    And,
    Or,
    Xor,
    Shl,
    Shr,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl Op {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Sub => "-",
            Self::And => "&",
            Self::Or => "|",
            Self::Xor => "^",
            Self::Shl => "<<",
            Self::Shr => ">>",
            Self::Eq => "==",
            Self::Ne => "!=",
            Self::Lt => "<",
            Self::Le => "<=",
            Self::Gt => ">",
            Self::Ge => ">=",
        }
    }

    pub fn compares(self) -> bool {
        matches!(
            self,
            Self::Eq | Self::Ne | Self::Lt | Self::Le | Self::Gt | Self::Ge
        )
    }

    fn apply(self, a: i128, b: i128) -> i128 {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::Shl => a << b,
            Self::Shr => a >> b,
            Self::Eq => (a == b).into(),
            Self::Ne => (a != b).into(),
            Self::Lt => (a < b).into(),
            Self::Le => (a <= b).into(),
            Self::Gt => (a > b).into(),
            Self::Ge => (a >= b).into(),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Const(i128),
    Net(NetId),
    /// A register's own value, on a path that does not assign it.
    Hold,
    /// The opposite of a flag.
    Not(Box<Expr>),
    /// Every bit of an integer flipped.
    Invert(Box<Expr>),
    Binary(Op, Box<Expr>, Box<Expr>),
    /// A flag, the value where it is set, and the value where it is not.
    Choose(Box<Expr>, Box<Expr>, Box<Expr>),
}

use Expr::{Binary, Choose, Const, Hold, Invert, Net, Not};

/// The constructors fold whatever constants allow.
impl Expr {
    pub fn opposite(self) -> Self {
        match self {
            Const(value) => Const((value == 0).into()),
            Not(inner) => *inner,
            Binary(Op::Ne, a, b) => Binary(Op::Eq, a, b),
            other => Not(other.into()),
        }
    }

    pub fn invert(self) -> Self {
        match self {
            Const(value) => Const(!value),
            Invert(inner) => *inner,
            other => Invert(other.into()),
        }
    }

    pub fn binary(op: Op, a: Self, b: Self) -> Self {
        match (op, a, b) {
            (_, Const(a), Const(b)) => Const(op.apply(a, b)),
            (Op::And, _, Const(0)) | (Op::And | Op::Shl | Op::Shr, Const(0), _) => Const(0),
            (Op::Add | Op::Sub | Op::Or | Op::Xor | Op::Shl | Op::Shr, kept, Const(0))
            | (Op::Add | Op::Or | Op::Xor, Const(0), kept)
            | (Op::And, kept, Const(-1)) => kept,
            (Op::Xor, a, Const(-1)) => a.invert(),
            (op, a, b) => Binary(op, a.into(), b.into()),
        }
    }

    pub fn choose(flag: Self, set: Self, clear: Self) -> Self {
        match flag {
            Const(0) => clear,
            Const(_) => set,
            _ if set == clear => set,
            flag => Choose(flag.into(), set.into(), clear.into()),
        }
    }

    /// The same expression with `replace` applied to every net, folded again.
    pub fn substitute(&self, replace: &mut impl FnMut(NetId) -> Self) -> Self {
        match self {
            Const(_) | Hold => self.clone(),
            Net(net) => replace(*net),
            Not(a) => a.substitute(replace).opposite(),
            Invert(a) => a.substitute(replace).invert(),
            Binary(op, a, b) => Self::binary(*op, a.substitute(replace), b.substitute(replace)),
            Choose(flag, set, clear) => Self::choose(
                flag.substitute(replace),
                set.substitute(replace),
                clear.substitute(replace),
            ),
        }
    }

    /// The same expression without the operations that the nets' shapes make needless.
    pub fn tighten(&self, shape_of: &impl Fn(NetId) -> Shape) -> Self {
        match self {
            Const(_) | Hold | Net(_) => self.clone(),
            Not(a) => a.tighten(shape_of).opposite(),
            Invert(a) => a.tighten(shape_of).invert(),
            Choose(flag, set, clear) => Self::choose(
                flag.tighten(shape_of),
                set.tighten(shape_of),
                clear.tighten(shape_of),
            ),
            Binary(op, a, b) => {
                let (a, b) = (a.tighten(shape_of), b.tighten(shape_of));
                let (a, b) = match (op, &a) {
                    (Op::And | Op::Or | Op::Xor, Const(_)) => (b, a),
                    _ => (a, b),
                };
                let (range, other) = (a.range(shape_of), b.range(shape_of));
                let covers = |mask: i128| range.0 >= 0 && smear(range.1) & !mask == 0;
                match (op, &b) {
                    (Op::And, Const(mask)) if covers(*mask) => a,
                    (Op::Xor, Const(1)) if range == (0, 1) => a.opposite(),
                    (Op::Or, Const(mask)) if covers(*mask) => b,
                    (Op::Shr, Const(by)) if range.0 >= 0 && range.1 >> by == 0 => Const(0),
                    (Op::Lt | Op::Le | Op::Gt | Op::Ge, _)
                        if op.apply(range.0, other.1) == op.apply(range.1, other.0) =>
                    {
                        Const(op.apply(range.0, other.1))
                    }
                    _ => Self::binary(*op, a, b),
                }
            }
        }
    }

    pub fn for_each_net(&self, visit: &mut impl FnMut(NetId)) {
        match self {
            Const(_) | Hold => {}
            Net(net) => visit(*net),
            Not(a) | Invert(a) => a.for_each_net(visit),
            Binary(_, a, b) => [a, b].iter().for_each(|part| part.for_each_net(visit)),
            Choose(a, b, c) => [a, b, c].iter().for_each(|part| part.for_each_net(visit)),
        }
    }

    /// Whether some path leaves the target unassigned.
    pub fn holds(&self) -> bool {
        match self {
            Hold => true,
            Choose(_, set, clear) => set.holds() || clear.holds(),
            _ => false,
        }
    }

    /// Bounds on the value, both inclusive.
    pub fn range(&self, shape_of: &impl Fn(NetId) -> Shape) -> (i128, i128) {
        match self {
            Const(value) => (*value, *value),
            Net(net) => (shape_of(*net).min(), shape_of(*net).max()),
            Hold => (0, 0),
            Not(_) => (0, 1),
            Invert(a) => {
                let (min, max) = a.range(shape_of);
                (!max, !min)
            }
            Choose(_, set, clear) => {
                let (a, b) = (set.range(shape_of), clear.range(shape_of));
                (a.0.min(b.0), a.1.max(b.1))
            }
            Binary(op, a, b) => binary_range(*op, a.range(shape_of), b.range(shape_of)),
        }
    }
}

/// Sets every bit below the highest one of a value that is not negative.
fn smear(value: i128) -> i128 {
    u128::MAX.checked_shr(value.leading_zeros()).unwrap_or(0) as i128
}

fn binary_range(op: Op, a: (i128, i128), b: (i128, i128)) -> (i128, i128) {
    let scale = |value: i128, by: i128| value.saturating_mul(1 << by.clamp(0, 126));
    let shrink = |value: i128, by: i128| value >> by.clamp(0, 127);
    match op {
        Op::Add => (a.0.saturating_add(b.0), a.1.saturating_add(b.1)),
        Op::Sub => (a.0.saturating_sub(b.1), a.1.saturating_sub(b.0)),
        Op::And if a.0 >= 0 && b.0 >= 0 => (0, a.1.min(b.1)),
        Op::And if a.0 >= 0 => (0, a.1),
        Op::And if b.0 >= 0 => (0, b.1),
        Op::And | Op::Or | Op::Xor => {
            let top = smear(a.1.max(b.1).max(!a.0).max(!b.0));
            (if a.0 < 0 || b.0 < 0 { !top } else { 0 }, top)
        }
        Op::Shl => (scale(a.0, b.1).min(a.0), scale(a.1, b.1).max(a.1)),
        Op::Shr => (
            shrink(a.0, b.0).min(shrink(a.0, b.1)),
            shrink(a.1, b.0).max(shrink(a.1, b.1)),
        ),
        Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge => (0, 1),
    }
}
