//! Widths, and the two types that a signal can hold.

use serde::Serialize;

/// How many bits a word has, and whether the top one is a sign.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
pub struct Shape {
    pub bits: u32,
    pub signed: bool,
}

pub const fn signed(bits: u32) -> Shape {
    Shape { bits, signed: true }
}

pub const fn unsigned(bits: u32) -> Shape {
    Shape {
        bits,
        signed: false,
    }
}

/// The integer whose lowest `bits` bits are set.
pub const fn low_mask(bits: u32) -> i128 {
    ((1_u128 << bits) - 1) as i128
}

impl Shape {
    /// The widest word that a signal holds.
    pub const MAX_BITS: u32 = 127;

    /// The narrowest signed shape that holds `min..=max`.
    pub fn holding(min: i128, max: i128) -> Self {
        let magnitude = (!min).max(max).max(0);
        signed(129 - magnitude.leading_zeros())
    }

    /// The narrowest unsigned shape that holds `0..=max`.
    pub fn counting_to(max: usize) -> Self {
        unsigned(usize::BITS - max.leading_zeros())
    }

    pub fn min(self) -> i128 {
        -self.cut().bias
    }

    pub fn max(self) -> i128 {
        self.cut().mask - self.cut().bias
    }

    /// What is left of `value` in a word of this shape.
    pub fn wrap(self, value: i128) -> i128 {
        value.cut(self.cut())
    }

    pub(super) fn cut(self) -> &'static Cut {
        &CUTS[usize::from(self.signed)][self.bits as usize]
    }
}

/// A shape with its masks worked out, since wide variable shifts would dominate the simulation.
#[derive(Clone, Copy, Debug)]
pub struct Cut {
    mask: i128,
    bias: i128,
    pub(super) shape: Shape,
}

static CUTS: [[Cut; Shape::MAX_BITS as usize + 1]; 2] = {
    let empty = Cut {
        mask: 0,
        bias: 0,
        shape: unsigned(0),
    };
    let mut cuts = [[empty; Shape::MAX_BITS as usize + 1]; 2];
    let mut bits = 1;
    while bits <= Shape::MAX_BITS {
        let mask = low_mask(bits);
        cuts[0][bits as usize] = Cut {
            mask,
            bias: 0,
            shape: unsigned(bits),
        };
        cuts[1][bits as usize] = Cut {
            mask,
            bias: 1 << (bits - 1),
            shape: signed(bits),
        };
        bits += 1;
    }
    cuts
};

/// What a signal holds: a flag or an integer.
pub trait Value: Copy + Default + PartialEq {
    const IS_FLAG: bool = false;

    fn widen(self) -> i128;

    #[inline(always)]
    fn cut(self, _: &Cut) -> Self {
        self
    }
}

impl Value for bool {
    const IS_FLAG: bool = true;

    fn widen(self) -> i128 {
        self.into()
    }

    #[inline(always)]
    fn cut(self, cut: &Cut) -> Self {
        self & (cut.shape.bits != 0)
    }
}

impl Value for i128 {
    fn widen(self) -> i128 {
        self
    }

    #[inline(always)]
    fn cut(self, cut: &Cut) -> Self {
        (self.wrapping_add(cut.bias) & cut.mask).wrapping_sub(cut.bias)
    }
}

/// Only for constants: bit numbers and shift amounts.
impl Value for u32 {
    fn widen(self) -> i128 {
        self.into()
    }
}

/// Only for constants: indices.
impl Value for usize {
    fn widen(self) -> i128 {
        self as i128
    }
}

/// The methods on integers that `#[hdl_gen]` translates.
pub trait WordOps {
    fn get_bit<N>(self, bit: N) -> bool
    where
        i128: std::ops::Shr<N, Output = i128>;

    /// Whether the word is not zero.
    fn any(self) -> bool;
}

impl WordOps for i128 {
    #[inline(always)]
    fn get_bit<N>(self, bit: N) -> bool
    where
        i128: std::ops::Shr<N, Output = i128>,
    {
        (self >> bit) & 1_i128 == 1
    }

    #[inline(always)]
    fn any(self) -> bool {
        self != 0
    }
}

/// The methods on flags that `#[hdl_gen]` translates.
pub trait FlagOps {
    /// One or zero. The printer does not see this call, so do not apply `!` to its result.
    fn to_bits(self) -> i128;
}

impl FlagOps for bool {
    #[inline(always)]
    fn to_bits(self) -> i128 {
        self.into()
    }
}
