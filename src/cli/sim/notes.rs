//! What a user should know about a run, and what to do about it.

use super::prose::counted;
use super::report::Run;

pub fn notes(run: &Run) -> Vec<String> {
    let Run {
        config,
        info,
        input,
        findings,
        levels,
        ..
    } = *run;
    let mut notes = info.notes.clone();
    if config.real_input && info.is_complex {
        notes.push("The core has `real_input`, so the imaginary parts were not used.".into());
    }
    if input.padding > 0 {
        let zeros = counted(input.padding, "zero");
        notes.push(format!("The last frame was padded with {zeros}."));
    }
    let average = u64::from(config.average);
    let length = info
        .length
        .map_or(input.frames, |all| all.div_ceil(config.size as u64));
    let unused = length.min(run.args.most_frames()) % average;
    if unused > 0 {
        let frames = counted(unused, "frame");
        notes.push(format!(
            "{frames} at the end did not fill an average of {average}."
        ));
    }
    notes.extend(level_note(run));
    if findings.saturated > 0 && !config.block_floating_point {
        let fix = "Raise `shift` or `output_width`, or lower --gain.";
        notes.push(format!("The output saturated. {fix}"));
    }
    if levels.left_out > 0 {
        notes.push(format!(
            "Peaks and plot leave out {} of another size or direction than the first.",
            counted(levels.left_out, "frame")
        ));
    }
    notes
}

fn level_note(run: &Run) -> Option<String> {
    const FEW_LSBS: f64 = 1.5;
    let peak = run.input.peak;
    // Rounded down to three digits, so that the gain it names is safe.
    let fitting = run.args.gain.abs() * (run.full_scale() - 1.0) / peak;
    let unit = 10f64.powf(fitting.log10().floor() - 2.0);
    let fitting: f64 = format!("{:.2e}", (fitting / unit).floor() * unit)
        .parse()
        .ok()?;
    let fix = match fitting {
        1e-4..1e7 => format!("--gain {fitting} would fill the input's range"),
        1e-30..1e30 => format!("--gain {fitting:e} would fill the input's range"),
        _ => "check the file's format".into(),
    };
    if peak == 0.0 {
        Some("The signal is all zeros.".into())
    } else if run.input.clipped > 0 {
        Some(format!("The input clipped; {fix}."))
    } else if peak < FEW_LSBS {
        Some(format!(
            "The signal is within 1 LSB of zero at the input; {fix}."
        ))
    } else {
        None
    }
}
