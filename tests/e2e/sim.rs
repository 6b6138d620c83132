//! `pipefft sim`, as a user runs it.

mod advice;
mod chaining;
pub mod verilator;

use std::f64::consts::TAU;
use std::fs;
use std::io::Write;
use std::process::Stdio;

use serde_json::Value;

use crate::support::scratch::Scratch;

#[track_caller]
pub fn report(scratch: &Scratch, flags: &str) -> Value {
    let stdout = scratch.pipefft(&format!("sim --json {flags}")).succeeded();
    serde_json::from_str(&stdout).unwrap()
}

#[track_caller]
fn assert_near(figure: &Value, expected: f64, margin: f64) {
    let is_near = |figure: f64| (figure - expected).abs() <= margin;
    assert!(
        figure.as_f64().is_some_and(is_near),
        "{figure}, not {expected}"
    );
}

/// A tone of half of full scale at -1/8 of the sample rate, as 16-bit I/Q.
fn tone(samples: u32) -> Vec<u8> {
    let parts = (0..samples).flat_map(|n| {
        let (sin, cos) = (-TAU * f64::from(n) / 8.0).sin_cos();
        [cos, sin].map(|part| (16384.0 * part).round() as i16)
    });
    parts.flat_map(i16::to_le_bytes).collect()
}

/// The CSV for a text file, through a core that is exact at four points.
fn exact_csv(samples: &str, flags: &str) -> String {
    let scratch = Scratch::new();
    scratch.write("in.txt", samples);
    report(
        &scratch,
        &format!("--size 4 --shift 0 --input in.txt --output out.csv {flags}"),
    );
    scratch.read("out.csv").trim().replace('\n', " ")
}

#[test]
fn the_bare_command_clocks_the_core_and_reports_in_words() {
    let text = Scratch::new().pipefft("sim").succeeded();
    for words in [
        "rtl: every output equals",
        "1/1024",
        "SFDR",
        "-1.0 dBFS in bin  103",
    ] {
        assert!(text.contains(words), "no {words:?} in:\n{text}");
    }
}

#[test]
fn the_csv_holds_the_integers_in_the_order_of_the_core() {
    let ramp = "1\n2\n3\n4\n";
    let natural = "frame,bin,re,im 0,0,10,0 0,1,-2,2 0,2,-2,0 0,3,-2,-2";
    assert_eq!(exact_csv(ramp, ""), natural);
    assert_eq!(
        exact_csv(ramp, "--input-order bit-reversed --lanes 2"),
        natural
    );
    assert_eq!(
        exact_csv(ramp, "--output-order centered --direction inverse"),
        "frame,bin,re,im 0,2,-2,0 0,3,-2,2 0,0,10,0 0,1,-2,-2"
    );
    assert_eq!(
        exact_csv("1\n2\n3\n4\n2\n0\n0\n0\n9\n", "--power true --average 2"),
        "frame,bin,power 0,0,52 0,1,6 0,2,4 0,3,6"
    );
}

#[test]
fn each_frame_takes_its_turn_of_the_lists() {
    let core = "--direction runtime --min-size 2 --max-cyclic-prefix 1";
    let lists = "--frame-direction inverse,forward --frame-size 4,2 --frame-prefix 0,1";
    assert_eq!(
        exact_csv("1\n2\n3\n4\n5\n7\n", &format!("{core} {lists}")),
        "frame,bin,re,im 0,0,10,0 0,1,-2,-2 0,2,-2,0 0,3,-2,2 1,1,-2,0 1,0,12,0 1,1,-2,0"
    );
}

#[test]
fn block_floating_point_reports_each_shift_and_keeps_the_levels() {
    let scratch = Scratch::new();
    scratch.write("a.ci16", tone(64));
    let flags = "--size 64 --block-floating-point true --input a.ci16 --gain 0.1 --output a.csv";
    let report = report(&scratch, flags);
    assert_near(&report["peaks"][0]["level_dbfs"], -26.02, 0.01);
    assert_near(&report["max_shift"], 2.5, 0.5);
    let csv = scratch.read("a.csv");
    assert!(csv.starts_with("frame,bin,re,im,shift\n"));
    assert!(csv.ends_with(&format!(",{}\n", report["max_shift"])));
}

