//! What goes into a core and what comes out, a frame at a time.

use num_complex::Complex;

/// What `s_axis_tuser` asks of a frame, besides its length. The default is a plain frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Request {
    /// Ignored unless the direction is chosen at run time.
    pub inverse: bool,
    /// At most the frame's length and `max_cyclic_prefix`.
    pub prefix: usize,
}

/// One input frame.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Frame {
    pub request: Request,
    /// In natural order, whatever `input_order` is. The length is a power of two from `min_size`
    /// to `size`. A core with `real_input` ignores the imaginary parts.
    pub samples: Vec<Complex<i64>>,
}

/// One output frame.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Spectrum {
    /// The frame's gain is 2^-shift.
    pub shift: u32,
    /// In the order in which the core gives them, cyclic prefix included.
    pub bins: Vec<Bin>,
}

/// One output value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bin {
    pub index: u32,
    /// This bin's own flag. A beat's flag is set if that of any of its lanes is.
    pub saturated: bool,
    pub value: Value,
}

/// What a bin holds, which depends on the `power` key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    Complex(Complex<i64>),
    Power(u128),
}
