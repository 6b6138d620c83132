//! The window's table and multipliers.

use std::sync::Arc;

use serde::Serialize;

use super::bank::{Banks, Mapping};
use super::cost::Prices;
use super::rotator::Widths;
use super::{BankPlan, Cost, memory};
use crate::cells::{AdderOp, Rom, Storage};
use crate::config::{Config, InputOrder, Target};
use crate::rtl::{Shape, low_mask};

/// How the second half of the table repeats the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Symmetry {
    /// `w[n] = w[size - n]`
    Periodic,
    /// `w[n] = w[size - 1 - n]`
    Mirrored,
}

#[derive(Clone, Debug, Serialize)]
pub struct WindowPlan {
    #[serde(flatten)]
    pub widths: Widths,
    /// Rounded, in natural order.
    #[serde(skip)]
    pub coefficients: Arc<[i128]>,
    /// With one, only the first half is stored.
    pub symmetry: Option<Symmetry>,
    pub storage: Storage,
    /// Clocks from a position to its coefficient.
    pub table_latency: u32,
    pub bank: BankPlan,
}

/// A window rounded to some width, with what that does to a signal.
pub(super) struct RoundedWindow {
    coefficients: Arc<[i128]>,
    symmetry: Option<Symmetry>,
    pub smallest: i128,
    pub largest: i128,
    pub mean_square: f64,
    pub mean_square_error: f64,
}

impl RoundedWindow {
    pub fn new(exact: &[f64], fraction_bits: u32) -> Self {
        let (scale, size) = ((1_u64 << fraction_bits) as f64, exact.len());
        let coefficients: Arc<[i128]> = exact.iter().map(|w| (w * scale).round() as i128).collect();
        let repeats = |sum: usize| (1..size).all(|n| coefficients[n] == coefficients[sum - n]);
        let symmetries = [(Symmetry::Periodic, size), (Symmetry::Mirrored, size - 1)];
        let errors = exact
            .iter()
            .zip(&*coefficients)
            .map(|(w, &kept)| w - kept as f64 / scale);
        Self {
            symmetry: symmetries
                .into_iter()
                .find(|kind| repeats(kind.1))
                .map(|kind| kind.0),
            smallest: coefficients.iter().copied().min().unwrap_or(0),
            largest: coefficients.iter().copied().max().unwrap_or(0),
            mean_square: exact.iter().map(|w| w * w).sum::<f64>() / size as f64,
            mean_square_error: errors.map(|error| error * error).sum::<f64>() / size as f64,
            coefficients,
        }
    }
}

impl WindowPlan {
    pub(super) fn ways(
        config: &Config,
        prices: Prices,
        banks: &mut Banks,
        window: &RoundedWindow,
        widths: Widths,
    ) -> Vec<(Self, Cost)> {
        let (target, beats) = (config.target, config.size / config.lanes);
        // Bit-reversed lanes would need each other's tables at different addresses.
        let can_fold =
            beats >= 4 && (config.lanes == 1 || config.input_order == InputOrder::Natural);
        let symmetry = window.symmetry.filter(|_| can_fold);
        let width = Shape::holding(window.smallest, window.largest).bits;
        let halvings = u32::from(symmetry.is_some());
        // Yosys stores no bit of an inferred table that never changes.
        let stored = &window.coefficients[..config.size >> halvings];
        let changing =
            stored.iter().fold(0, |bits, word| bits | word ^ stored[0]) & low_mask(width);
        let stored_bits = if target == Target::Ice40 {
            changing.count_ones()
        } else {
            width
        };
        let (storage, table) = memory::table(prices, beats >> halvings, stored_bits);
        let table_latency = Rom::latency(target, storage) + 2;
        let limit = window.largest.max(-window.smallest).max(1);
        let parts = if config.real_input { 1 } else { 2 };
        let products = vec![widths.to_round(widths.input, limit); parts];
        let fixed = table
            + Cost::registered_luts(width + beats.ilog2())
            + Cost::adder(target, AdderOp::Sum, widths.output.bits) * parts as u32;
        let way = |mapping| {
            let bank = banks.general(&products, widths.pace, mapping);
            let cost = (fixed + bank.cost) * config.lanes as u32;
            let coefficients = window.coefficients.clone();
            (
                Self {
                    widths,
                    coefficients,
                    symmetry,
                    storage,
                    table_latency,
                    bank,
                },
                cost,
            )
        };
        Mapping::all(parts, widths.pace).map(way).collect()
    }

    /// The shape of a word of the table.
    pub fn word(&self) -> Shape {
        let ends = self
            .coefficients
            .iter()
            .fold((0, 0), |ends, &w| (w.min(ends.0), w.max(ends.1)));
        Shape::holding(ends.0, ends.1)
    }
}
