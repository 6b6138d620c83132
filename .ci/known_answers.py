"""Check `pipefft sim` on public recordings and awkward files against their known answers, NumPy and SciPy."""

import argparse
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.io import wavfile
from scipy.signal import get_window, max_len_seq, spectrogram

ROOT = Path(__file__).resolve().parent.parent
Array = NDArray[Any]
Check = Callable[["Simulator", Path], None]


class WrongAnswer(Exception):
    pass


def expect(holds: object, claim: str) -> None:
    if not holds:
        raise WrongAnswer(claim)


class Simulator:
    def __init__(self, program: Path, folder: Path) -> None:
        self.program, self.folder = program, folder

    def call(self, *arguments: object) -> subprocess.CompletedProcess[str]:
        words = [str(word) for word in (self.program, *arguments)]
        return subprocess.run(words, check=False, capture_output=True, text=True)

    def run(self, file: Path, *flags: object) -> tuple[Array, dict[str, Any]]:
        """The spectra, one in each row, and the report."""
        output = self.folder / "spectra.npy"
        done = self.call("sim", "--input", file, "--output", output, "--json", *flags)
        expect(done.returncode == 0, f"sim succeeds, but it says: {done.stderr}")
        return np.load(output), json.loads(done.stdout)

    def expect_samples(self, file: Path, samples: Array, *flags: object) -> dict[str, Any]:
        """Recovers what went into a core that is exact, and compares it to the last of 32 bits."""
        spectra, report = self.run(file, "--size", 2, "--input-width", 32, "--shift", 0, *flags)
        expect(report["samples"] == len(samples), f"it holds {len(samples)} samples")
        words = np.fft.ifft(spectra).ravel()[: len(samples)]
        for part in (np.real, np.imag):
            wanted = np.clip(np.round(part(samples) * 2.0**31), -(2**31), 2**31 - 1)
            expect(np.array_equal(part(words), wanted), f"samples are equal with flags {flags}")
        return report


def with_full_scale_at_one(values: Array) -> Array:
    if values.dtype.kind in "fc":
        return values.astype(np.complex128)
    half = 2.0 ** (8 * values.itemsize - 1)
    return np.asarray((values - half if values.dtype.kind == "u" else values) / half)


def raw_samples(file: Path, dtype: str) -> Array:
    parts = with_full_scale_at_one(np.fromfile(file, dtype))
    return parts[0::2] + 1j * parts[1::2]


def check_wav(sim: Simulator, file: Path) -> None:
    rate, values = read_mu_law(file) if "ulaw" in file.name else wavfile.read(file)
    channels = with_full_scale_at_one(values).reshape(len(values), -1).T
    for number, channel in enumerate(channels):
        report = sim.expect_samples(file, channel, "--channel", number)
        expect(report["sample_rate_hz"] == rate, f"the rate is {rate}")
    if len(channels) > 1:
        sim.expect_samples(file, channels[0] + 1j * channels[1], "--iq")
        keys = ("--size", 2, "--input-width", 32, "--shift", 0, "--channels", len(channels))
        together, _ = sim.run(file, *keys)
        alone, _ = sim.run(file, *keys[:-2], "--channel", 1)
        expect(np.array_equal(together[..., 1], alone), "a channel is the same among the others")


