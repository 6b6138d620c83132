//! Choosing the columns that hold the signal and its times.

use super::column::{Column, unit};
use super::header::{Role, radix};
use crate::text::units::split_unit;
use crate::text::{Options, TextError, Words, excerpt};

/// The samples' column, or those of their real and imaginary parts.
type Parts<'a> = Result<Vec<&'a Column<'a>>, TextError>;

/// The columns that the user names, or else the ones that must be meant.
pub(super) fn signal<'a>(
    all: &'a [Column],
    options: &Options,
    notes: &mut Vec<String>,
) -> Parts<'a> {
    let parts = match &options.columns[..] {
        [] => infer(all, notes)?,
        wanted => (wanted.iter().map(|w| find(all, w.trim()))).collect::<Parts>()?,
    };
    if options.words.is_none() {
        check_words(parts[0], notes)?;
    }
    let mut flags = all
        .iter()
        .filter(|c| c.name.to_lowercase().ends_with("valid"));
    if let Some(flag) = flags.find(|flag| flag.cells().any(|cell| cell == "0")) {
        let note = format!("Every row is a sample, also where column {flag} is 0.");
        notes.push(note);
    }
    Ok(parts)
}

/// The column that says it is a time, or else a first one that rises and has no telling name.
pub(super) fn time<'a>(all: &'a [Column], parts: &[&Column]) -> Option<&'a Column<'a>> {
    let stated = all.iter().filter(|c| c.role == Role::Time);
    let guessed = all.iter().find(|c| c.is_numeric).filter(|c| {
        matches!(c.role, Role::Unnamed | Role::MaybeCounter)
            && (c.steps.rise_evenly() || c.steps.could_be_time())
    });
    (stated.chain(guessed)).find(|c| parts.iter().all(|part| part.index != c.index))
}

fn select<'a>(all: &'a [Column], holds: impl Fn(&Column) -> bool) -> Vec<&'a Column<'a>> {
    all.iter().filter(|column| holds(column)).collect()
}

/// A column by its number or name. A bus may be named without its path or its range.
fn find<'a>(all: &'a [Column], wanted: &str) -> Result<&'a Column<'a>, TextError> {
    let is_wanted = |name: &str| !name.is_empty() && name.eq_ignore_ascii_case(wanted);
    let short = select(all, |c| {
        let forms = [c.name, c.name.rsplit('/').next().unwrap_or(c.name)];
        (forms.iter()).any(|form| is_wanted(form) || is_wanted(split_unit(form).0))
    });
    let found = (all.iter().find(|c| wanted.parse() == Ok(c.index + 1)))
        .or(all.iter().find(|c| is_wanted(c.name)))
        .or((short.len() == 1).then(|| short[0]))
        .or(all.iter().find(|c| is_wanted(c.detail)));
    found.ok_or_else(|| {
        let numeric = select(all, |c| c.is_numeric);
        let (wanted, labels) = (excerpt(wanted), labels(&numeric));
        let problem = format!("it has no column `{wanted}`; those with numbers are {labels}");
        doubt(problem, numeric[numeric.len() - 1])
    })
}

/// The columns that could be signals.
fn candidates<'a>(all: &'a [Column]) -> Vec<&'a Column<'a>> {
    let numeric = select(all, |c| c.is_numeric);
    let mut signals = numeric.clone();
    signals.retain(|column| !is_axis(column, &numeric));
    // Beside a bus, a column with no range is a flag of one bit.
    if signals.iter().any(|column| column.bits.is_some()) {
        signals.retain(|column| column.bits.is_some());
    }
    signals
}

/// The numbers of those columns. Two that are named as the parts of one signal count as none.
pub(super) fn of_several_signals(all: &[Column]) -> Vec<String> {
    let signals = candidates(all);
    let is_one = signals.len() == 2 && signals.iter().any(|column| column.role == Role::Imaginary);
    signals
        .iter()
        .filter(|_| !is_one)
        .map(|column| (column.index + 1).to_string())
        .collect()
}

fn infer<'a>(all: &'a [Column], notes: &mut Vec<String>) -> Parts<'a> {
    let [real, in_phase, imaginary] =
        [Role::Real, Role::InPhase, Role::Imaginary].map(|role| select(all, |c| c.role == role));
    let real = if real.is_empty() { in_phase } else { real };
    if let (&[re], &[im]) = (&real[..], &imaginary[..]) {
        return in_one_unit(re, im);
    }
    let (numeric, signals) = (select(all, |c| c.is_numeric), candidates(all));
    let (count, last) = (numeric.len(), numeric[numeric.len() - 1]);
    match signals[..] {
        // In `t,x`, a ramp is the signal.
        [] if count > 1 && last.role == Role::MaybeCounter => Ok(vec![last]),
        [] => Err(no_signal(all, &numeric)),
        [c] if c.index == 0 && c.layout.rows[0].width() > 1 && c.steps.could_be_time() => {
            let problem = "column 1 rises evenly, like a time, and no other holds numbers";
            Err(doubt(problem.into(), c))
        }
        [_] => Ok(signals),
        [a, b] => pair(a, b, count > 2, notes),
        _ => {
            let problem = format!("the signal could be in any of columns {}", labels(&signals));
            Err(doubt(problem, signals[0]))
        }
    }
}

