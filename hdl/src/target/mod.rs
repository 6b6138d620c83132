//! What a chip offers. Each family of FPGAs is one [`Family`] value in a folder of its own, and the
//! rest of the program asks that value and never which family it is.

pub mod catalogue;
mod ecp5;
mod family;
mod generic;
mod gowin;
mod ice40;
mod inferred;
mod prices;
mod ram_array;
pub mod toolchain;

pub use family::{
    AdderKind, AdderOp, BlockRam, Fabric, Family, HardMultiplier, LowBits, LutRam, SharedPins,
    SinglePortRam, Storage, Weights,
};
pub use prices::Prices;

use crate::config::Target;

pub const FAMILIES: [&Family; 4] = [
    &generic::FAMILY,
    &ecp5::FAMILY,
    &ice40::FAMILY,
    &gowin::FAMILY,
];

pub fn family(target: Target) -> &'static Family {
    match target {
        Target::Generic => &generic::FAMILY,
        Target::Ecp5 => &ecp5::FAMILY,
        Target::Ice40 => &ice40::FAMILY,
        Target::Gowin => &gowin::FAMILY,
    }
}
