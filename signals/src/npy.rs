//! The header of a NumPy `.npy` file, versions 1 to 3.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::binary::Layout;
use super::encoding::{Encoding, Kind};
use super::{FrameShape, Options, Problem, refuse};
use crate::text::excerpt;

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";
const LONGEST_HEADER: u64 = 1 << 16;
/// The size of every header that [`header`] writes, so that one can replace another in place.
const WRITTEN_BYTES: usize = 128;

/// The start of a file that holds an array of up to four dimensions and of `dtype`, such as `<c16`.
pub fn header(dtype: &str, shape: &[u64]) -> Vec<u8> {
    let shape: Vec<String> = shape.iter().map(u64::to_string).collect();
    let shape = shape.join(", ");
    let fields = format!("{{'descr': '{dtype}', 'fortran_order': False, 'shape': ({shape}), }}");
    let length = WRITTEN_BYTES - MAGIC.len() - 4;
    let padded = format!("{fields:0$}\n", length - 1);
    [MAGIC, &[1, 0, length as u8, 0], padded.as_bytes()].concat()
}

pub(super) fn layout(path: &Path, options: &Options) -> Result<Layout, Problem> {
    let (fields, start) = read_fields(&mut File::open(path)?)?;
    let dtype = field(&fields, "descr")?;
    if dtype.starts_with('[') {
        refuse!("it is a structured array; save one field, or a complex array");
    }
    let dtype = dtype.split(['\'', '"']).nth(1).unwrap_or(dtype);
    let Some((encoding, is_complex)) = parse_dtype(dtype) else {
        let dtype = excerpt(dtype);
        refuse!("its type `{dtype}` is not supported; save integers, float32/64 or complex64/128");
    };
    let is_fortran = field(&fields, "fortran_order")?.starts_with("True");
    let mut shape = parse_shape(field(&fields, "shape")?)?;
    let value_bytes = encoding.bytes as u64 * if is_complex { 2 } else { 1 };
    let Some(bytes) = (shape.iter()).try_fold(value_bytes, |all, &n| all.checked_mul(n)) else {
        refuse!("its header claims the shape {shape:?}, which no file can hold");
    };
    let mut layout = Layout::new("NumPy", encoding);
    (layout.is_complex, layout.start, layout.bytes) = (is_complex, start, Some(bytes));
    if let rest @ 1.. = (path.metadata()?.len()).saturating_sub(start.saturating_add(bytes)) {
        let note =
            format!("The last {rest} bytes follow the file's first array, and were not read.");
        layout.info.notes.push(note);
    }
    shape.retain(|&length| length != 1);
    if bytes > 0 && shape.len() > 1 {
        let channels;
        (channels, layout.is_planar) = find_channels(&shape, is_complex, is_fortran, options)?;
        layout.channels = channels.try_into().unwrap_or(usize::MAX);
    }
    Ok(layout)
}

