//! `pipefft explore`.

use serde_json::Value;

use crate::support::scratch::Scratch;

fn cores(scratch: &Scratch, arguments: &str) -> Vec<Value> {
    let report = scratch
        .pipefft(&format!("explore --json {arguments}"))
        .succeeded();
    let report: Value = serde_json::from_str(&report).unwrap();
    let cores = report["cores"].as_array().unwrap().clone();
    assert!(!cores.is_empty());
    cores
}

fn number(core: &Value, field: &str) -> f64 {
    core[field].as_f64().unwrap()
}

fn flags(core: &Value) -> String {
    let words = core["flags"].as_array().unwrap().iter();
    words
        .map(|word| word.as_str().unwrap())
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn each_row_meets_the_goal_and_its_flags_give_that_core() {
    let scratch = Scratch::new();
    scratch.write("mine.toml", "size = 64\noutput_order = 'centered'");
    let arguments = "mine.toml --device up5k --sqnr 80 --sample-rate 10M --freq 48";
    let table = scratch.pipefft(&format!("explore {arguments}")).succeeded();
    for core in cores(&scratch, arguments) {
        assert!(table.contains(&format!("{}\n", flags(&core))), "{table}");
        let summary = scratch.gen_verilog(&flags(&core)).succeeded();
        let manifest: Value = serde_json::from_str(&scratch.read("out/fft.json")).unwrap();
        let config = &manifest["config"];
        assert_eq!(
            [&config["target"], &config["output_order"]],
            ["ice40", "centered"]
        );
        assert_eq!(manifest["latency"], core["latency"]);
        assert!(
            summary.contains(&format!("{:.1} dB", number(&core, "sqnr_db"))),
            "{summary}"
        );
        assert!((80.0..87.0).contains(&number(&core, "sqnr_db")), "{core}");
        assert!(number(config, "clocks_per_sample") <= 4.0 && number(&core, "dsp") <= 8.0);
    }
}

#[test]
fn no_row_is_beaten_by_another() {
    let cores = cores(&Scratch::new(), "--size 256 --device lfe5u-25f");
    assert!(cores.len() > 3);
    for (at, core) in cores.iter().enumerate() {
        let beats = |other: &Value| {
            let is_less = |field| number(other, field) <= number(core, field);
            let is_more = |field| number(other, field) >= number(core, field);
            ["dsp", "ram", "lut"].into_iter().all(is_less)
                && ["sqnr_db", "sample_rate"].into_iter().all(is_more)
        };
        assert!(
            !cores[..at].iter().chain(&cores[at + 1..]).any(beats),
            "{core}"
        );
    }
}

#[test]
fn a_rate_above_the_clock_takes_lanes_and_a_given_key_stays() {
    let arguments = "--size 64 --device lfe5u-85f --sample-rate 500M --guard-bits 2";
    for core in cores(&Scratch::new(), arguments) {
        let flags = flags(&core);
        assert!(
            flags.contains("--lanes 4") && flags.matches("--guard-bits").count() == 1,
            "{flags}"
        );
    }
}

#[test]
fn a_goal_out_of_reach_fails_with_the_reason() {
    let scratch = Scratch::new();
    for (arguments, reason) in [
        ("--size 64 --sqnr 200", "`input_width`"),
        ("--size 64 --sample-rate 100M --real-input", "40.0 MS/s"),
        ("--size 16384", "block RAMs"),
    ] {
        let outcome = scratch.pipefft(&format!("explore --device up5k {arguments}"));
        assert!(
            outcome.status == Some(1) && outcome.stderr.contains(reason),
            "{outcome:?}"
        );
    }
    scratch
        .pipefft("explore --device up5k --sqnr NaN")
        .refused(&["--sqnr"]);
    scratch
        .pipefft("explore --device up5k --target ecp5")
        .refused(&["`target`", "up5k"]);
}
