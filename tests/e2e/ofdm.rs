//! The OFDM example, as it is and with clocked cores in place of the models.

#[path = "../../examples/ofdm.rs"]
mod example;

use num_complex::Complex;
use pipefft_hdl::planner::Plan;
use pipefft_sim::bench::{Bench, Fault, Traffic};
use pipefft_sim::frame::{Frame, Request, Value};

use self::example::{LTE, WIFI};

type Samples = Vec<Complex<i64>>;

fn clocked(keys: &str, prefix: usize) -> impl FnMut(Samples) -> Result<Samples, Fault> + use<> {
    let traffic = Traffic {
        gaps: 0.1,
        stalls: 0.1,
        ..Traffic::default()
    };
    let mut bench = Bench::new(&Plan::new(&keys.parse().unwrap()), traffic).unwrap();
    let request = Request {
        prefix,
        ..Request::default()
    };
    move |samples| {
        bench.send(&Frame { request, samples })?;
        bench.finish()?;
        let bins = bench.receive().unwrap().bins.into_iter();
        let values = bins.map(|bin| match bin.value {
            Value::Complex(value) if !bin.saturated => value,
            _ => panic!("{bin:?}"),
        });
        Ok(values.collect())
    }
}

#[test]
fn the_example_runs() {
    example::main().unwrap();
}

#[test]
fn clocked_cores_carry_64_qam_without_a_bit_error() {
    for (modem, bits) in [(WIFI, 62400), (LTE, 37800)] {
        let [transmitter, receiver] = modem.cores();
        let quality = example::link(
            modem,
            clocked(&transmitter, modem.prefix),
            clocked(&receiver, 0),
        )
        .unwrap();
        assert_eq!((quality.bits, quality.bit_errors), (bits, 0));
        // Two roundings to 16 bits, of a signal that is some 20 dB below full scale.
        assert!(quality.evm_db < -70.0, "{} dB", quality.evm_db);
    }
}

#[test]
fn the_link_has_errors_if_the_prefix_is_not_cyclic() {
    let [transmitter, receiver] = WIFI.cores();
    let mut transmit = clocked(&transmitter, 0);
    let with_silence = |frame| Ok([vec![Complex::ZERO; WIFI.prefix], transmit(frame)?].concat());
    let quality = example::link(WIFI, with_silence, clocked(&receiver, 0)).unwrap();
    assert!(quality.bit_errors > 0);
}
