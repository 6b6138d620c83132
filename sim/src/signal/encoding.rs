//! How a binary file stores one number.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Signed,
    /// Offset binary: half of the range stands for zero.
    Unsigned,
    Float,
    /// The two companding laws of ITU-T G.711.
    MuLaw,
    ALaw,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Encoding {
    kind: Kind,
    pub bytes: usize,
    big_endian: bool,
}

impl Encoding {
    /// `None` if numbers of this kind do not come in this size.
    pub fn new(kind: Kind, bytes: usize, big_endian: bool) -> Option<Self> {
        let exists = match kind {
            Kind::Signed | Kind::Unsigned => (1..=8).contains(&bytes),
            Kind::Float => bytes == 4 || bytes == 8,
            Kind::MuLaw | Kind::ALaw => bytes == 1,
        };
        exists.then_some(Self {
            kind,
            bytes,
            big_endian,
        })
    }

    /// The number at the start of `bytes`, with full scale at ±1.
    #[inline]
    pub fn decode(self, bytes: &[u8]) -> f64 {
        const SIGN: u64 = 1 << 63;
        let bytes = &bytes[..self.bytes];
        // The first bit of the number becomes bit 63, whatever its size.
        let bits = match self.big_endian {
            true => (bytes.iter().rev()).fold(0, |all, &b| all >> 8 | u64::from(b) << 56),
            false => (bytes.iter()).fold(0, |all, &b| all >> 8 | u64::from(b) << 56),
        };
        match self.kind {
            Kind::Signed => bits as i64 as f64 / SIGN as f64,
            Kind::Unsigned => (bits ^ SIGN) as i64 as f64 / SIGN as f64,
            Kind::Float if self.bytes == 4 => f32::from_bits((bits >> 32) as u32).into(),
            Kind::Float => f64::from_bits(bits),
            Kind::MuLaw => f64::from(expand_mu_law(bytes[0])) / 32768.0,
            Kind::ALaw => f64::from(expand_a_law(bytes[0])) / 32768.0,
        }
    }
}

fn expand_mu_law(code: u8) -> i32 {
    const BIAS: i32 = 132;
    let code = i32::from(!code);
    let size = ((8 * (code & 15) + BIAS) << (code >> 4 & 7)) - BIAS;
    if code & 128 == 0 { size } else { -size }
}

fn expand_a_law(code: u8) -> i32 {
    let code = i32::from(code ^ 0x55);
    let step = 16 * (code & 15) + 8;
    let size = match code >> 4 & 7 {
        0 => step,
        segment => (step + 256) << (segment - 1),
    };
    if code & 128 == 0 { -size } else { size }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let kind = match self.kind {
            Kind::Signed => "signed",
            Kind::Unsigned => "unsigned",
            Kind::Float => "float",
            Kind::MuLaw => "mu-law",
            Kind::ALaw => "A-law",
        };
        write!(f, "{}-bit {kind}", 8 * self.bytes)
    }
}
