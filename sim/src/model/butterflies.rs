//! The steps of a transform that only add, or move parts about.

use num_complex::Complex;
use pipefft_hdl::steps::butterfly::Bypass;
use pipefft_hdl::steps::{Butterfly, Swap};
use pipefft_hdl::stream::Digits;

use super::flow::Operation;
use super::rotation::quarter_turn;

pub fn butterfly(digits: &Digits, place: usize, bypass: Option<Bypass>) -> Operation {
    let span = digits.points(0..place);
    Box::new(move |flow| {
        if span >= flow.samples.len() && bypass == Some(Bypass::Double) {
            flow.change_parts(|part| 2 * part);
            flow.more_shift -= 1;
        }
        for group in flow.samples.chunks_exact_mut(2 * span) {
            let (first, second) = group.split_at_mut(span);
            for (a, b) in first.iter_mut().zip(second) {
                (*a, *b) = (*a + *b, *a - *b);
            }
        }
    })
}

/// Its offset is left out, since the rounding's model adds a half of its own.
pub fn turning_butterfly(plan: &Butterfly, digits: &Digits) -> Operation {
    let mut add = butterfly(digits, plan.place, plan.bypass);
    let mut turn = plan.turn.map(|places| quarter_turn(places, digits));
    Box::new(move |flow| {
        add(flow);
        turn.iter_mut().for_each(|turn| turn(flow));
    })
}

pub fn swap(&Swap { by_tag }: &Swap) -> Operation {
    Box::new(move |flow| {
        if !by_tag || flow.request.inverse {
            (flow.samples.iter_mut()).for_each(|z| *z = Complex::new(z.im, z.re));
        }
    })
}

pub fn pack() -> Operation {
    Box::new(|flow| {
        let packed = |pair: &[Complex<i64>]| Complex::new(pair[0].re, pair[1].re);
        flow.rebuild(|old, new| new.extend(old.chunks(2).map(packed)));
    })
}

pub fn unpack() -> Operation {
    Box::new(|flow| {
        flow.rebuild(|old, new| {
            new.extend(
                old.iter()
                    .flat_map(|pair| [pair.re, pair.im].map(Complex::from)),
            )
        })
    })
}

pub fn fold(lanes: usize) -> Operation {
    Box::new(move |flow| {
        flow.rebuild(|old, new| {
            new.extend(
                old.chunks(lanes)
                    .map(|beat| beat.iter().sum::<Complex<i64>>()),
            )
        })
    })
}

pub fn mirror(digits: &Digits) -> Operation {
    let size = digits.size();
    let positions = digits.positions_of(&Digits::natural(digits.radices(digits.places())));
    Box::new(move |flow| {
        flow.rebuild(|old, new| {
            for k in 0..size {
                let (z, mirrored) = (old[positions[k]], old[positions[(size - k) % size]].conj());
                new.extend([z + mirrored, (z - mirrored) * -Complex::i()]);
            }
        });
    })
}

pub fn merge() -> Operation {
    Box::new(|flow| {
        flow.rebuild(|old, new| {
            new.extend(old.chunks(2).map(|pair| pair[0] + pair[1]));
            new.push(Complex::new(old[0].re - old[1].re, 0));
        });
    })
}
