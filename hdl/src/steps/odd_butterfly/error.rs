//! What each node of a graph is worth with rounded constants, and the error that this leaves.
//!
//! A product loses its lowest bits, and has its lowest remaining one set if any of them was. That is
//! rounding to odd: it has no bias, and takes no adder.

use num_complex::Complex;

use super::graph::{Graph, Node};
use crate::dft::phasor;
use crate::parts::multiplier::Precision;
use crate::stream::{Loss, ROUNDING_NOISE, WorstBin};

#[derive(Clone)]
pub struct Worth {
    /// The node is the sum of each input times its gain.
    pub gains: Vec<Complex<f64>>,
    /// Whether it has the products' extra bits.
    pub is_scaled: bool,
    /// How many inexact products it sums, each of which moves a part by less than one, and their variance.
    inexact: u32,
    variance: f64,
    /// How much likelier it is to be even than odd, once it has the extra bits.
    even_excess: f64,
}

pub fn rounded(constant: f64, precision: Precision) -> i128 {
    (constant * precision.one()).round() as i128
}

pub fn worths(graph: &Graph, precision: Precision) -> Vec<Worth> {
    let mut worths: Vec<Worth> = Vec::new();
    for (number, &node) in graph.nodes.iter().enumerate() {
        worths.push(match node {
            Node::Input => Worth {
                gains: (0..graph.bins.len())
                    .map(|input| f64::from(input == number).into())
                    .collect(),
                is_scaled: false,
                inexact: 0,
                variance: 0.0,
                even_excess: f64::from(precision.extra_bits > 0),
            },
            Node::Sum {
                a,
                b,
                subtracts,
                turns,
            } => {
                let (a, b) = (&worths[a], &worths[b]);
                let factor = if turns { -Complex::I } else { Complex::ONE }
                    * if subtracts { -1.0 } else { 1.0 };
                Worth {
                    gains: a
                        .gains
                        .iter()
                        .zip(&b.gains)
                        .map(|(a, b)| a + b * factor)
                        .collect(),
                    is_scaled: a.is_scaled || b.is_scaled,
                    inexact: a.inexact + b.inexact,
                    variance: a.variance + b.variance,
                    even_excess: a.even_excess * b.even_excess,
                }
            }
            Node::Product { a, constant } => {
                let kept = rounded(constant, precision);
                let lost = precision.drop() as i32 - kept.trailing_zeros() as i32;
                let exact_share = 0.5_f64.powi(lost.max(0));
                Worth {
                    gains: worths[a]
                        .gains
                        .iter()
                        .map(|gain| gain * (kept as f64 / precision.one()))
                        .collect(),
                    is_scaled: true,
                    inexact: (lost > 0).into(),
                    variance: (1.0 - exact_share) * (2.0 - exact_share) / 6.0,
                    even_excess: if lost < 0 { 1.0 } else { exact_share - 1.0 },
                }
            }
        });
    }
    worths
}

/// How a butterfly differs from the exact one.
#[derive(Clone, Copy, Debug)]
pub struct Errors {
    pub loss: Loss,
    pub even_excess: f64,
    /// For the worst bin: the mean distance of a gain from the exact one, and the inexact products.
    pub miss: f64,
    pub inexact: u32,
}

impl Errors {
    pub fn new(graph: &Graph, worths: &[Worth]) -> Self {
        let radix = graph.bins.len() as f64;
        let mut errors = Self {
            loss: Loss::NONE,
            even_excess: 0.0,
            miss: 0.0,
            inexact: 0,
        };
        for (&node, bin) in graph.bins.iter().zip(0..) {
            let worth = &worths[node];
            let relative = |(gain, sample): (&Complex<f64>, i32)| {
                gain * phasor(f64::from(bin * sample) / radix) - 1.0
            };
            let misses: Vec<_> = worth.gains.iter().zip(0..).map(relative).collect();
            let length = |miss: &Complex<f64>| miss.norm_sqr().sqrt();
            let squared_error = misses.iter().map(Complex::norm_sqr).sum::<f64>() / radix;
            errors.loss.coefficient_error += squared_error / radix;
            errors.loss.gain_error +=
                misses.iter().map(|miss| miss.re).sum::<f64>() / radix / radix;
            errors.loss.roundings += worth.variance / ROUNDING_NOISE / radix;
            errors.loss.worst_bin = errors.loss.worst_bin.max(WorstBin {
                squared_error,
                common_error: length(&misses.iter().sum()) / radix,
                rounding_peak: worth.inexact.into(),
            });
            errors.even_excess += worth.even_excess / radix;
            // The exact gain is itself a rounded number here.
            errors.miss = errors
                .miss
                .max(misses.iter().map(length).sum::<f64>() / radix + 8.0 * f64::EPSILON);
            errors.inexact = errors.inexact.max(worth.inexact);
        }
        errors
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_graph_is_the_transform_of_its_radix() {
        for radix in [3, 5, 7] {
            let (graph, precision) = (
                Graph::new(radix),
                Precision {
                    coefficient_width: 40,
                    extra_bits: 0,
                },
            );
            assert!(
                Errors::new(&graph, &worths(&graph, precision)).miss < 1e-10,
                "{radix}"
            );
        }
    }
}
