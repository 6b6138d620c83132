"""Drive a generated core from Python, with cocotb and cocotbext-axi's stream source and sink.

    python stream_test.py out/fft.json

Both sides pause at random, and every frame is compared with NumPy's FFT. The simulator is Icarus
Verilog: cocotb 2 needs Verilator 5.036 or later, which is newer than Debian's.
"""

import json
import os
import random
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import cocotb
import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, with_timeout
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource
from numpy.typing import NDArray

FRAMES = 4
CLOCK_NS = 10

# The example is kept short by leaving these keys at their defaults.
PLAIN = {
    "input_order": "natural",
    "block_floating_point": False,
    "real_input": False,
    "window": "none",
    "power": False,
}


def pack(samples: NDArray[np.complex128], width: int) -> bytes:
    """Each part is padded to whole bytes, so a frame is a plain little-endian byte string."""
    parts = samples.view(np.float64)
    return b"".join(int(part).to_bytes((width + 7) // 8, "little", signed=True) for part in parts)


def unpack(data: bytes, width: int) -> NDArray[np.complex128]:
    step = (width + 7) // 8
    starts = range(0, len(data), step)
    parts = [int.from_bytes(data[at : at + step], "little", signed=True) for at in starts]
    return np.array(parts, np.float64).view(np.complex128)


def expected(samples: NDArray[np.complex128], config: dict[str, Any]) -> NDArray[np.complex128]:
    """The exact output, in the core's order and clamped to its range."""
    size, top = config["size"], 2 ** (config["output_width"] - 1)
    inverse = config["direction"] == "inverse"
    spectrum = np.fft.ifft(samples) * size if inverse else np.fft.fft(samples)
    bits = size.bit_length() - 1
    order = {
        "natural": np.arange(size),
        "centered": np.fft.fftshift(np.arange(size)),
        "bit-reversed": np.array([int(f"{at:0{bits}b}"[::-1], 2) for at in range(size)]),
    }[config["output_order"]]
    scaled = spectrum[order] / 2 ** config["shift"]
    return np.asarray(scaled.view(np.float64).clip(-top, top - 1)).view(np.complex128)


def pauses(seed: int) -> Iterator[bool]:
    dice = random.Random(seed)
    while True:
        yield dice.random() < 0.3


@cocotb.test()
async def frames_survive_random_pauses(dut: Any) -> None:
    manifest = json.loads(Path(os.environ["MANIFEST"]).read_text())
    config = manifest["config"]
    size, half_scale = config["size"], 2 ** (config["input_width"] - 2)

    dut.rst.value = 1
    Clock(dut.clk, CLOCK_NS, unit="ns").start(start_high=False)
    await ClockCycles(dut.clk, 1)
    source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), dut.clk, dut.rst)
    sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), dut.clk, dut.rst)
    source.set_pause_generator(pauses(1))
    sink.set_pause_generator(pauses(2))
    source.log.setLevel("WARNING")
    sink.log.setLevel("WARNING")
    await ClockCycles(dut.clk, 1)
    dut.rst.value = 0

    parts = np.random.default_rng(1).integers(-half_scale, half_scale, (FRAMES, 2 * size))
    frames = parts.astype(np.float64).view(np.complex128)
    for samples in frames:
        await source.send(AxiStreamFrame(pack(samples, config["input_width"])))

    # The bound that pipefft promises with the default accuracy.
    bound = 2 + size / 2 ** (config["shift"] + 1)
    patience = 10 * CLOCK_NS * (manifest["latency"] + size * config["clocks_per_sample"] + 100)
    for samples in frames:
        frame = await with_timeout(sink.recv(), patience, "ns")
        error = unpack(bytes(frame.tdata), config["output_width"]) - expected(samples, config)
        assert np.abs(error.view(np.float64)).max() <= bound


def main(path: Path) -> int:
    manifest = json.loads(path.read_text())
    config = manifest["config"]
    for key, value in PLAIN.items():
        if config[key] != value:
            print(f"error: this example needs {key} = {json.dumps(value)}", file=sys.stderr)
            return 2
    with tempfile.TemporaryDirectory() as build:
        runner = get_runner("icarus")
        runner.build(
            sources=[path.parent / name for name in manifest["rtl"] + manifest["simulation"]],
            hdl_toplevel=config["name"],
            build_dir=build,
            timescale=("1ns", "1ps"),
        )
        results = runner.test(
            test_module=Path(__file__).stem,
            hdl_toplevel=config["name"],
            extra_env={"MANIFEST": str(path)},
        )
        tests, failures = get_results(results)
    return int(tests == 0 or failures > 0)


if __name__ == "__main__":
    if len(sys.argv) != 2 or not Path(sys.argv[1]).is_file():
        print("usage: stream_test.py MANIFEST.json", file=sys.stderr)
        sys.exit(2)
    sys.exit(main(Path(sys.argv[1]).resolve()))
