//! The product with a chirp or with a kernel's spectrum.

use pipefft_hdl::steps::Multiply;
use pipefft_hdl::steps::multiply::Source;
use pipefft_hdl::stream::Digits;

use super::flow::{Operation, Sample};
use super::rotation::{fixed, product};

pub fn multiply(plan: &Multiply, digits: &Digits) -> Operation {
    let (precision, channels) = (plan.widths.precision, digits.channels());
    let (mut coefficients, is_loaded, conjugates) = match &plan.source {
        Source::Table { factors, .. } => (
            factors
                .exact
                .iter()
                .map(|value| Sample::new(fixed(value.re, precision), fixed(value.im, precision)))
                .collect(),
            false,
            false,
        ),
        &Source::Loaded { conjugates, .. } => (vec![Sample::ZERO; digits.size()], true, conjugates),
    };
    Box::new(move |flow| {
        if is_loaded && flow.request.is_kernel {
            coefficients = flow
                .samples
                .drain(..)
                .map(|bin| if conjugates { bin.conj() } else { bin })
                .collect();
        }
        for (samples, &coefficient) in flow
            .samples
            .chunks_mut(channels)
            .zip(coefficients.iter().cycle())
        {
            samples
                .iter_mut()
                .for_each(|sample| *sample = product(*sample, coefficient, precision.drop()));
        }
    })
}