def read_mu_law(file: Path) -> tuple[int, Array]:
    """SciPy refuses this encoding, so these are the decoder levels of G.711, in 16 bits."""
    content = file.read_bytes()
    start = content.index(b"data") + 8
    count = int.from_bytes(content[start - 4 : start], "little")
    codes = 255 - np.frombuffer(content, np.uint8, count, start).astype(int)
    levels = (2 * (codes % 16) + 33) * 2 ** (codes // 16 % 8) - 33
    rate = int.from_bytes(content[24:28], "little")
    return rate, np.where(codes < 128, 4 * levels, -4 * levels).astype(np.int16)


def check_wifi(sim: Simulator, file: Path) -> None:
    sim.expect_samples(file, raw_samples(file, "<i2"))
    training_symbol = {"dot11a_24mbps": 203, "dot11a_6mbps": 211}[file.stem]
    spectra, _ = sim.run(file, "--size", 64, "--offset", training_symbol, "--frames", 1)
    power = np.abs(spectra[0]) ** 2
    carriers = np.r_[1:27, 38:64]
    contrast = 10 * np.log10(power[carriers].mean() / power[27:38].mean())
    expect(abs(contrast - 23.3) < 0.1, f"carriers are 23.3 dB above the gap, not {contrast:.2f}")
    expect(set(np.argsort(power)[-52:]) == set(carriers), "the 52 strongest bins are the carriers")


def check_rtl_sdr(sim: Simulator, file: Path) -> None:
    report = sim.expect_samples(file, raw_samples(file, "u1"))
    expect(report["input_peak_dbfs"] == 0 and report["clipped"] == 0, "it reaches full scale")
    spectra, _ = sim.run(file, "--input-width", 8, "--shift", 0)
    sums = spectra[:, 0].sum()
    mean = 128 + (sums.real + sums.imag) / file.stat().st_size
    expect(abs(mean - 127.39) < 0.005, f"the mean byte is 127.39, not {mean:.3f}")


def check_sigmf(sim: Simulator, file: Path) -> None:
    sim.expect_samples(file, raw_samples(file.with_suffix(".sigmf-data"), "<f4"))
    _, report = sim.run(file, "--frames", 1)
    peak = report["peaks"][0]
    expect((peak["bin"], peak["frequency_hz"]) == (100, 100e3), "the peak is bin 100, at 100 kHz")
    expect(report["center_frequency_hz"] == 2.45e9, "it is tuned to 2.45 GHz")


def check_speech(sim: Simulator, file: Path) -> None:
    check_wav(sim, file)
    rate, speech = wavfile.read(file)
    power, report = sim.run(file, ROOT / "examples/audio-analyser.toml", "--engine", "rtl")
    expect(report["samples"] == 62_081, "it holds 62,081 samples")
    expect(round(32768 * 10 ** (report["input_peak_dbfs"] / 20)) == 21_298, "its peak is 21,298")
    _, _, wanted = spectrogram(
        speech.astype(float),
        rate,
        "hann",
        1024,
        0,
        detrend=False,
        scaling="spectrum",
        mode="magnitude",
    )
    # SciPy divides by the window's sum, which is 512, and leaves out the last, partial frame.
    wanted = wanted.T * 512 / 2 ** report["max_shift"]
    expect(power.shape == (len(wanted) + 1, 513), "the analyser gives bins 0 to 512 of each frame")
    error = np.sqrt(power[:-1]) - wanted
    largest, rms = np.abs(error).max(), np.sqrt(np.mean(error**2))
    expect(largest < 2 and rms < 0.45, f"it is SciPy's, not {largest:.2f} LSB off, {rms:.2f} rms")


def check_numpy_files(sim: Simulator, file: Path) -> None:
    """The same recording as NumPy itself saves it, in each way."""
    samples = raw_samples(file, "<i2")[:500]
    pairs = np.stack([samples.real, samples.imag], axis=1)
    array, text = sim.folder / "signal.npy", sim.folder / "signal.txt"
    for saved in (samples, samples.astype(">c8"), pairs, pairs.T, (pairs * 32768).astype("i2")):
        for order in (np.ascontiguousarray, np.asfortranarray):
            np.save(array, order(saved))
            sim.expect_samples(array, samples, "--iq")
    for saved in (samples, pairs):
        np.savetxt(text, saved)
        sim.expect_samples(text, samples)


def check_radar(sim: Simulator, file: Path) -> None:
    frame = np.fromfile(file, "<i2").astype(float).view(complex).reshape(128, 128)
    core = ("--size", 128, "--rows", 128, "--input-width", 10, "--output-width", 18)
    spectra, report = sim.run(file, *core, "--words", "signed", "--engine", "rtl")
    error = np.abs(spectra[0] - np.fft.fft2(frame) / 2 ** report["max_shift"]).max()
    expect(error < 8, f"it is NumPy's transform, not {error:.1f} LSB off")
    if "one-mover" in file.name:
        row, column = divmod(int(np.abs(spectra[0, 2:127]).argmax()), 128)
        expect((row + 2, column) == (120, 41), "the mover is in row 120, column 41")

    array = sim.folder / "frames.npy"
    np.save(array, np.stack([frame, frame]) / 512)
    twice, _ = sim.run(array, *core, "--output-order", "centered")
    expect(
        np.array_equal(twice, np.concatenate([spectra] * 2)), "an array of frames gives the same"
    )


def check_low_pass(sim: Simulator, file: Path) -> None:
    _, speech = wavfile.read(file)
    frames, _ = sim.run(file, ROOT / "examples/lowpass.toml")
    wanted = np.convolve(speech, np.loadtxt(ROOT / "examples/lowpass.txt"))[: frames.size]
    error = np.abs(frames.ravel()[: len(wanted)] - wanted).max()
    expect(error < 2, f"it is NumPy's convolution, not {error:.1f} LSB off")


def check_gps(sim: Simulator, file: Path) -> None:
    first, _ = max_len_seq(10, taps=[7])
    second, _ = max_len_seq(10, taps=[8, 7, 4, 2, 1])
    # The code of PRN 31 has the second sequence 861 chips late.
    chips = 1.0 - 2 * (first ^ np.roll(second, 861))
    code, signal = sim.folder / "code.npy", sim.folder / "signal.npy"
    np.save(code, chips[np.arange(4000) * 1023 // 4000] * 0.99)
    np.save(signal, raw_samples(file, "i1").conj())
    core = ("--size", 4000, "--operation", "correlate", "--kernel", "runtime", "--shift", 4)
    _, report = sim.run(signal, *core, "--load-kernel", code, "--frames", 4, "--engine", "rtl")
    lag = report["peaks"][0]["lag"]
    expect(lag == 1159, f"PRN 31 is at lag 1159, not {lag}")


CHECKS: dict[str, list[Check]] = {
    "cmu_arctic": [check_speech, check_low_pass],
    "dump1090": [check_rtl_sdr],
    "iqforge": [check_sigmf],
    "openofdm": [check_wifi, check_numpy_files],
    "openradar": [check_radar],
    "pocketsdr": [check_gps],
    "scipy_wav": [check_wav],
}


@dataclass(frozen=True)
class Reading:
    """What `sim` must give for one of the small files in the shapes that people have."""

    flags: str = ""
    refusal: str | None = None
    note: str | None = None
    samples: int = 64
    peak_bin: int | None = 5
    level_dbfs: float | None = None
    rate: float | None = None
    center: float | None = None

    def __call__(self, sim: Simulator, file: Path) -> None:
        flags = self.flags.split() + ([] if "--size" in self.flags else ["--size", "64"])
        if self.refusal is not None:
            done = sim.call("sim", "--input", file, *flags)
            is_refused = done.returncode == 2 and self.refusal in done.stderr
            expect(is_refused, f"it is refused with {self.refusal!r}, not {done.stderr!r}")
            return
        _, report = sim.run(file, *flags)
        peaks, notes = report["peaks"], " ".join(report["notes"])
        expect(report["samples"] == self.samples, f"it holds {self.samples} samples")
        if self.peak_bin is not None:
            expect(peaks and peaks[0]["bin"] == self.peak_bin, f"the peak is bin {self.peak_bin}")
            level = round(peaks[0]["level_dbfs"], 1)
            expect(self.level_dbfs in (None, level), f"it is {self.level_dbfs} dBFS, not {level}")
        expect(self.rate in (None, report["sample_rate_hz"]), f"the rate is {self.rate}")
        expect(self.center == report["center_frequency_hz"], f"it is tuned to {self.center}")
        expect(self.note in notes if self.note else not notes, f"notes have {self.note}: {notes}")


def check_hann_window(sim: Simulator, file: Path) -> None:
    done = sim.call("gen", "--size", 8, "--window", file, "--out-dir", sim.folder)
    expect("32768 taken as full scale" in done.stdout, f"full scale is stated: {done.stderr}")
    window = json.loads((sim.folder / "fft.json").read_text())["window"]["coefficients"]
    expect(np.allclose(window, get_window("hann", 8), rtol=0, atol=2**-14), "it is Hann's")


INPUTS: dict[str, list[Check]] = {
    "many-data-chunks.wav": [Reading("--iq", samples=256, peak_bin=9)],
    "length-too-long.wav": [Reading("--iq", note="read to its end")],
    "auxi-7100kHz.wav": [Reading("--iq", center=7.1e6)],
    "archive.sigmf": [Reading(rate=1e6, center=100e6)],
    "tone-24bit.sdriq": [Reading(rate=48e3, center=100e6, level_dbfs=-6.4)],
    "adc12.ci16": [
        Reading("--input-width 12", note="--words signed", peak_bin=None),
        Reading("--input-width 12 --words signed", peak_bin=None),
    ],
    "trailing-comment.txt": [Reading(level_dbfs=-26.8)],
    "readmemh.txt": [Reading(refusal="--words hex"), Reading("--words hex", level_dbfs=-26.8)],
    "readmemh-comment.txt": [
        Reading(refusal="--words hex"),
        Reading("--words hex", level_dbfs=-0.8),
    ],
    "readmemb.txt": [
        Reading("--input-width 4", refusal="--words binary"),
        Reading("--input-width 4 --words binary --size 16", samples=16, peak_bin=1),
    ],
    "unsigned-words.txt": [
        Reading(note="--words unsigned", peak_bin=None),
        Reading("--words unsigned", level_dbfs=-26.8),
    ],
    "ila-wrong-columns.csv": [Reading(level_dbfs=-26.8)],
    "ila-signed.csv": [Reading(level_dbfs=-26.8)],
    "time-two-channels.csv": [Reading(note="--columns 2", peak_bin=None, rate=1e6)],
    "uneven-time.csv": [Reading(note="`Time [s]`", samples=8, peak_bin=None)],
    "empty-signal.csv": [Reading(refusal="column 2 is empty")],
    "scope-two-header-rows.csv": [Reading("--columns CH1", rate=1e6)],
    "scope-settings-above.csv": [Reading("--columns 2", rate=1e6)],
    "scope-increment.csv": [Reading(rate=1e6)],
    "window.coe": [check_hann_window],
    "window-q15.txt": [check_hann_window],
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pipefft", type=Path)
    parser.add_argument("data", type=Path, help="a folder with " + ", ".join(CHECKS))
    parser.add_argument("inputs", type=Path, nargs="?", help="a folder of small, awkward files")
    arguments = parser.parse_args()
    jobs = [
        (file, checks)
        for folder, checks in CHECKS.items()
        for file in sorted((arguments.data / folder).iterdir())
        if not file.name.startswith(("LICENSE", "COPYING"))
    ]
    if arguments.inputs:
        jobs += [(arguments.inputs / name, checks) for name, checks in INPUTS.items()]
    passed = failed = 0
    with tempfile.TemporaryDirectory() as scratch:
        sim = Simulator(arguments.pipefft, Path(scratch))
        for file, check in ((file, check) for file, checks in jobs for check in checks):
            try:
                check(sim, file)
                passed += 1
            except WrongAnswer as claim:
                name = getattr(check, "__name__", check)
                print(f"{file.parent.name}/{file.name}: {name} expected that {claim}")
                failed += 1
    print(f"{passed} passed, {failed} failed")
    return 0 if passed and not failed else 1


if __name__ == "__main__":
    sys.exit(main())
