"""Turns studio clips into what people upload. It shares no code with Timbrel's `--augment`."""

import csv
import subprocess
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
from harness import RATE, Row, load, write_manifest
from numpy.random import Generator
from scipy import signal

Change = Callable[[np.ndarray, Generator], np.ndarray]


def kept_for_tests(folder: Path, use: str = "test") -> list[np.ndarray]:
    with (folder / "credits.csv").open(newline="") as file:
        return [load(folder / row["file"]) for row in csv.DictReader(file) if row["use"] == use]


def loudest_rms(samples: np.ndarray, seconds: float = 0.25) -> float:
    width = min(len(samples), int(seconds * RATE))
    sums = np.concatenate([[0], np.cumsum(samples.astype(float) ** 2)])
    return float(np.sqrt(np.max(sums[width:] - sums[:-width]) / width))


def silence(seconds: float) -> np.ndarray:
    return np.zeros(int(seconds * RATE))


@dataclass
class Places:
    rooms: Sequence[np.ndarray]
    noises: Sequence[np.ndarray]

    def noise(
        self, length: int, note: np.ndarray, under_db: float, random: Generator
    ) -> np.ndarray:
        recording = self.noises[random.integers(len(self.noises))]
        start = random.integers(max(1, len(recording) - length))
        noise = np.resize(recording[start:], length)
        return noise * loudest_rms(note) * 10 ** (-under_db / 20) / np.sqrt(np.mean(noise**2))

    def in_room(self, samples: np.ndarray, random: Generator) -> np.ndarray:
        room = self.rooms[random.integers(len(self.rooms))]
        wet = signal.fftconvolve(samples, room)[: len(samples) + RATE // 2]
        clip = np.concatenate([silence(random.uniform(0.3, 2)), wet])
        return clip + self.noise(len(clip), wet, 20, random)

    def on_phone(self, samples: np.ndarray, random: Generator) -> np.ndarray:
        """Half as far from the instrument, with no bass and a peak in the presence range."""
        room = self.rooms[random.integers(len(self.rooms))].copy()
        room[np.argmax(np.abs(room)) + RATE // 400 :] /= 2
        wet = signal.fftconvolve(samples, room)[: len(samples) + RATE // 2]
        clip = np.concatenate([silence(random.uniform(0.3, 2)), wet])
        clip += self.noise(len(clip), wet, 35, random)
        cut = signal.butter(4, random.uniform(100, 200), "highpass", fs=RATE, output="sos")
        peak = signal.iirpeak(random.uniform(2000, 5000), 2, fs=RATE)
        return np.asarray(signal.sosfilt(cut, clip + signal.lfilter(*peak, clip)))

    def after_room_tone(self, samples: np.ndarray, random: Generator) -> np.ndarray:
        length = int(random.uniform(0.3, 2) * RATE)
        return np.concatenate([self.noise(length, samples, 20, random), samples])

    def over_room_tone(self, samples: np.ndarray, random: Generator) -> np.ndarray:
        clip = np.concatenate([silence(random.uniform(0.3, 2)), samples])
        return clip + self.noise(len(clip), samples, 30, random)


def band_noise(seconds: float, low_hz: float, high_hz: float, random: Generator) -> np.ndarray:
    band = signal.butter(2, [low_hz, high_hz], "bandpass", fs=RATE, output="sos")
    return np.asarray(signal.sosfilt(band, random.standard_normal(int(seconds * RATE))))


def click(random: Generator) -> np.ndarray:
    return band_noise(0.004, 500, 7000, random)


def bump(random: Generator) -> np.ndarray:
    noise = band_noise(0.3, 25, random.uniform(100, 300), random)
    return noise * np.exp(-np.arange(len(noise)) / (0.04 * RATE))


def cough(random: Generator) -> np.ndarray:
    noise = band_noise(random.uniform(0.2, 0.4), 250, random.uniform(1500, 3500), random)
    return noise * np.hanning(len(noise))


def beep(random: Generator) -> np.ndarray:
    times = np.arange(int(random.uniform(0.06, 0.25) * RATE)) / RATE
    tone = np.sin(2 * np.pi * random.uniform(700, 3000) * times)
    return np.asarray(tone * signal.windows.tukey(len(times), 0.1))


def after(draw: Callable[[Generator], np.ndarray]) -> Change:
    """The sound comes 0.1 to 1 s before the clip, from 6 dB quieter to 12 dB louder."""

    def change(samples: np.ndarray, random: Generator) -> np.ndarray:
        sound = draw(random)
        gain = 10 ** (random.uniform(-6, 12) / 20) * loudest_rms(samples, 0.03)
        sound = sound * gain / loudest_rms(sound, 0.03)
        return np.concatenate([silence(0.1), sound, silence(random.uniform(0.1, 1)), samples])

    return change


def with_hiss(samples: np.ndarray, random: Generator) -> np.ndarray:
    """White noise at 10 dB SNR over the clip, with no lead-in."""
    level = np.sqrt(np.mean(samples**2) / 10)
    return samples + level * random.standard_normal(len(samples))


def on_telephone(samples: np.ndarray, _: Generator) -> np.ndarray:
    band = signal.butter(4, [300, 3400], "bandpass", fs=RATE, output="sos")
    return np.asarray(signal.sosfilt(band, samples))


def changed(rows: list[Row], change: Change, folder: Path, suffix: str = "wav") -> Path:
    """Writes a changed copy of each clip, and their manifest, unless that is there already."""
    if (folder / "manifest.csv").exists():
        return folder
    folder.mkdir(parents=True, exist_ok=True)
    copies = [{**row, "path": f"{i}.{suffix}"} for i, row in enumerate(rows)]
    for seed, (row, copy) in enumerate(zip(rows, copies, strict=True)):
        samples = change(load(row["path"]), np.random.default_rng(seed))
        samples = 0.7 * samples / np.abs(samples).max()
        if suffix == "mp3":
            raw = ["-t", "f32", "-r", str(RATE), "-c", "1", "-"]
            command = ["sox", *raw, "-r", "44100", "-C", "64", str(folder / copy["path"])]
            subprocess.run(command, input=samples.astype("f4").tobytes(), check=True)
        elif suffix in ("m4a", "opus"):
            raw = ["-f", "f32le", "-ar", str(RATE), "-i", "-"]
            coded = ["-ar", "48000", "-b:a", "32k", str(folder / copy["path"])]
            command = ["ffmpeg", "-v", "error", "-y", *raw, *coded]
            subprocess.run(command, input=samples.astype("f4").tobytes(), check=True)
        else:
            soundfile.write(folder / copy["path"], samples, RATE)
    write_manifest(folder / "manifest.csv", copies)
    return folder
