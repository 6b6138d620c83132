//! Text files as people save them, whatever the editor or spreadsheet.

mod decode;

pub use decode::{Lines, decode};
