//! Generates, simulates and synthesises FFT cores.

fn main() -> std::process::ExitCode {
    pipefft::cli::pipefft()
}
