//! What the name of a column says about it.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Real,
    /// `I`, which is the real part unless another column is, and otherwise a counter.
    InPhase,
    Imaginary,
    Time,
    Counter,
    /// A counter if its values rise evenly, and otherwise a signal.
    MaybeCounter,
    /// One of several signals, or half of a polar pair: not to be taken for re or im.
    Separate,
    Unknown,
}

const ROLES: [(Role, &str); 7] = [
    (Role::Real, "re real inphase realteil"),
    (
        Role::Imaginary,
        "im imag imaginary quadrature q imaginärteil",
    ),
    (Role::InPhase, "i"),
    (
        Role::Time,
        "time timestamp t second seconds date datetime zeit temps tiempo",
    ),
    (
        Role::Counter,
        "index idx sequence frame bin row unnamed number nr no",
    ),
    (
        Role::Separate,
        "mag magnitude abs phase angle left right ch channel",
    ),
    (Role::MaybeCounter, "n k x sample samples"),
];

fn words(name: &str) -> Vec<String> {
    let name = name.to_lowercase().replace("in-phase", "inphase");
    let name = name.replace("in phase", "inphase");
    let words = name.split(|c: char| !c.is_alphabetic());
    words.filter(|w| !w.is_empty()).map(Into::into).collect()
}

pub(super) fn role(name: &str) -> Role {
    let words = words(name);
    let is_among = |known: &str| known.split(' ').any(|k| words.iter().any(|w| w == k));
    match ROLES.iter().find(|(_, known)| is_among(known)) {
        Some(&(role, _)) => role,
        None if name.is_empty() || name == "#" => Role::MaybeCounter,
        None => Role::Unknown,
    }
}

/// The length in seconds of the unit that a name or a cell of a unit row gives.
pub(super) fn time_unit(name: &str) -> Option<f64> {
    words(name).iter().find_map(|word| match word.as_str() {
        "s" | "sec" | "second" | "seconds" => Some(1.0),
        "ms" | "msec" => Some(1e-3),
        "us" | "µs" | "μs" | "usec" => Some(1e-6),
        "ns" => Some(1e-9),
        "ps" => Some(1e-12),
        _ => None,
    })
}