fn no_signal(all: &[Column], numeric: &[&Column]) -> TextError {
    let is_empty = |c: &&Column| is_name(c.name) && c.cells().all(str::is_empty);
    if let Some(empty) = all.iter().find(is_empty) {
        let (number, name) = (empty.index + 1, excerpt(empty.name));
        return TextError::Content(format!("column {number} is empty; export `{name}` again"));
    }
    let labels = labels(numeric);
    let problem = format!("its only numbers are times, counts or flags, in column {labels}");
    doubt(problem, numeric[0])
}

fn is_name(cell: &str) -> bool {
    cell.starts_with(char::is_alphabetic)
}

/// Whether a column only tells the rows apart.
fn is_axis(column: &Column, numeric: &[&Column]) -> bool {
    let (layout, steps) = (column.layout, &column.steps);
    let is_alone = layout.rows.iter().all(|row| row.width() <= 1);
    match column.role {
        // Above a single column there may be a title, such as `time domain`.
        Role::Time | Role::Marker | Role::MaybeCounter if is_alone => {
            let has_other_names = layout.header.names.get(1).is_some_and(|name| is_name(name));
            steps.rise_evenly() && (column.seconds.is_some() || has_other_names)
        }
        Role::Time | Role::Marker => true,
        _ if numeric.len() == 1 || !steps.rise_evenly() => false,
        Role::MaybeCounter | Role::InPhase => true,
        Role::Unknown | Role::Unnamed if column.index == numeric[0].index => {
            let agrees = |rate: f64| (steps.mean() * rate - 1.0).abs() < 0.01;
            numeric.len() > 2 || layout.stated_rate.is_some_and(agrees)
        }
        _ => false,
    }
}

/// Two columns as the real and imaginary part, unless they might as well mean something else.
fn pair<'a>(a: &'a Column, b: &'a Column, has_axis: bool, notes: &mut Vec<String>) -> Parts<'a> {
    // Beside another ramp or a constant, a ramp is a test signal rather than a time.
    let is_like_time = a.steps.could_be_time() && !b.steps.are_within(1e-6);
    if is_like_time && matches!(a.role, Role::Unnamed | Role::Unknown) {
        let problem = format!("column {a} rises, so it could be a time or the real part");
        return Err(doubt(problem, b));
    }
    let mut parts = in_one_unit(a, b)?;
    if [a.role, b.role].contains(&Role::Separate)
        || has_axis && [a.role, b.role] == [Role::Unknown; 2]
        || b.role == Role::InPhase
        || a.bits != b.bits
    {
        let problem = format!("columns {a}, {b} could be two signals or one complex");
        return Err(doubt(problem, a));
    }
    if has_axis || a.role != Role::Unnamed {
        let (first, second) = (a.index + 1, b.index + 1);
        notes.push(format!(
            "Columns {a}, {b} were taken as one complex signal; for one of them alone, give \
             --columns {first} or --columns {second}."
        ));
    }
    parts.sort_by_key(|part| part.role == Role::Imaginary);
    Ok(parts)
}

fn in_one_unit<'a>(a: &'a Column, b: &'a Column) -> Parts<'a> {
    let units = unit(a.name, a.detail).zip(unit(b.name, b.detail));
    if units.is_some_and(|(first, second)| first != second) {
        let problem = format!("columns {a}, {b} have different units, so are not I and Q");
        return Err(doubt(problem, a));
    }
    Ok(vec![a, b])
}

/// Says so where a column may hold words of another kind than it is read as.
fn check_words(column: &Column, notes: &mut Vec<String>) -> Result<(), TextError> {
    let rows = &column.layout.rows;
    let (line, first) = (rows[0].line, rows[0].cell(column.index));
    let is_like_first = |c: &str| c.len() == first.len() && c.bytes().all(|b| b"01".contains(&b));
    let is_binary = column.cells().all(is_like_first) && column.cells().any(|c| c.starts_with('0'));
    if is_binary && first.len() > 2 && rows.len() > 1 && radix(column.detail).is_none() {
        let (text, kind) = (excerpt(first), Words::Binary);
        return Err(TextError::Words { line, text, kind });
    }
    if column.detail.to_lowercase().ends_with("unsigned") {
        notes.push(format!(
            "Column {column} was read as never negative; --words unsigned reads two's complement, \
             and --words offset offset binary."
        ));
    }
    Ok(())
}

fn labels(columns: &[&Column]) -> String {
    const MOST: usize = 16;
    let mut labels: Vec<_> = columns.iter().take(MOST).map(|c| c.to_string()).collect();
    labels.extend((columns.len() > MOST).then(|| "...".into()));
    labels.join(", ")
}

fn doubt(problem: String, example: &Column) -> TextError {
    let example = (example.index + 1).to_string();
    TextError::Columns { problem, example }
}
