mod channels;
mod npy;
mod sdriq;
mod sigmf;
mod spectra;
mod text;
mod wav;
mod words;

use proptest::prelude::*;
use tempfile::TempDir;

use super::*;

fn seeded() -> ProptestConfig {
    ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        ..ProptestConfig::default()
    }
}

/// Writes files into a new folder, and reads all of the first as (re, im) pairs.
fn read_files(files: &[(&str, &[u8])], options: &Options) -> Result<(Vec<[f64; 2]>, Info), String> {
    let folder = TempDir::new().unwrap();
    for (name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    let read_all = || {
        let mut signal = Signal::open(&folder.path().join(files[0].0), options)?;
        let (mut all, mut samples) = (Vec::new(), vec![Complex::ZERO]);
        while !samples.is_empty() {
            signal.read(3, &mut samples)?;
            all.extend(samples.iter().map(|sample| [sample.re, sample.im]));
        }
        assert_eq!(signal.info.length, Some(all.len() as u64));
        Ok((all, signal.info))
    };
    read_all().map_err(|error: SignalError| error.to_string())
}

#[track_caller]
fn read(name: &str, bytes: &[u8], options: &Options) -> Vec<[f64; 2]> {
    read_files(&[(name, bytes)], options).unwrap().0
}

#[track_caller]
fn assert_refused(name: &str, bytes: &[u8], options: &Options, words: &str) {
    let message = read_files(&[(name, bytes)], options).unwrap_err();
    assert!(
        message.contains(words) && message.contains(name),
        "{message}"
    );
}

/// Whatever is done to a file, the reader gives finite samples or an error.
fn assert_survives_damage(name: &str, good: &[u8], damage: &[(usize, u8)], options: &Options) {
    let mut bytes = good.to_vec();
    for &(at, byte) in damage {
        bytes[at % good.len()] = byte;
    }
    if let Ok((samples, _)) = read_files(&[(name, &bytes)], options) {
        assert!(samples.len() <= bytes.len());
        assert!(samples.as_flattened().iter().all(|part| part.is_finite()));
    }
}

fn damage() -> impl Strategy<Value = Vec<(usize, u8)>> {
    let byte = prop_oneof![any::<u8>(), Just(0), Just(255), b'0'..=b'9'];
    prop::collection::vec((any::<usize>(), byte), 1..5)
}

/// Options for words of `bits` bits, from pairs such as `words=hex columns=2`.
fn flags(bits: u32, flags: &str) -> Options {
    let mut options = Options::default();
    options.text.bits = bits;
    for flag in flags.split_whitespace() {
        match flag.split_once('=').unwrap() {
            ("words", kind) => options.text.words = Some(kind.parse().unwrap()),
            ("columns", names) => options.text.columns = names.split(',').map(Into::into).collect(),
            other => panic!("{other:?}"),
        }
    }
    options
}

/// Reads a file whose signal must be real.
#[track_caller]
fn read_real(name: &str, bytes: impl AsRef<[u8]>, options: &Options) -> (Vec<f64>, Info) {
    let text = String::from_utf8_lossy(bytes.as_ref());
    let read = read_files(&[(name, bytes.as_ref())], options);
    let (samples, info) = read.unwrap_or_else(|error| panic!("{text:?}: {error}"));
    assert!(!info.is_complex, "{text:?}");
    (samples.iter().map(|[re, _]| *re).collect(), info)
}

#[track_caller]
fn assert_noted(info: &Info, words: &str) {
    let is_noted = info.notes.iter().any(|note| note.contains(words));
    assert!(is_noted, "no {words:?} in {:?}", info.notes);
}

fn frames_of(rows: usize, columns: usize, channels: usize) -> Options {
    Options {
        frame: FrameShape {
            rows,
            columns,
            channels,
        },
        ..Options::default()
    }
}

fn iq() -> Options {
    Options {
        iq: true,
        ..Options::default()
    }
}

fn channel(channel: usize) -> Options {
    Options {
        channel: Some(channel),
        ..Options::default()
    }
}

#[test]
fn raw_formats_have_i_first_and_full_scale_at_one() {
    let floats = [-1.0f32, 0.5].map(f32::to_le_bytes);
    for (name, bytes) in [
        ("a.cu8", &[0, 192][..]),
        ("a.cs8", &[128, 64]),
        ("a.CI16", &[0, 128, 0, 64]),
        ("a.ci32", &[0, 0, 0, 128, 0, 0, 0, 64]),
        ("a.cfile", floats.as_flattened()),
    ] {
        assert_eq!(
            read(name, bytes, &Options::default()),
            [[-1.0, 0.5]],
            "{name}"
        );
    }
}

#[test]
fn an_offset_skips_samples_in_binary_and_in_text() {
    let offset = |offset| Options {
        offset,
        ..Options::default()
    };
    assert_eq!(
        read("a.ci8", &[1, 2, 3, 4, 64, 32], &offset(2)),
        [[0.5, 0.25]]
    );
    assert_eq!(read("a.txt", b"1\n2\n3\n", &offset(2)), [[3.0, 0.0]]);
    assert_refused("a.txt", b"1\n2\n3\n", &offset(3), "skips all of its 3");
}

#[test]
fn text_is_in_words_if_all_its_values_are_whole() {
    for (text, is_in_words) in [
        ("1\n-1\n0\n", true),
        ("1.0e+03\n-2.0e+00\n", true),
        ("1.0\n-1.0\n", false),
        ("1000\n0.5\n", false),
    ] {
        let (_, info) = read_files(&[("a.csv", text.as_bytes())], &Options::default()).unwrap();
        assert_eq!(info.is_in_words, is_in_words, "{text:?}");
    }
}

#[test]
fn a_bad_file_is_refused_with_its_cause() {
    let nan = [0.0, 0.0, 0.0, f32::NAN].map(f32::to_le_bytes);
    for (name, bytes, words) in [
        ("a.cf32", &b""[..], "empty"),
        ("a.cf32", nan.as_flattened(), "sample 1 is NaN"),
        ("a.ci16", b"123456", "end inside a sample of 4 bytes"),
        ("a.cu8", b"RIFF....WAVE", "--format wav"),
        ("a.bin", b"1234", "--format"),
        ("a.flac", b"fLaC", "convert it to WAV"),
        ("a.csv", b"0,5\n0,25\n", "--decimal comma"),
        ("a.csv", b"t,a,b\n0,1,2\n1,3,4\n", "--columns 2"),
    ] {
        assert_refused(name, bytes, &Options::default(), words);
    }
}
