//! The steps of a spectrum analyser.

use pipefft_hdl::config::AverageMode;
use pipefft_hdl::steps::{Accumulate, Decibels};

use super::flow::Operation;

pub fn power() -> Operation {
    Box::new(|flow| {
        let square = |part: i64| i128::from(part).pow(2);
        let powers = flow.samples.drain(..).map(|z| square(z.re) + square(z.im));
        flow.powers.extend(powers);
    })
}

pub fn accumulate(&Accumulate { frames, mode, .. }: &Accumulate) -> Operation {
    let (mut totals, mut summed) = (Vec::<(i128, bool)>::new(), 0);
    Box::new(move |flow| {
        let copies = flow.more_copies + 1;
        totals.resize(flow.powers.len(), (0, false));
        for (position, (total, saturated)) in totals.iter_mut().enumerate() {
            *total = match mode {
                AverageMode::Mean => *total + flow.powers[position] * i128::from(copies),
                AverageMode::Peak => flow.powers[position].max(*total),
            };
            *saturated |= flow.is_saturated(position);
        }
        flow.powers.clear();
        summed = (summed + copies) % frames;
        if summed == 0 {
            (flow.powers, flow.saturated) = totals.drain(..).unzip();
        }
    })
}

pub fn decibels() -> Operation {
    let level = |power: f64| (1280.0 * libm::log10(power)).round() as i128;
    let steps = 1 << Decibels::MANTISSA_BITS;
    let of_mantissa = |mantissa: i128| match mantissa {
        0 => 0,
        _ => level(1.0 + (mantissa as f64 + 0.5) / steps as f64),
    };
    let of_mantissas: Vec<i128> = (0..steps).map(of_mantissa).collect();
    let of_exponents: Vec<i128> = (0..i128::BITS)
        .map(|exponent| level(f64::from(exponent).exp2()))
        .collect();
    Box::new(move |flow| {
        flow.is_in_decibels = true;
        for power in &mut flow.powers {
            let exponent = (*power).max(1).ilog2();
            let mantissa = ((*power * steps) >> exponent) % steps;
            *power = of_exponents[exponent as usize] + of_mantissas[mantissa as usize];
        }
    })
}
