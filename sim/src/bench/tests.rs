//! The bench must notice each broken rule, so it is run around an echo that breaks them.

use num_complex::Complex;

use super::*;
use crate::frame::{Request, Value};

const SIZE: usize = 4;

/// Gives back each frame once all of it is in. `spoil` may change what the ports show.
struct Echo<F> {
    beats: VecDeque<Beat>,
    partial: usize,
    spoil: F,
}

impl<F: FnMut(&Inputs, &mut Outputs)> Device for Echo<F> {
    fn cycle(&mut self, inputs: &Inputs) -> std::io::Result<Outputs> {
        let is_whole = self.beats.len() > self.partial;
        let mut outputs = Outputs {
            ready: true,
            beat: self.beats.front().filter(|_| is_whole).cloned(),
            frame_error: false,
        };
        if is_whole && inputs.ready {
            self.beats.pop_front();
        }
        if inputs.valid {
            let mut beat = inputs.beat.clone();
            beat.user = self.partial as u64;
            self.beats.push_back(beat);
            self.partial = (self.partial + 1) % SIZE;
        }
        (self.spoil)(inputs, &mut outputs);
        Ok(outputs)
    }
}

fn frame(number: i64) -> Frame {
    Frame {
        request: Request::default(),
        samples: (0..SIZE as i64).map(|n| Complex::new(number, -n)).collect(),
    }
}

/// Sends 50 frames under rough traffic, and checks that they come back.
fn run(spoil: impl FnMut(&Inputs, &mut Outputs)) -> Result<Activity, Fault> {
    let mut config = Config::default();
    (config.size, config.min_size, config.hop) = (SIZE, SIZE, SIZE);
    let traffic = Traffic {
        seed: 1,
        gaps: 0.3,
        stalls: 0.3,
        longest_burst: 10,
        junk: true,
    };
    let echo = Echo {
        beats: VecDeque::new(),
        partial: 0,
        spoil,
    };
    let mut bench = Bench::around(echo, &config, SIZE as u64, traffic)?;
    (0..50).try_for_each(|number| bench.send(&frame(number)))?;
    bench.finish()?;
    bench.idle(20)?;
    for number in 0..50 {
        let bins = bench.receive().expect("a spectrum for each frame").bins;
        let sent = frame(number).samples.into_iter().map(Value::Complex);
        assert!(bins.iter().map(|bin| bin.value).eq(sent));
    }
    Ok(bench.activity())
}

#[test]
fn a_sound_device_passes_and_meets_gaps_and_stalls() {
    let (mut gaps, mut stalls) = (0, 0);
    let activity = run(|inputs, outputs| {
        gaps += u32::from(!inputs.valid);
        stalls += u32::from(!inputs.ready && outputs.beat.is_some());
    });
    let activity = activity.unwrap();
    assert_eq!((activity.beats_in, activity.beats_out), (200, 200));
    assert!(gaps > 100 && stalls > 100, "{gaps} gaps, {stalls} stalls");
}

#[test]
fn a_beat_that_changes_while_stalled_is_a_fault() {
    let result = run(|inputs, outputs| {
        if let Some(beat) = &mut outputs.beat {
            beat.parts[0] ^= u128::from(inputs.ready);
        }
    });
    assert!(matches!(result, Err(Fault::StalledBeatChanged(_))));
}

#[test]
fn a_missing_last_is_a_fault() {
    let result = run(|_, outputs| outputs.beat.iter_mut().for_each(|beat| beat.last = false));
    assert!(matches!(result, Err(Fault::MisplacedLast(_))));
}

#[test]
fn a_beat_from_nowhere_is_a_fault() {
    let result = run(|_, outputs| outputs.beat = Some(Beat::default()));
    assert!(matches!(result, Err(Fault::SurplusBeat(_))));
}

#[test]
fn a_device_that_never_gives_or_never_takes_is_a_fault() {
    let silent = run(|_, outputs| outputs.beat = None);
    assert!(matches!(silent, Err(Fault::Stuck(_))));
    let closed = run(|_, outputs| *outputs = Outputs::default());
    assert!(matches!(closed, Err(Fault::Stuck(_))));
}
