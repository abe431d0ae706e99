"""The peers at their fastest: filters, windows and plans are made once, for one thread."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import audioflux
import essentia.standard as essentia
import librosa
import numpy as np
from essentia import log as essentia_log
from harness import RATE
from peers import swift_detector

Stage = Callable[[np.ndarray], Any]

FFT_LENGTH, HOP_LENGTH, NUM_BANDS, NUM_MFCC = 1024, 512, 128, 20
PITCH_LENGTH, LOWEST_HZ, HIGHEST_HZ = 2048, 27, 4200


def remembered(function: Callable[..., tuple[Any, ...]]) -> Callable[..., tuple[Any, ...]]:
    """For a function whose first result its caller changes in place."""
    results: dict[bytes, tuple[Any, ...]] = {}

    def key_of(value: object) -> bytes:
        return value.tobytes() if isinstance(value, np.ndarray) else repr(value).encode()

    def recall(*arguments: object, **options: object) -> tuple[Any, ...]:
        key = b",".join(map(key_of, (*arguments, *options.values())))
        if key not in results:
            results[key] = function(*arguments, **options)
        return results[key][0].copy(), *results[key][1:]

    return recall


@functools.cache
def keep_librosa_filters() -> None:
    """librosa's own cache keeps them on disk. This keeps them in memory."""
    for module, name in (
        (librosa.core.constantq, "__vqt_filter_fft"),
        (librosa.filters, "wavelet_lengths"),
    ):
        setattr(module, name, remembered(getattr(module, name)))


def cqt_stages(length: int) -> dict[str, Stage]:
    """For clips of `length` samples."""
    keep_librosa_filters()
    flux = audioflux.CQT(num=84, samplate=RATE, slide_length=HOP_LENGTH)  # Whole octaves only.
    gabor = essentia.NSGConstantQ(
        inputSize=length,
        minFrequency=32.7,
        maxFrequency=7500,
        binsPerOctave=12,
        sampleRate=RATE,
        rasterize="none",
    )
    return {
        "librosa": lambda clip: np.abs(
            librosa.cqt(clip, sr=RATE, hop_length=HOP_LENGTH, n_bins=95)
        ),
        "audioFlux": flux.cqt,
        "Essentia": gabor,
    }


def mfcc_stages() -> dict[str, Stage]:
    """Each gives a row a coefficient."""
    filters = librosa.filters.mel(sr=RATE, n_fft=FFT_LENGTH, n_mels=NUM_BANDS)
    hann = librosa.filters.get_window("hann", FFT_LENGTH).astype("f4")

    def by_librosa(clip: np.ndarray) -> np.ndarray:
        frames = librosa.stft(clip, n_fft=FFT_LENGTH, hop_length=HOP_LENGTH, window=hann)
        levels = librosa.power_to_db(filters @ librosa.util.abs2(frames))
        return np.asarray(librosa.feature.mfcc(S=levels, n_mfcc=NUM_MFCC))

    mel = audioflux.MelSpectrogram(
        num=NUM_BANDS, samplate=RATE, radix2_exp=10, slide_length=HOP_LENGTH
    )
    window, spectrum = essentia.Windowing(type="hann"), essentia.Spectrum(size=FFT_LENGTH)
    mfcc = essentia.MFCC(
        inputSize=FFT_LENGTH // 2 + 1,
        numberBands=NUM_BANDS,
        numberCoefficients=NUM_MFCC,
        sampleRate=RATE,
        highFrequencyBound=RATE / 2,
    )

    def by_essentia(clip: np.ndarray) -> np.ndarray:
        frames = essentia.FrameGenerator(clip, FFT_LENGTH, HOP_LENGTH)
        return np.array([mfcc(spectrum(window(frame)))[1] for frame in frames]).T

    return {
        "librosa": by_librosa,
        "audioFlux": lambda clip: mel.mfcc(mel.spectrogram(clip), NUM_MFCC),
        "Essentia": by_essentia,
    }


def pitch_stages() -> dict[str, Stage]:
    """Each looks at 128 ms every 32 ms, but for SwiftF0, which has its own frames."""
    flux = audioflux.PitchYIN(
        samplate=RATE,
        low_fre=LOWEST_HZ,
        high_fre=HIGHEST_HZ,
        radix2_exp=11,
        slide_length=HOP_LENGTH,
        auto_length=PITCH_LENGTH // 2,
    )
    window, spectrum = essentia.Windowing(type="hann"), essentia.Spectrum(size=PITCH_LENGTH)
    yin = essentia.PitchYinFFT(
        frameSize=PITCH_LENGTH, sampleRate=RATE, minFrequency=LOWEST_HZ, maxFrequency=HIGHEST_HZ
    )
    return {
        "librosa `yin`": lambda clip: librosa.yin(clip, fmin=LOWEST_HZ, fmax=HIGHEST_HZ, sr=RATE),
        "audioFlux `PitchYIN`": flux.pitch,
        "Essentia `PitchYinFFT`": lambda clip: [
            yin(spectrum(window(frame)))
            for frame in essentia.FrameGenerator(clip, PITCH_LENGTH, HOP_LENGTH)
        ],
        "SwiftF0": lambda clip: swift_detector().detect(clip, RATE),
    }


def basic_pitch(threads: int = 1) -> Callable[[object], object]:
    """From a file to its notes, with the ONNX model loaded."""
    import onnxruntime
    from basic_pitch import FilenameSuffix, build_icassp_2022_model_path, inference

    path = build_icassp_2022_model_path(FilenameSuffix.onnx)
    model = inference.Model(path)
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = threads
    model.model = onnxruntime.InferenceSession(path, options, providers=["CPUExecutionProvider"])
    return lambda file: inference.predict(file, model)


def essentia_tempo_and_key(for_loops: bool) -> Callable[[Path], tuple[float, str, str]]:
    """From a file to its tempo, tonic and mode. Essentia has an estimator of its own for loops."""
    essentia_log.infoActive = essentia_log.warningActive = False
    key = essentia.KeyExtractor()

    def analyse(path: Path) -> tuple[float, str, str]:
        # An estimator fails when it is used again. With this threshold it always answers.
        for_a_loop = functools.partial(essentia.LoopBpmEstimator, confidenceThreshold=0)
        tempo = for_a_loop() if for_loops else essentia.PercivalBpmEstimator()
        audio = essentia.MonoLoader(filename=str(path))()
        tonic, mode, _ = key(audio)
        return float(tempo(audio)), tonic, mode

    return analyse
