//! What keys imply for one another, and which of them cannot go together.

use super::keys::OUTPUT_WIDTHS;
use super::values::{Config, Direction, InputOrder, OutputOrder};

/// Two keys whose values do not go together.
pub(super) struct Conflict {
    pub keys: [&'static str; 2],
    pub fix: String,
}

/// `output_width` and `shift`, from either, both or neither.
pub(super) fn scaling(config: &Config, width: Option<u32>, shift: Option<u32>) -> (u32, u32) {
    let full_width = config.input_width + config.size_bits();
    match (width, shift) {
        (None, None) => (config.input_width, config.size_bits()),
        (Some(width), None) => (width, full_width.saturating_sub(width)),
        (None, Some(shift)) => ((full_width + 1).saturating_sub(shift), shift),
        (Some(width), Some(shift)) => (width, shift),
    }
}

/// The first reason, if any, why no core can be built.
pub(super) fn conflict(config: &Config) -> Option<Conflict> {
    beyond_a_limit(config).or_else(|| unsupported_pair(config))
}

fn beyond_a_limit(config: &Config) -> Option<Conflict> {
    let conflict = |keys, fix| Some(Conflict { keys, fix });
    let full_width = config.input_width + config.size_bits();
    if config.shift > full_width {
        let fix = format!("`shift` can be at most `input_width` + log2(`size`) = {full_width}");
        return conflict(["shift", "size"], fix);
    }
    let (narrowest, widest) = OUTPUT_WIDTHS;
    if !(narrowest..=widest).contains(&config.output_width) {
        let fix = format!(
            "that width follows from the shift, but must be {narrowest} to {widest}; \
             give `output_width` as well, or change `shift`"
        );
        return conflict(["shift", "output_width"], fix);
    }
    let at_most_size = [
        ("min_size", config.min_size),
        ("max_cyclic_prefix", config.max_cyclic_prefix),
        ("lanes", config.lanes),
    ];
    if let Some((key, _)) = at_most_size.iter().find(|(_, value)| *value > config.size) {
        return conflict([key, "size"], format!("`{key}` can be at most `size`"));
    }
    if config.real_input && config.size < 8 {
        return conflict(["real_input", "size"], "use a `size` of 8 or more".into());
    }
    if config.average > 1 && !config.power {
        let fix = "only powers are averaged; set `power` to true".into();
        return conflict(["average", "power"], fix);
    }
    None
}

fn unsupported_pair(config: &Config) -> Option<Conflict> {
    let lanes = ("lanes", config.lanes > 1);
    let real = ("real_input", config.real_input);
    let window = ("window", config.window.is_some());
    let average = ("average", config.average > 1);
    let sizes = ("min_size", config.min_size < config.size);
    let prefix = ("max_cyclic_prefix", config.max_cyclic_prefix > 0);
    let floating = ("block_floating_point", config.block_floating_point);
    let direction = ("direction", config.direction != Direction::Forward);
    let input_order = ("input_order", config.input_order != InputOrder::Natural);
    let output_order = ("output_order", config.output_order != OutputOrder::Natural);

    let exclusions = [
        (lanes, &[sizes, prefix, floating, real][..]),
        (
            real,
            &[
                direction,
                input_order,
                output_order,
                sizes,
                prefix,
                floating,
            ],
        ),
        (window, &[sizes]),
        (average, &[sizes, prefix, floating]),
    ];
    exclusions.iter().find_map(|&((key, is_used), others)| {
        let (other, _) = others.iter().find(|(_, also_used)| is_used && *also_used)?;
        Some(Conflict {
            keys: [key, other],
            fix: "the two are not supported together; leave one at its default".into(),
        })
    })
}
