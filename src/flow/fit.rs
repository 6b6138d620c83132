//! Whether a core fits a device, as far as the plan can tell, and which keys would help.

use pipefft_hdl::config::{Config, Settings, Target};
use pipefft_hdl::plan::Plan;

use super::device::{Device, Resources};
use crate::failure::{Failure, Result};

/// The planner only estimates logic. Up to this percentage of the device, synthesis decides.
const HOPELESS_LOGIC_PERCENT: u64 = 150;
/// Up to this percentage, the estimate's error and the demo both find room.
const SAFE_LOGIC_PERCENT: u64 = 88;

/// Adds the target and the multiplier budget that `device` implies, and plans the core.
pub fn plan_for(device: &Device, settings: &mut Settings) -> Result<Plan> {
    let target = device.family.target();
    settings.imply("target", target);
    settings.imply("max_dsp", device.capacity.dsp);
    let config = settings.resolve()?;
    if ![target, Target::Generic].contains(&config.target) {
        return Err(Failure::Input(format!(
            "`target` = \"{}\" does not go with the {}: leave `target` out, or set it to \
             \"{target}\" or \"generic\"",
            config.target, device.name
        )));
    }
    Ok(Plan::new(&config))
}

/// What the planner expects the core to use. It counts only the cells that it instantiates, so a
/// generic core is judged by the tuned one, which is no larger.
pub fn estimate(device: &Device, plan: &Plan) -> Resources {
    let mut config = plan.config.clone();
    config.target = device.family.target();
    let cost = if config == plan.config {
        plan.cost
    } else {
        Plan::new(&config).cost
    };
    Resources {
        lut: cost.lut,
        ff: cost.ff,
        dsp: cost.dsp,
        ram: cost.ram,
    }
}

/// Which of [`Resources::counts`] exceed the device, if logic may take this share of it.
fn excess(device: &Device, used: Resources, logic_percent: u64) -> Vec<usize> {
    let capacity = device.capacity;
    let logic = capacity.lut * logic_percent / 100;
    let limits = Resources {
        lut: logic,
        ff: logic,
        ..capacity
    }
    .counts();
    (0..limits.len())
        .filter(|&at| used.counts()[at] > limits[at])
        .collect()
}

pub fn has_room(device: &Device, plan: &Plan) -> bool {
    excess(device, estimate(device, plan), SAFE_LOGIC_PERCENT).is_empty()
}

/// Whether synthesis is not worth starting.
pub fn is_hopeless(device: &Device, estimate: Resources) -> bool {
    !excess(device, estimate, HOPELESS_LOGIC_PERCENT).is_empty()
}

pub fn overflows(device: &Device, used: Resources) -> bool {
    !excess(device, used, 100).is_empty()
}

/// Says what `used` has too much of, and what the planner expects of each key that would help.
pub fn explain(device: &Device, settings: &Settings, plan: &Plan, used: Resources) -> String {
    let names = device.family.resource_names();
    let mut short = excess(device, used, 100);
    let need = |&at: &usize| {
        format!(
            "{} {} of {}",
            used.counts()[at],
            names[at],
            device.capacity.counts()[at]
        )
    };
    let needs: Vec<String> = short.iter().map(need).collect();
    let mut text = format!("the design does not fit the {}: ", device.name);
    if short.is_empty() {
        text += "it is too dense to place and route";
        short.push(0);
    } else {
        text += &format!("it needs {}", needs.join(" and "));
    }

    let before = estimate(device, plan).counts();
    let saving = |(key, value): (&str, String)| {
        let mut changed = settings.clone();
        changed.set(key, &value).ok()?;
        let after = estimate(device, &Plan::new(&changed.resolve().ok()?)).counts();
        let helped = short.iter().filter(|&&at| after[at] < before[at]);
        let saved: Vec<_> = helped
            .map(|&at| format!("{} {}", before[at] - after[at], names[at]))
            .collect();
        let flag = format!("--{} {value}", key.replace('_', "-"));
        (!saved.is_empty()).then(|| format!("\n  {flag:28} saves {}", saved.join(" and ")))
    };
    let advice: String = changes(device, &plan.config)
        .into_iter()
        .filter_map(saving)
        .collect();
    if !advice.is_empty() {
        text += "\nBy the planner's estimate:";
    }
    text + &advice
}

/// One step towards a smaller core, for each key that has one.
fn changes(device: &Device, config: &Config) -> Vec<(&'static str, String)> {
    let narrower = |width: u32| (width * 3 / 4).to_string();
    vec![
        ("size", (config.size / 2).to_string()),
        ("lanes", (config.lanes / 2).to_string()),
        ("output_order", "bit-reversed".into()),
        ("input_width", narrower(config.input_width)),
        ("output_width", narrower(config.output_width)),
        ("guard_bits", "0".into()),
        (
            "clocks_per_sample",
            (config.clocks_per_sample * 4).to_string(),
        ),
        ("max_dsp", device.capacity.dsp.to_string()),
        ("radix", "auto".into()),
        ("average", "1".into()),
    ]
}
