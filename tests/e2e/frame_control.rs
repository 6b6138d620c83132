//! Direction, size, cyclic prefix and scaling, chosen for each frame.

use pipefft_hdl::pipeline::Step;
use pipefft_hdl::steps::Kind;
use pipefft_sim::beat::Packing;
use pipefft_sim::bench::Traffic;
use pipefft_sim::frame::{Frame, Request};

use crate::support::configs::{TARGETS, rng, target_in};
use crate::support::cores::{Case, exercise};
use crate::support::frames::{frame_of, noise};
use crate::support::judge::{Noise, assert_bounded};

const ALL: &str = "direction=runtime min_size=2 max_cyclic_prefix=32 block_floating_point=true";

/// Each pairing of orders uses the pipeline and the reorder memory differently.
const ORDERS: [&str; 6] = [
    "",
    "output_order=bit-reversed",
    "output_order=centered",
    "input_order=bit-reversed",
    "input_order=bit-reversed output_order=bit-reversed",
    "input_order=bit-reversed output_order=centered",
];

fn requested(length: usize, inverse: bool, prefix: usize, seed: usize) -> Frame {
    Frame {
        request: Request {
            inverse,
            prefix,
            is_kernel: false,
        },
        ..noise(length, 32768 >> (seed % 3 * 5), &mut rng(seed as u64))
    }
}

fn assert_right_steady_and_rough(case: &Case, frames: &[Frame]) {
    assert_bounded(case, frames);
    for traffic in [Traffic::default(), case.rough_traffic(4)] {
        let mut bench = case.bench(traffic);
        case.assert_streams(&mut bench, frames);
        assert_eq!(bench.activity().frame_errors, 0, "{}", case.keys);
    }
}

#[test]
fn every_ordered_pair_of_sizes_runs_back_to_back() {
    let sizes = || (1..=6).map(|bits| 1 << bits);
    let pairs = sizes().flat_map(|first| sizes().flat_map(move |second| [first, second]));
    let lengths: Vec<usize> = pairs.collect();
    for (turn, order) in ORDERS.into_iter().enumerate() {
        for keys in ["min_size=2", ALL] {
            let target = target_in(turn);
            let case = Case::new(&format!("size=64 target={target} {order} {keys}"));
            let longest_prefix = case.plan.config.max_cyclic_prefix;
            let frame = |(at, &length): (usize, &usize)| {
                requested(
                    length,
                    at % 3 == 0,
                    (at % 5).min(length).min(longest_prefix),
                    at,
                )
            };
            let frames: Vec<_> = lengths.iter().enumerate().map(frame).collect();
            assert_right_steady_and_rough(&case, &frames);
        }
    }
}

#[test]
fn a_prefix_of_nothing_one_sample_or_a_whole_frame_may_follow_any_other() {
    for order in ORDERS {
        for (keys, length) in [
            ("size=32 max_cyclic_prefix=32", 32),
            ("size=2 max_cyclic_prefix=2", 2),
            ("size=32 max_cyclic_prefix=32 backpressure=false", 32),
            (&format!("size=32 {ALL}"), 8),
        ] {
            let prefixes = [0, 1, length];
            let pairs = prefixes.into_iter().flat_map(|a| prefixes.map(|b| [a, b]));
            let frame = |(at, prefix)| requested(length, false, prefix, at);
            let frames: Vec<_> = pairs.flatten().enumerate().map(frame).collect();
            assert_right_steady_and_rough(&Case::new(&format!("{keys} {order}")), &frames);
        }
    }
}

/// The clocks for which a steady input of these frames is paused.
fn pause(keys: &str, frames: &[Frame]) -> u64 {
    let case = Case::new(keys);
    let mut bench = case.bench(Traffic::default());
    case.assert_streams(&mut bench, frames);
    let activity = bench.activity();
    activity.last_in - activity.first_in + 1 - activity.beats_in
}

#[test]
fn a_change_of_direction_costs_no_clock() {
    for size in [2, 4, 64] {
        let frames: Vec<_> = (0..12)
            .map(|at| requested(size, at % 3 == 1, 0, at))
            .collect();
        assert_eq!(pause(&format!("size={size} direction=runtime"), &frames), 0);
    }
}

#[test]
fn short_frames_of_one_size_stream_without_a_pause() {
    for length in [2, 16] {
        let frames: Vec<_> = (0..40).map(|at| requested(length, false, 0, at)).collect();
        let keys = "size=64 min_size=2";
        // The first of them may count as a change of size.
        assert_eq!(pause(keys, &frames), pause(keys, &frames[..20]));
    }
}