#[test]
fn both_engines_give_the_same_file_and_figures() {
    let scratch = Scratch::new();
    for core in [
        "--size 32",
        "--size 32 --lanes 4 --shift 1 --output-width 16",
        "--size 32 --real-input true --window hann --power true --average 4",
        "--size 32 --min-size 8 --frame-size 8,32 --block-floating-point true",
    ] {
        let run = |engine| report(&scratch, &format!("{core} --signal noise {engine}"));
        let mut clocked = run("--gaps 0.3 --stalls 0.3 --output rtl.csv");
        assert_eq!(clocked["engine"], "rtl");
        clocked["engine"] = "model".into();
        assert_eq!(clocked, run("--engine model --output model.csv"), "{core}");
        assert_eq!(scratch.read("rtl.csv"), scratch.read("model.csv"), "{core}");
    }
}

#[test]
fn a_recording_gets_its_peak_in_hertz_and_its_padding_counted() {
    let scratch = Scratch::new();
    scratch.write("a.bin", tone(200));
    let flags = "--size 64 --input a.bin --format cs16 --sample-rate 8k --offset 3";
    let whole = report(&scratch, &format!("{flags} --frames 2"));
    assert_eq!(
        [&whole["frames"], &whole["padded"], &whole["clipped"]],
        [2, 0, 0]
    );
    assert_eq!(whole["peaks"][0]["bin"], 56);
    assert_eq!(whole["peaks"][0]["frequency_hz"], -1000.0);
    assert_near(&whole["peaks"][0]["level_dbfs"], -6.02, 0.01);
    let loud = report(&scratch, &format!("{flags} --gain 2.5"));
    assert_eq!(
        [&loud["frames"], &loud["padded"], &loud["clipped"]],
        [4, 59, 98]
    );
    assert_eq!(loud["notes"][0], "The last frame was padded with 59 zeros.");
    assert_eq!(
        loud["notes"][1],
        "The input clipped; --gain 1.99 would fill the input's range."
    );
}

#[test]
fn the_largest_offset_of_a_bin_is_reported_once_there_are_frames_enough() {
    let scratch = Scratch::new();
    let noise = "--engine model --signal noise --size 64";
    let offset = |flags| report(&scratch, &format!("{noise} {flags}"))["largest_offset"].take();
    assert!(offset("--frames 99").is_null() && offset("--frames 100 --power").is_null());

    let clean = offset("--frames 10000");
    assert_near(
        &clean["floor_lsb"],
        (2.0 * (1.0 + 1.0 / 64.0) / 12.0_f64).sqrt(),
        1e-9,
    );
    assert_near(&clean["chance_lsb"], 0.01, 0.002);
    assert_near(&clean["lsb"], 0.01, 0.005);
    // Truncation takes half an LSB from both parts of every bin.
    assert_near(
        &offset("--frames 1000 --rounding truncate")["lsb"],
        0.7,
        0.1,
    );

    let text = scratch
        .pipefft(&format!("sim {noise} --frames 100"))
        .succeeded();
    assert!(text.contains("Offset       largest 0."), "{text}");
}

#[test]
fn saturation_is_counted_and_is_no_failure() {
    let flags = "--size 16 --output-width 16 --shift 0 --frames 3";
    let report = report(&Scratch::new(), flags);
    assert_eq!([&report["saturated"], &report["mismatches"]], [3, 0]);
    assert_near(&report["unclamped_sqnr_db"], 0.8, 0.2);
}

#[test]
fn an_array_of_spectra_goes_back_through_an_inverse_core() {
    let scratch = Scratch::new();
    scratch.write("in.csv", "4,0\n8,-4\n0,12\n-4,0\n".repeat(3));
    report(
        &scratch,
        "--size 4 --output-order centered --input in.csv --output a.npy",
    );
    let inverse = "--size 4 --direction inverse --shift 0 --gain 0.000030517578125";
    report(
        &scratch,
        &format!("{inverse} --input a.npy --output back.csv"),
    );
    assert!(
        scratch
            .read("back.csv")
            .ends_with("2,0,4,0\n2,1,8,-4\n2,2,0,12\n2,3,-4,0\n")
    );
}

#[cfg(unix)]
#[test]
fn raw_samples_can_come_through_a_pipe() {
    let scratch = Scratch::new();
    let mut command = scratch.command(env!("CARGO_BIN_EXE_pipefft"));
    command.args("sim --size 16 --input /dev/stdin --format ci16 --offset 8 --json".split(' '));
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(&tone(40)).unwrap();
    let report: Value = serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!([&report["frames"], &report["peaks"][0]["bin"]], [2, 14]);
}

