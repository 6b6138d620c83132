//! Reads from a core's waveform what flowed into each of its steps.

use std::collections::HashMap;

use num_complex::Complex;
use pipefft_hdl::pipeline::Step;
use pipefft_hdl::planner::Plan;
use pipefft_hdl::steps::Kind;
use vcd::{Command, Header, IdCode, Parser, Value};

/// One lane of one beat.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Word {
    pub value: Complex<f64>,
    pub carry: bool,
    pub saturated: bool,
}

/// The input ports of one step. A port that the step lacks reads as zero.
struct Tap<'a> {
    step: &'a Step,
    /// The tick, `valid` and `refusing`.
    control: [Option<IdCode>; 3],
    /// `re`, `im`, `carry` and `saturated` of each lane.
    lanes: Vec<[Option<IdCode>; 4]>,
    /// For each clock on which the step has moved, whether it took a beat.
    took: Vec<bool>,
    words: Vec<Word>,
}

impl<'a> Tap<'a> {
    /// `section` is the path of the section whose step number `at` this is.
    fn new(header: &Header, section: [&str; 2], at: usize, step: &'a Step) -> Self {
        let scope = format!("steps_{at}");
        let code = |path: &[&str]| {
            let variable = header.find_var(&[&section[..], &[&scope], path].concat());
            variable.map(|variable| variable.code)
        };
        // The steps that double the rate move on every tick, but take on every second.
        let tick: &[&str] = match matches!(step.kind, Kind::Merge(_) | Kind::Unpack(_)) {
            true => &["block", "input_tick"],
            false => &["tick"],
        };
        let lane = |lane| {
            let lane = format!("data_{lane}");
            ["re", "im", "carry", "saturated"].map(|name| code(&["block", "inlet", &lane, name]))
        };
        Self {
            step,
            control: [
                tick,
                &["block", "inlet", "control", "valid"],
                &["block", "refusing"],
            ]
            .map(code),
            lanes: (0..step.input.lanes()).map(lane).collect(),
            took: Vec::new(),
            words: Vec::new(),
        }
    }

    fn sample(&mut self, levels: &HashMap<IdCode, i128>) {
        let level = |code: Option<IdCode>| code.map_or(0, |code| levels[&code]);
        let [tick, valid, refusing] = self.control.map(|code| level(code) == 1);
        if !tick {
            return;
        }
        self.took.push(valid && !refusing);
        // The data comes `lookahead` moves after its valid.
        let announced = self
            .took
            .len()
            .checked_sub(1 + self.step.input.lookahead as usize);
        if announced.is_some_and(|at| self.took[at]) {
            let part = |code| self.step.input.format.part.wrap(level(code)) as f64;
            self.words
                .extend(self.lanes.iter().map(|&[re, im, carry, saturated]| Word {
                    value: Complex::new(part(re), part(im)),
                    carry: level(carry) == 1,
                    saturated: level(saturated) == 1,
                }));
        }
    }
}

/// For each step of the plan, the words that it took, in order.
pub fn inputs_of_steps(plan: &Plan, waveform: &[u8]) -> Vec<Vec<Word>> {
    let mut parser = Parser::new(waveform);
    let (header, top) = (parser.parse_header().unwrap(), plan.config.name.as_str());
    let clock = header.find_var(&[top, "clk"]).unwrap().code;
    let mut taps = Vec::new();
    for (section, steps) in plan.pipeline.sections.iter().map(|s| &s.steps).enumerate() {
        for (at, step) in steps.iter().enumerate() {
            let section = format!("sections_{section}");
            taps.push(Tap::new(&header, [top, &section], at, step));
        }
    }
    let mut levels = HashMap::new();
    let append = |number: i128, bit: &Value| number << 1 | i128::from(*bit == Value::V1);
    for command in parser {
        match command.unwrap() {
            Command::ChangeScalar(code, Value::V0) if code == clock => {
                taps.iter_mut().for_each(|tap| tap.sample(&levels));
            }
            Command::ChangeScalar(code, bit) => _ = levels.insert(code, append(0, &bit)),
            Command::ChangeVector(code, bits) => {
                _ = levels.insert(code, bits.iter().fold(0, append))
            }
            _ => {}
        }
    }
    taps.into_iter().map(|tap| tap.words).collect()
}
