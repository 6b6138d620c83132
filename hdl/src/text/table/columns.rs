//! Choosing the columns that hold the signal.

use super::TableError;
use super::error::excerpt;
use super::layout::Layout;
use super::names::{Role, role, time_unit};

/// Which columns are read, counted from 0.
#[derive(Clone, Debug, Default)]
pub(super) struct Columns {
    /// The samples, or their real and imaginary parts. Empty if they all stand in one row.
    pub parts: Vec<usize>,
    /// The time column, and its unit in seconds if the header gives one.
    pub time: Option<(usize, Option<f64>)>,
    /// A number beyond this many cells has no place in the table.
    pub width: usize,
    pub description: String,
}

struct Chooser<'a> {
    layout: &'a Layout<'a>,
    /// Empty if the table has no header.
    names: &'a [&'a str],
}

/// The columns that `wanted` names or numbers from 1, or without it the ones that must be meant.
pub(super) fn choose(layout: &Layout, wanted: &[String]) -> Result<Columns, TableError> {
    let is_telling = |name: &&&str| {
        !matches!(role(name), Role::Unknown | Role::MaybeCounter)
            || wanted.iter().any(|w| w.eq_ignore_ascii_case(name))
    };
    let header = (layout.headers.iter().rev()).max_by_key(|h| h.iter().filter(is_telling).count());
    let names = header.map_or(&[][..], Vec::as_slice);
    let chooser = Chooser { layout, names };
    let parts = match wanted {
        [] => chooser.infer()?,
        _ => (wanted.iter().map(|w| chooser.find(w))).collect::<Result<_, _>>()?,
    };
    let label = |part: usize| chooser.label(parts[part]);
    let description = match parts.len() {
        0 => "one row".into(),
        1 => format!("column {}", label(0)),
        _ => format!("columns {} as real and {} as imaginary", label(0), label(1)),
    };
    let time = (chooser.with_role(Role::Time).into_iter())
        .find(|column| layout.numeric.contains(column) && !parts.contains(column));
    let unit = |column: usize| (layout.headers.iter()).find_map(|h| time_unit(h.get(column)?));
    Ok(Columns {
        time: time.map(|column| (column, unit(column))),
        width: chooser.width(),
        parts,
        description,
    })
}

