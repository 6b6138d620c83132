//! Text files as people save them, whatever the editor or spreadsheet.

mod decode;
pub mod table;

pub use decode::{Lines, decode};