/// How many channels an array of several dimensions has, and whether each is stored whole.
fn find_channels(
    shape: &[u64],
    is_complex: bool,
    is_fortran: bool,
    options: &Options,
) -> Result<(u64, bool), Problem> {
    let FrameShape {
        rows,
        columns,
        channels,
    } = options.frame;
    let [rows, columns, channels] = [rows, columns, channels].map(|length| length as u64);
    let wanted = channels << u32::from(options.iq && !is_complex);
    let are_frames = |shape: &[u64]| match *shape {
        [all_rows, length] => length == columns && all_rows % rows == 0,
        [_, own_rows, length] => [own_rows, length] == [rows, columns],
        _ => false,
    };
    let (first, last) = (shape[0], shape[shape.len() - 1]);
    let found = match *shape {
        [_, _] if channels > 1 && [first, last].contains(&wanted) => {
            return Ok((wanted, (last != wanted) != is_fortran));
        }
        _ if channels > 1 && last == wanted && are_frames(&shape[..shape.len() - 1]) => {
            (wanted, false)
        }
        _ if channels > 1 && first == wanted && are_frames(&shape[1..]) => (wanted, true),
        // Pairs of reals are more likely I and Q than frames of two samples.
        _ if are_frames(shape) && (is_complex || columns > 2 || rows > 1) => (1, false),
        [_, _] if rows == 1 || first.min(last) == wanted => {
            return Ok((first.min(last), (first < last) != is_fortran));
        }
        _ if are_frames(&shape[..shape.len() - 1]) => (last, false),
        _ => {
            let of_frame = [rows, columns, channels]
                .into_iter()
                .filter(|&length| length > 1)
                .map(|length| length.to_string());
            let of_frame = of_frame.collect::<Vec<_>>().join(", ");
            refuse!(
                "it has the shape {shape:?}, but this core takes one dimension or (frames, {of_frame}); reshape it, or give its --rows and --size"
            )
        }
    };
    if is_fortran {
        refuse!("its frames are in Fortran order; save np.ascontiguousarray(x)");
    }
    Ok(found)
}

/// The header's Python dictionary, and where the array starts.
fn read_fields(file: &mut impl Read) -> Result<(String, u64), Problem> {
    let mut take = |count: u64| {
        let mut bytes = Vec::new();
        file.take(count).read_to_end(&mut bytes)?;
        if (bytes.len() as u64) < count {
            refuse!("its header is truncated; save it again");
        }
        Ok(bytes)
    };
    let opening = take(8)?;
    if !opening.starts_with(MAGIC) {
        refuse!("it does not start as a .npy file does; give its real format with --format");
    }
    let length_bytes = match opening[6] {
        1 => 2,
        2 | 3 => 4,
        version => refuse!("it has version {version} of the .npy format, and 1 to 3 are known"),
    };
    let length = (take(length_bytes)?.iter()).rfold(0, |all, &byte| all << 8 | u64::from(byte));
    if length > LONGEST_HEADER {
        refuse!("it is damaged: it claims a header of {length} bytes");
    }
    let fields = String::from_utf8_lossy(&take(length)?).into_owned();
    Ok((fields, 8 + length_bytes + length))
}

/// The dictionary's text from the value of `key` on.
fn field<'a>(fields: &'a str, key: &str) -> Result<&'a str, Problem> {
    let after_key = fields
        .split_once(key)
        .and_then(|(_, rest)| rest.split_once(':'));
    match after_key {
        Some((_, value)) => Ok(value.trim_start()),
        None => refuse!("its header is damaged: it has no `{key}`"),
    }
}

fn parse_dtype(dtype: &str) -> Option<(Encoding, bool)> {
    let (letter, size) = dtype
        .trim_start_matches(['<', '>', '|', '='])
        .split_at_checked(1)?;
    let size: usize = size
        .parse()
        .ok()
        .filter(|size: &usize| size.is_power_of_two())?;
    let (kind, bytes) = match letter {
        "i" => (Kind::Signed, size),
        "u" => (Kind::Unsigned, size),
        "f" => (Kind::Float, size),
        "c" => (Kind::Float, size / 2),
        _ => return None,
    };
    let encoding = Encoding::new(kind, bytes, dtype.starts_with('>'))?;
    Some((encoding, letter == "c"))
}

fn parse_shape(text: &str) -> Result<Vec<u64>, Problem> {
    let tuple = text.strip_prefix('(').and_then(|rest| rest.split_once(')'));
    let lengths = tuple.and_then(|(inside, _)| {
        // Python 2 wrote an L after each length.
        let items = inside
            .split(',')
            .map(|item| item.trim().trim_end_matches('L'));
        items
            .filter(|item| !item.is_empty())
            .map(|item| item.parse().ok())
            .collect()
    });
    match lengths {
        Some(lengths) => Ok(lengths),
        None => refuse!("its header is damaged: the shape is `{}`", excerpt(text)),
    }
}