impl Chooser<'_> {
    fn width(&self) -> usize {
        let last_number = self.layout.numeric.last().map_or(0, |last| last + 1);
        last_number.max(self.names.len())
    }

    fn label(&self, column: usize) -> String {
        match self.names.get(column) {
            Some(name) if !name.is_empty() => format!("{} (`{}`)", column + 1, excerpt(name)),
            _ => (column + 1).to_string(),
        }
    }

    fn labels(&self, columns: &[usize]) -> String {
        let mut labels: Vec<_> = columns.iter().take(8).map(|&c| self.label(c)).collect();
        labels.extend((columns.len() > 8).then(|| "...".into()));
        labels.join(", ")
    }

    fn role(&self, column: usize) -> Option<Role> {
        self.names.get(column).map(|name| role(name))
    }

    fn with_role(&self, role: Role) -> Vec<usize> {
        let columns = 0..self.names.len();
        columns.filter(|&c| self.role(c) == Some(role)).collect()
    }

    fn find(&self, wanted: &str) -> Result<usize, TableError> {
        let wanted = wanted.trim();
        let by_number = wanted
            .parse()
            .ok()
            .filter(|n| (1..=self.width()).contains(n));
        let by_name = || (self.names.iter()).position(|name| name.eq_ignore_ascii_case(wanted));
        let numeric = &self.layout.numeric;
        by_number.map(|n| n - 1).or_else(by_name).ok_or_else(|| {
            let (wanted, labels) = (excerpt(wanted), self.labels(numeric));
            let problem = format!("it has no column `{wanted}`; those with numbers are {labels}");
            doubt(problem, &numeric[numeric.len() - 1..])
        })
    }

    fn infer(&self) -> Result<Vec<usize>, TableError> {
        let numeric = &self.layout.numeric;
        let mut real = self.with_role(Role::Real);
        if real.is_empty() {
            real = self.with_role(Role::InPhase);
        }
        if let (&[re], &[im]) = (&real[..], &self.with_role(Role::Imaginary)[..]) {
            return Ok(vec![re, im]);
        }
        let is_complex = |&column: &usize| self.layout.column(column).is_empty();
        let fills_a_row = numeric.len() > 2 || numeric.len() == 2 && numeric.iter().all(is_complex);
        if self.layout.rows.len() == 1 && self.names.is_empty() && fills_a_row {
            return Ok(Vec::new());
        }
        let mut signals = numeric.clone();
        if self.layout.rows[0].len() > 1 {
            signals.retain(|&column| !self.is_axis(column));
        }
        // In `t,x`, a ramp is the signal.
        let last = numeric[numeric.len() - 1];
        if signals.is_empty() && self.role(last) == Some(Role::MaybeCounter) {
            signals.push(last);
        }
        self.check(&signals)?;
        if signals.len() == 2 && self.role(signals[0]) == Some(Role::Imaginary) {
            signals.reverse();
        }
        Ok(signals)
    }

    /// Whether a column only tells the rows apart.
    fn is_axis(&self, column: usize) -> bool {
        let rises = || rises_evenly(&self.layout.column(column));
        let numeric = &self.layout.numeric;
        match self.role(column) {
            Some(Role::Time | Role::Counter) => true,
            Some(Role::MaybeCounter | Role::InPhase) => numeric.len() > 1 && rises(),
            Some(Role::Unknown) | None => numeric.len() > 2 && column == numeric[0] && rises(),
            Some(_) => false,
        }
    }

    /// Refuses columns that might as well mean something else than one real or complex signal.
    fn check(&self, signals: &[usize]) -> Result<(), TableError> {
        let labels = self.labels(signals);
        let is_plain = |column| matches!(self.role(column), None | Some(Role::Unknown));
        let is_ramp = |column| rises_evenly(&self.layout.column(column));
        let could_be_time = |column| self.layout.rows.len() >= 5 && is_ramp(column);
        match *signals {
            [] => {
                let labels = self.labels(&self.layout.numeric);
                let problem = format!("its only numbers are times or counts, in column {labels}");
                Err(doubt(problem, &self.layout.numeric[..1]))
            }
            [0] if self.layout.rows[0].len() > 1 && could_be_time(0) => {
                let problem = "column 1 rises evenly, like a time, and no other holds numbers";
                Err(doubt(problem.into(), signals))
            }
            [_] => Ok(()),
            [first, second]
                if is_plain(first)
                    && could_be_time(first)
                    && !is_straight(&self.layout.column(second)) =>
            {
                let first = self.label(first);
                let problem =
                    format!("column {first} rises evenly, so it could be a time or the real part");
                Err(doubt(problem, &[second]))
            }
            [first, second] => {
                let named_beside_axis = self.layout.numeric.len() > 2
                    && signals.iter().all(|&c| self.role(c) == Some(Role::Unknown));
                let separate = [first, second].map(|c| self.role(c) == Some(Role::Separate));
                if named_beside_axis || separate.contains(&true) {
                    let problem = format!("columns {labels} could be two signals or one complex");
                    return Err(doubt(problem, &[first]));
                }
                Ok(())
            }
            _ => {
                let problem = format!("the signal could be in any of columns {labels}");
                Err(doubt(problem, &signals[..1]))
            }
        }
    }
}

fn doubt(problem: String, example: &[usize]) -> TableError {
    let numbers: Vec<_> = example.iter().map(|c| (c + 1).to_string()).collect();
    let example = numbers.join(",");
    TableError::Columns { problem, example }
}

/// Whether each step is near the mean one. Printed times are rounded, so the margin is wide.
fn steps_are_within(values: &[f64], margin: f64) -> Option<f64> {
    let mean = (values.last()? - values[0]) / (values.len() - 1) as f64;
    let is_near = |pair: &[f64]| (pair[1] - pair[0] - mean).abs() <= margin * mean.abs();
    values.windows(2).all(is_near).then_some(mean)
}

fn rises_evenly(values: &[f64]) -> bool {
    steps_are_within(values, 0.5).is_some_and(|step| step > 0.0)
}

/// A constant or a ramp: beside another ramp, that is a test signal rather than a recording.
fn is_straight(values: &[f64]) -> bool {
    steps_are_within(values, 1e-6).is_some()
}