#[test]
fn plots_have_axes_and_a_legend_and_a_name_stays_text() {
    let scratch = Scratch::new();
    scratch.write("<a&b>.ci16", tone(16 * 40));
    let flags = "--size 16 --input <a&b>.ci16 --sample-rate 2M --plot";
    report(&scratch, &format!("{flags} many.svg"));
    report(&scratch, &format!("{flags} one.svg --frames 1"));
    let (many, one) = (scratch.read("many.svg"), scratch.read("one.svg"));
    for words in [
        "&lt;a&amp;b&gt;",
        "Frequency (MHz)",
        "Level (dBFS)",
        "Golden",
        "Error",
    ] {
        assert!(many.contains(words) && one.contains(words), "{words}");
    }
    assert!(many.contains("Time (µs)") && !one.contains("Time") && !many.contains("NaN,"));
    report(&scratch, &format!("{flags} a.PNG"));
    assert!(
        fs::read(scratch.path("a.PNG"))
            .unwrap()
            .starts_with(b"\x89PNG")
    );
}

#[test]
fn silence_gives_a_report_and_a_plot() {
    let scratch = Scratch::new();
    scratch.write("a.ci8", [0; 200]);
    let report = report(&scratch, "--size 2 --input a.ci8 --plot a.svg");
    assert_eq!(report["notes"][0], "The signal is all zeros.");
    assert!(report["sqnr_db"].is_null() && !scratch.read("a.svg").contains(",NaN"));
}

#[test]
fn the_waveforms_hold_the_ports_and_follow_the_seed() {
    let scratch = Scratch::new();
    let dump = |seed: u32| {
        report(
            &scratch,
            &format!("--size 8 --signal impulse --gaps 0.5 --seed {seed} --vcd a.vcd"),
        );
        scratch.read("a.vcd")
    };
    assert!(dump(1).contains("m_axis_tvalid"));
    assert!(dump(1) == dump(1) && dump(1) != dump(2));
}

#[test]
fn no_output_replaces_an_input_or_outlives_a_failure() {
    let scratch = Scratch::new();
    let files = [
        ("in.csv", "1\n2\n"),
        ("old.csv", "kept"),
        ("core/a.toml", "size = 2\nwindow = 'w.txt'"),
        ("core/w.txt", "1\n0.5\n"),
    ];
    files
        .iter()
        .for_each(|(name, text)| scratch.write(name, text));
    for flags in [
        "--output core/../in.csv",
        "--output core/w.txt",
        "--vcd core/a.toml",
    ] {
        let command = format!("sim core/a.toml --input in.csv {flags}");
        scratch
            .pipefft(&command)
            .refused(&["would overwrite the input"]);
    }
    scratch.write("nan.cf32", [[0; 400], [255; 400]].concat());
    let command = "sim --size 2 --input nan.cf32 --output old.csv --plot a.svg --vcd a.vcd";
    scratch
        .pipefft(command)
        .refused(&["nan.cf32", "sample 50 is NaN"]);
    files
        .iter()
        .for_each(|(name, text)| assert_eq!(&scratch.read(name), text));
    assert_eq!(fs::read_dir(scratch.path("")).unwrap().count(), 4);
}

#[test]
fn flags_that_cannot_work_are_refused_with_the_fix() {
    let scratch = Scratch::new();
    for (flags, words) in [
        ("--input missing.wav", "missing.wav"),
        ("--engine model --vcd a.vcd", "--engine rtl"),
        ("--backpressure false --stalls 0.5", "`backpressure`"),
        ("--gaps 1", "0 to 0.99"),
        ("--gain nan", "other than zero"),
        ("--plot a.jpg", ".svg or .png"),
        ("--output a.wav", ".csv or .npy"),
        ("--output a.txt --vcd ./a.txt", "both name"),
        ("--output nowhere/a.csv", "cannot write"),
        ("--frame-direction inverse", "--direction runtime"),
        ("--frame-size 64", "`min_size`"),
        ("--frame-prefix 1", "`max_cyclic_prefix`"),
        ("--power true --average 4 --frames 3", "`average` is 4"),
    ] {
        scratch.pipefft(&format!("sim {flags}")).refused(&[words]);
    }
}

#[test]
fn the_manual_explains_every_field_of_the_report() {
    let page = include_str!("../../docs/simulation.md");
    let report = report(&Scratch::new(), "--size 8 --frames 100");
    for object in [&report, &report["peaks"][0], &report["largest_offset"]] {
        for field in object.as_object().unwrap().keys() {
            assert!(page.contains(&format!("`{field}`")), "{field}");
        }
    }
}