/// Short frames with hardly a prefix put the most in flight.
#[test]
fn each_frame_gets_its_own_tags_back_from_the_detour() {
    for (keys, length) in [
        ("size=256 min_size=16 target=ecp5", 16),
        (
            "size=256 min_size=16 target=ecp5 output_order=bit-reversed clocks_per_sample=2",
            16,
        ),
        ("size=60 target=ice40", 60),
        (
            "size=64 input_order=bit-reversed block_floating_point=true",
            64,
        ),
    ] {
        let case = Case::new(&format!("{keys} direction=runtime max_cyclic_prefix=60"));
        let is_detour = |step: &&Step| matches!(step.kind, Kind::Detour(_));
        assert_eq!(case.plan.steps().filter(is_detour).count(), 2, "{keys}");
        let frame = |at: usize| {
            let prefix = if at % 20 == 19 {
                length.min(60)
            } else {
                at % 7 / 6
            };
            requested(length, at.count_ones() % 2 == 1, prefix, at)
        };
        assert_right_steady_and_rough(&case, &Vec::from_iter((0..45).map(frame)));
    }
}

#[test]
fn a_prefix_pauses_the_input_for_its_length_and_leaves_no_gap_in_the_output() {
    for (keys, clocks_per_beat) in [
        ("", 1),
        ("backpressure=false target=ice40", 1),
        ("", 2),
        ("", 3),
    ] {
        let keys =
            format!("size=32 max_cyclic_prefix=32 clocks_per_sample={clocks_per_beat} {keys}");
        for prefix in [1, 2, 3, 8, 32] {
            let frames: Vec<_> = (0..8).map(|at| requested(32, false, prefix, at)).collect();
            let case = Case::new(&keys);
            let mut bench = case.bench(Traffic::default());
            case.assert_streams(&mut bench, &frames);
            let activity = bench.activity();
            let clocks = activity.last_out - activity.first_out;
            assert_eq!(
                clocks,
                (activity.beats_out - 1) * clocks_per_beat,
                "{keys}: prefix {prefix}"
            );
        }
    }
}

#[test]
fn a_request_out_of_range_is_clamped_and_raises_frame_error() {
    let case = Case::new("size=64 min_size=8 max_cyclic_prefix=20");
    let packing = Packing::new(&case.plan.config);
    // Halvings and prefix as asked, the length and prefix that result, and the errors raised.
    for (halvings, asked_prefix, length, prefix, errors) in [
        (3, 8, 8, 8, 0),
        (4, 0, 8, 0, 1),
        (31, 0, 8, 0, 1),
        (0, 20, 64, 20, 0),
        (0, 21, 64, 20, 1),
        (0, 0x8000, 64, 20, 1),
        (2, 17, 16, 16, 1),
        (16, 0xffff, 8, 8, 1),
    ] {
        let frames = [
            requested(length, false, prefix, 0),
            requested(64, false, 0, 1),
        ];
        let mut bench = case.bench(Traffic::default());
        for (at, mut beat) in packing.input_beats(&frames[0]).enumerate() {
            if at == 0 {
                beat.user = halvings << 8 | asked_prefix << 16;
            }
            case.assert_ok(bench.offer(beat));
        }
        bench.await_result_of(&frames[0]);
        case.assert_ok(bench.send(&frames[1]));
        case.assert_gives(&mut bench, &frames);
        let raised = bench.activity().frame_errors;
        assert_eq!(raised, errors, "k = {halvings}, prefix = {asked_prefix}");
    }
}

#[test]
fn block_floating_point_keeps_the_precision_of_quiet_frames() {
    let (peak, mut rng) = (32768 / 100, rng(1));
    let frames: Vec<_> = (0..16).map(|_| noise(1024, peak, &mut rng)).collect();
    let [fixed, floating] =
        ["", "block_floating_point=true"].map(|keys| Noise::of(&Case::new(keys), &frames).sqnr_db);
    assert!(floating - fixed >= 25.0, "{floating} dB against {fixed} dB");
}

/// Levels on both sides of each power of two, where rounding decides whether a value still fits.
#[test]
fn block_floating_point_never_saturates_at_the_edge_of_a_shift() {
    for rounding in ["convergent", "half-up", "truncate"] {
        let keys = "size=8 input_width=8 output_width=6 block_floating_point=true";
        let case = Case::new(&format!("{keys} rounding={rounding}"));
        let with_sum = |sum: i64| frame_of(8, |n| ((sum + n as i64).div_euclid(8), 0));
        let frames: Vec<_> = (-1024..=1016).map(with_sum).collect();
        assert_right_steady_and_rough(&case, &frames);
    }
}

#[test]
fn icarus_agrees_with_all_controls_together_on_every_target() {
    for target in TARGETS {
        let keys = format!("size=64 target={target} {ALL}");
        exercise(&keys).icarus().unwrap();
    }
}

#[test]
fn a_core_that_chooses_nothing_per_frame_has_no_port_or_cost_for_it() {
    let plain = Case::new("size=256");
    assert!(!plain.verilog().contains("s_axis_tuser"));
    for keys in ALL.split(' ') {
        let cost = Case::new(&format!("size=256 {keys}")).plan.cost;
        assert!(
            cost.lut + cost.ff > plain.plan.cost.lut + plain.plan.cost.ff,
            "{keys}"
        );
    }
}
