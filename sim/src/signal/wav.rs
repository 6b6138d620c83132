//! The header of a WAV file: RIFF, its big-endian twin RIFX, and RF64 (EBU Tech 3306).
//!
//! The crates for WAV each leave out some of these, or 64-bit floats, which SDR programs write.

use std::io::{Read, Seek, SeekFrom};

use super::binary::Layout;
use super::encoding::{Encoding, Kind};
use super::{Problem, refuse};

const EXTENSIBLE: u64 = 0xfffe;
/// A size that stands in the `ds64` chunk, or that a program writing to a pipe did not know.
const UNKNOWN_SIZE: u64 = 0xffff_ffff;
/// Enough for the fields of `fmt ` and `ds64` that are used.
const FIELD_BYTES: u64 = 40;

/// Some bytes of a header.
struct Fields {
    bytes: Vec<u8>,
    big_endian: bool,
}

impl Fields {
    fn read(file: &mut impl Read, count: u64, big_endian: bool) -> Result<Self, Problem> {
        let mut bytes = Vec::new();
        file.take(count).read_to_end(&mut bytes)?;
        Ok(Self { bytes, big_endian })
    }

    fn number(&self, at: usize, length: usize) -> Result<u64, Problem> {
        let Some(bytes) = self.bytes.get(at..at + length) else {
            refuse!("its header is truncated; copy or export it again");
        };
        let push = |all: u64, byte: &u8| all << 8 | u64::from(*byte);
        Ok(match self.big_endian {
            true => bytes.iter().fold(0, push),
            false => bytes.iter().rfold(0, push),
        })
    }

    fn is_chunk_start(&self) -> bool {
        let is_name = |byte: &u8| byte.is_ascii_graphic() || *byte == b' ';
        self.bytes.len() >= 8 && self.bytes[..4].iter().all(is_name)
    }
}

pub(super) fn layout(file: &mut (impl Read + Seek)) -> Result<Layout, Problem> {
    let end = file.seek(SeekFrom::End(0))?;
    file.rewind()?;
    let mut riff = Fields::read(file, 12, false)?;
    let is_riff = [b"RIFF", b"RIFX", b"RF64", b"BW64"].map(|name| riff.bytes.starts_with(name));
    if !is_riff.contains(&true) || riff.bytes.get(8..).is_some_and(|n| !b"WAVE".starts_with(n)) {
        refuse!("it does not start as a WAV file does; give its real format with --format");
    }
    riff.big_endian = riff.bytes.starts_with(b"RIFX");
    let riff_size = riff.number(4, 4)?;
    let (mut format, mut data, mut long_size, mut notes) = (None, None, None, Vec::new());
    let mut at = 12;
    let (mut layout, (start, bytes)) = loop {
        if let (Some(layout), Some(data)) = (&format, data) {
            break (Layout::clone(layout), data);
        }
        file.seek(SeekFrom::Start(at.min(end)))?;
        let chunk = Fields::read(file, 8, riff.big_endian)?;
        if !chunk.is_chunk_start() {
            let missing = if format.is_none() { "fmt" } else { "data" };
            refuse!("it is truncated or damaged: it has no `{missing}` chunk");
        }
        let mut size = chunk.number(4, 4)?;
        let is_data = chunk.bytes.starts_with(b"data");
        let wanted = if is_data { 8 } else { size.min(FIELD_BYTES) };
        let body = Fields::read(file, wanted, riff.big_endian)?;
        at += 8;
        if chunk.bytes.starts_with(b"fmt ") {
            format = Some(read_format(&body)?);
        } else if chunk.bytes.starts_with(b"ds64") {
            long_size = Some(body.number(8, 8)?);
        } else if is_data {
            let is_streamed = size == UNKNOWN_SIZE && riff_size == UNKNOWN_SIZE;
            let is_unfinished = size == 0 && riff_size + 8 <= at;
            match (long_size, &format) {
                (Some(long_size), _) if size == UNKNOWN_SIZE => size = long_size,
                (None, Some(format)) if is_streamed || is_unfinished => {
                    size = end - at - (end - at) % (format.channels * format.encoding.bytes) as u64;
                    notes.push("The WAV header gives no length, so all the file was read.".into());
                }
                (None, _) if end > UNKNOWN_SIZE + 8 => {
                    refuse!("it is over 4 GiB, which its header cannot say; convert it to RF64")
                }
                _ => {}
            }
            data = Some((at, size));
        }
        at = at.saturating_add(size);
        // An odd chunk is followed by a zero, which some programs forget.
        if size % 2 == 1 && at < end {
            file.seek(SeekFrom::Start(at))?;
            at += u64::from(
                !Fields::read(file, 1, false)?
                    .bytes
                    .iter()
                    .all(u8::is_ascii_graphic),
            );
        }
    };
    (layout.start, layout.bytes, layout.info.notes) = (start, Some(bytes), notes);
    Ok(layout)
}

fn read_format(fields: &Fields) -> Result<Layout, Problem> {
    let (channels, rate) = (fields.number(2, 2)?, fields.number(4, 4)?);
    let (block_bytes, bits) = (fields.number(12, 2)?, fields.number(14, 2)?);
    let is_extensible = fields.number(0, 2)? == EXTENSIBLE;
    // The first field of the subformat's GUID is the tag of the plain header.
    let tag = match is_extensible {
        true => fields.number(24, 4)?,
        false => fields.number(0, 2)?,
    };
    let kind = match tag {
        1 if bits <= 8 => Kind::Unsigned,
        1 => Kind::Signed,
        3 => Kind::Float,
        6 => Kind::ALaw,
        7 => Kind::MuLaw,
        _ => refuse!(
            "its encoding is {} (tag {tag:#06x}), which is not supported; convert it to PCM",
            encoding_name(tag)
        ),
    };
    // Samples fill their bytes from the top, so the number of valid bits does not change the scale.
    let bytes = match is_extensible && channels > 0 {
        true => (block_bytes / channels).max(bits.div_ceil(8)),
        false => bits.div_ceil(8),
    };
    if channels == 0 || block_bytes != channels * bytes {
        refuse!(
            "its header contradicts itself: {channels} channels of {bits} bits in {block_bytes} \
             bytes; convert it to plain PCM"
        );
    }
    let Some(encoding) = Encoding::new(kind, bytes as usize, fields.big_endian) else {
        let name = encoding_name(tag);
        refuse!("its encoding is {bits}-bit {name}, which is not supported; convert it to PCM");
    };
    let mut layout = Layout::new("WAV", encoding);
    layout.channels = channels as usize;
    layout.info.sample_rate = (rate > 0).then_some(rate as f64);
    Ok(layout)
}

fn encoding_name(tag: u64) -> &'static str {
    match tag {
        0x01 => "integer",
        0x02 => "Microsoft ADPCM",
        0x03 => "float",
        0x06 => "A-law",
        0x07 => "mu-law",
        0x11 => "IMA ADPCM",
        0x31 => "GSM 6.10",
        0x50 | 0x55 => "MPEG audio",
        _ => "an unknown codec",
    }
}
