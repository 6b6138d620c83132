//! `NAME.json`, from which scripts learn about a core and pipefft can make it again.

use serde::Serialize;
use serde_json::{Map, Value, json};

use super::{FileKind, GENERATOR, simulation_files};
use crate::config::{Config, MANIFEST_FORMAT};
use crate::planner::Plan;
use crate::ports::{Port, ports};

#[derive(Serialize)]
struct Manifest<'a> {
    format: u64,
    generator: &'static str,
    config: &'a Config,
    latency: u64,
    error_bound_lsb: f64,
    ports: Map<String, Value>,
    rtl: [String; 1],
    simulation: Vec<String>,
    plan: &'a Plan,
    #[serde(skip_serializing_if = "Option::is_none")]
    window: Option<WindowFacts<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    kernel: Option<KernelFacts<'a>>,
}

#[derive(Serialize)]
struct KernelFacts<'a> {
    origin: &'a str,
    peak_gain: f64,
    coefficients: Vec<[f64; 2]>,
}

#[derive(Serialize)]
struct WindowFacts<'a> {
    origin: &'a str,
    coherent_gain: f64,
    noise_bandwidth: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    coefficients: Option<&'a [f64]>,
}

/// The text of `NAME.json`.
pub fn manifest(plan: &Plan) -> String {
    let config = &plan.config;
    let port = |port: Port| {
        let direction = if port.is_input { "input" } else { "output" };
        (
            port.name.into(),
            json!({"direction": direction, "width": port.width}),
        )
    };
    let manifest = Manifest {
        format: MANIFEST_FORMAT,
        generator: GENERATOR,
        config,
        latency: plan.latency,
        error_bound_lsb: plan.error_bound_lsb(),
        ports: ports(config).into_iter().map(port).collect(),
        rtl: [FileKind::Core.name(plan)],
        simulation: simulation_files(plan),
        plan,
        kernel: config.taps().map(|taps| KernelFacts {
            origin: &taps.origin,
            peak_gain: taps.peak_gain,
            coefficients: taps
                .coefficients
                .iter()
                .map(|tap| [tap.re, tap.im])
                .collect(),
        }),
        window: config.window.as_ref().map(|window| WindowFacts {
            origin: &window.origin,
            coherent_gain: window.coherent_gain(),
            noise_bandwidth: window.noise_bandwidth(),
            coefficients: window.is_from_file().then_some(&window.coefficients),
        }),
    };
    serde_json::to_string_pretty(&manifest).expect("a plan is plain data") + "\n"
}
