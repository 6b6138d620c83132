//! Writes an FFT core as Verilog. It is the same as `pipefft gen`.

fn main() -> std::process::ExitCode {
    pipefft::cli::gen_verilog()
}
