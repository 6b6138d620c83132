//! Finds the cheapest widths that keep the error within its budget.

use super::accuracy::{budget, test_signal};
use super::catalogue::Catalogue;
use super::cost::Prices;
use super::draft::{Draft, Precision};
use super::factoring::{Cut, Factoring, candidates};
use crate::config::Config;

const COEFFICIENT_WIDTHS: std::ops::RangeInclusive<u32> = 8..=40;
/// Bits added to every width, at most, to find a first draft within the budget.
const MAX_MARGIN: i32 = 16;

pub(super) fn cheapest(config: &Config) -> Draft<'_> {
    let factorings = candidates(config, config.size_bits() - u32::from(config.real_input));
    let mut prices = Prices::of(config.target);
    loop {
        let mut catalogue = Catalogue::new(config, prices);
        let (cuts, point) = cheapest_at(config, &mut catalogue, &factorings);
        let mut draft = Search {
            config,
            catalogue: &mut catalogue,
            cuts,
        }
        .draft(&point.precisions);
        // One draft at each price tells where another search is worth its time.
        while let Some(raised) = draft.prices.raised_for(draft.cost()) {
            let catalogue = &mut Catalogue::new(config, raised);
            draft = Search {
                config,
                catalogue,
                cuts,
            }
            .draft(&point.precisions);
        }
        if draft.prices == prices {
            return draft;
        }
        prices = draft.prices;
    }
}

fn cheapest_at<'a, 'f>(
    config: &'a Config,
    catalogue: &mut Catalogue<'a>,
    factorings: &'f [Factoring],
) -> (&'f [Cut], Point) {
    let narrowed = factorings.iter().map(|cuts| {
        let mut search = Search {
            config,
            catalogue,
            cuts,
        };
        let start = search.generous();
        (cuts, search.narrow(start))
    });
    let best = narrowed.min_by(|a, b| a.1.weight.total_cmp(&b.1.weight));
    let (cuts, point) = best.expect("at least one grouping");
    (
        cuts,
        Search {
            config,
            catalogue,
            cuts,
        }
        .trade(point),
    )
}

/// A choice of widths, and how it fares.
#[derive(Clone)]
struct Point {
    precisions: Vec<Precision>,
    weight: f64,
    /// The larger of the two loads, which must stay within the limit.
    load: f64,
    /// Both loads together, which is what a step towards smaller hardware spends.
    spent: f64,
}

/// Makes one precision coarser, by bits before the step, after it, and of its coefficients.
#[derive(Clone, Copy)]
struct Move {
    step: usize,
    bits: [i32; 3],
}

const COARSER: [[i32; 3]; 6] = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
    [1, 1, 0],
    [2, 2, 0],
    [0, 0, 2],
];
/// The last does away with the rounding before the step.
const FINER: [[i32; 3]; 4] = [[-1, 0, 0], [0, -1, 0], [0, 0, -1], [-64, 0, 0]];

struct Search<'a, 's> {
    config: &'a Config,
    catalogue: &'s mut Catalogue<'a>,
    cuts: &'s [Cut],
}

impl<'a> Search<'a, '_> {
    fn draft(&mut self, precisions: &[Precision]) -> Draft<'a> {
        let mut rest = precisions.iter();
        let mut next = |_| *rest.next().expect("a precision for each multiplying step");
        Draft::new(self.config, self.catalogue, self.cuts, &mut next)
    }

    fn point(draft: Draft) -> Point {
        Point {
            weight: draft.prices.weigh(draft.cost()),
            load: draft.load.noise.max(draft.load.peak),
            spent: draft.load.noise + draft.load.peak,
            precisions: draft.precisions,
        }
    }

    /// Widths within the budget, at which all steps add about the same noise.
    fn generous(&mut self) -> Point {
        let config = self.config;
        // In units of the variance of rounding the input, with the transform's gain left in.
        let floor = 4.0_f64.powi(Draft::shift(config) as i32) + config.size as f64;
        let allowed = budget(config) * floor;
        let signal = test_signal(config) * config.size as f64;
        let bits = |power: f64| libm::log2(power) / 2.0;
        let mut margin = 1;
        loop {
            let mut guess = |butterflies_left: u32| {
                let exponent = (bits(allowed) - f64::from(butterflies_left) / 2.0) as i32 - margin;
                let width = (bits(2.0 * signal / allowed).ceil() as i32 + 2 + margin).max(0) as u32;
                let width = width.clamp(*COEFFICIENT_WIDTHS.start(), *COEFFICIENT_WIDTHS.end());
                Precision {
                    exponent_before: exponent,
                    exponent_after: exponent,
                    coefficient_width: config.twiddle_width.unwrap_or(width),
                }
            };
            let point = Self::point(Draft::new(config, self.catalogue, self.cuts, &mut guess));
            if point.load <= 1.0 || margin == MAX_MARGIN {
                return point;
            }
            margin += 1;
        }
    }

    fn moves(&self, from: &Point, kinds: &[[i32; 3]]) -> Vec<Move> {
        let allowed = kinds
            .iter()
            .filter(|bits| bits[2] == 0 || self.config.twiddle_width.is_none());
        let steps = 0..from.precisions.len();
        steps
            .flat_map(|step| allowed.clone().map(move |&bits| Move { step, bits }))
            .collect()
    }

    /// Where `moves` lead, if that is lighter and within the budget, or no further out of it.
    fn improvement(&mut self, from: &Point, moves: &[Move]) -> Option<Point> {
        let mut precisions = from.precisions.clone();
        for Move { step, bits } in moves {
            let precision = &mut precisions[*step];
            precision.exponent_before += bits[0];
            precision.exponent_after += bits[1];
            precision.coefficient_width =
                (precision.coefficient_width.checked_add_signed(-bits[2]))
                    .filter(|width| COEFFICIENT_WIDTHS.contains(width))?;
        }
        let point = Self::point(self.draft(&precisions));
        (point.weight < from.weight && point.load <= from.load.max(1.0)).then_some(point)
    }

    /// Takes, again and again, the move that saves most for the error that it adds.
    fn narrow(&mut self, mut point: Point) -> Point {
        let moves = [
            self.moves(&point, &COARSER),
            self.moves(&point, &FINER[3..]),
        ]
        .concat();
        loop {
            let worth =
                |next: &Point| (point.weight - next.weight) / (next.spent - point.spent).max(1e-3);
            let reached = moves
                .iter()
                .filter_map(|step| self.improvement(&point, &[*step]));
            match reached.max_by(|a, b| worth(a).total_cmp(&worth(b))) {
                Some(next) => point = next,
                None => return point,
            }
        }
    }

    /// Widens one word wherever that pays for narrowing another by more.
    fn trade(&mut self, mut point: Point) -> Point {
        let (finer, coarser) = (
            self.moves(&point, &FINER),
            self.moves(&point, &COARSER[..5]),
        );
        loop {
            let before = point.weight;
            for (give, take) in finer
                .iter()
                .flat_map(|give| coarser.iter().map(move |take| (give, take)))
            {
                if let Some(next) = self.improvement(&point, &[*give, *take]) {
                    point = next;
                }
            }
            if point.weight == before {
                return point;
            }
            point = self.narrow(point);
        }
    }
}
