"""Augmentation of samples: other voices, rooms, microphones and codecs."""

import io
import shutil
import subprocess

import numpy as np
import soundfile
from scipy import fft
from scipy.signal import resample_poly

from augment import FREQUENCY, band_limit, reverberate, smooth_curve
from corpus import Samples, Utterance
from examples import Example
from moonshine import at_standard_level
from network import RATE

# How far frequencies are raised, and by how much the speech is then lengthened. Adults are moved towards children,
# and practised readers are slowed, since a screening answer is deliberate.
WARPS = {"child": (0.88, 1.12), "own": (0.9, 1.1), "learner": (0.92, 1.25)}
NATIVE_WARP = (0.92, 1.32)
TEMPOS = {
    "child": (0.8, 1.15),
    "own": (0.8, 1.15),
    "learner": (0.8, 1.2),
    "letters": (0.85, 1.3),
    "synthetic": (0.85, 1.45),
}
NATIVE_TEMPO = (0.9, 1.6)
GRAIN = 480
GRAIN_WINDOW = np.hanning(GRAIN + 1)[:-1].astype(np.float32)
MP3_DELAY_SAMPLES = 1105
HAS_SOX = shutil.which("sox") is not None


def lengthen(samples: Samples, factor: float) -> Samples:
    """WSOLA (Verhelst and Roelands 1993): another tempo at the same pitch."""
    hop, reach = GRAIN // 2, 96
    padded = np.pad(samples, (reach, 3 * GRAIN))
    grains = int(len(samples) * factor) // hop + 1
    result, at = np.zeros((grains + 1) * hop, np.float32), reach
    for grain in range(grains):
        result[grain * hop : grain * hop + GRAIN] += GRAIN_WINDOW * padded[at : at + GRAIN]
        first = int((grain + 1) * hop / factor)
        nearby = padded[first : first + 2 * reach + hop]
        at = first + int(np.correlate(nearby, padded[at + hop : at + GRAIN]).argmax())
    return result[: int(len(samples) * factor)]


def warp(samples: Samples, factor: float) -> Samples:
    """Plays the samples `factor` times faster, which raises the pitch and the formants as a smaller speaker would."""
    before = fft.next_fast_len(len(samples) + 64, real=True)
    after = fft.next_fast_len(int(before / factor))
    return np.asarray(fft.irfft(fft.rfft(samples, before), after)[: len(samples) * after // before], np.float32)


def whisper(samples: Samples, rng: np.random.Generator) -> Samples:
    """Noise in the place of the voice, under each grain's spectral envelope and without the bass."""
    hop = GRAIN // 2
    padded = np.pad(samples, (hop, GRAIN))
    grains = np.lib.stride_tricks.sliding_window_view(padded, GRAIN)[::hop] * GRAIN_WINDOW
    lags = fft.irfft(np.abs(fft.rfft(grains)) ** 0.6)
    # Lags of 2.5 ms and over hold the pitch.
    lags *= np.clip(1.5 - np.minimum(np.arange(GRAIN), GRAIN - np.arange(GRAIN)) / 27, 0, 1)
    hertz = fft.rfftfreq(GRAIN, 1 / RATE)
    envelope = np.maximum(fft.rfft(lags).real, 0) ** (1 / 0.6) / (1 + (rng.uniform(400, 900) / (hertz + 1)) ** 2)
    breath = fft.irfft(envelope * np.exp(2j * np.pi * rng.random(envelope.shape))) * np.sqrt(GRAIN_WINDOW)
    return np.asarray((breath[1:, :hop] + breath[:-1, hop:]).ravel()[: len(samples)], np.float32)


def filtered(samples: Samples, power_gain: np.ndarray) -> Samples:
    size = fft.next_fast_len(len(samples), real=True)
    gain = np.interp(np.linspace(0, 1, size // 2 + 1), FREQUENCY, np.sqrt(power_gain)).astype(np.float32)
    return np.asarray(fft.irfft(fft.rfft(samples, size) * gain, size)[: len(samples)], np.float32)


def through_mp3(samples: Samples, rng: np.random.Generator) -> Samples:
    """LAME, at 8 to 40 kbit/s."""
    file = io.BytesIO()
    soundfile.write(
        file, samples, RATE, format="MP3", bitrate_mode="CONSTANT", compression_level=rng.uniform(0.8, 0.99)
    )
    file.seek(0)
    return np.asarray(soundfile.read(file, dtype="float32")[0][MP3_DELAY_SAMPLES:])


def through_amr(samples: Samples, rng: np.random.Generator) -> Samples:
    """AMR narrow band, at 4.75 to 12.2 kbit/s."""
    raw = ["-t", "f32", "-r", str(RATE // 2), "-c", "1", "-"]
    data = resample_poly(samples, 1, 2).astype(np.float32).tobytes()
    for arguments in ([*raw, "-t", "amr-nb", "-C", str(rng.integers(8)), "-"], ["-t", "amr-nb", "-", *raw]):
        data = subprocess.run(["sox", *arguments], input=data, capture_output=True, check=True).stdout
    return np.asarray(resample_poly(np.frombuffer(data, np.float32), 2, 1), np.float32)


def through_few_bits(samples: Samples, rng: np.random.Generator) -> Samples:
    """8-bit, A-law, mu-law or ADPCM samples, at a level where a quiet recording's weak sounds are rounded away."""
    subtype = str(rng.choice(["PCM_U8", "PCM_U8", "ALAW", "ULAW", "IMA_ADPCM", "MS_ADPCM"]))
    narrow = subtype != "PCM_U8" and rng.random() < 0.5
    scaled = resample_poly(samples, 1, 1 + narrow) * 10 ** (-rng.uniform(2, 26) / 20) / (np.abs(samples).max() + 1e-9)
    file = io.BytesIO()
    # libsndfile truncates to 8 bits, where other programs round.
    soundfile.write(file, scaled.clip(-0.99, 0.99) + (subtype == "PCM_U8") / 256, RATE, subtype, format="WAV")
    file.seek(0)
    return np.asarray(resample_poly(soundfile.read(file, dtype="float32")[0], 1 + narrow, 1), np.float32)


class Distorter:
    def __init__(self, utterances: list[Utterance]) -> None:
        self.children = [utterance for utterance in utterances if utterance.group == "child"]
        self.noise = np.random.default_rng(0).standard_normal(60 * RATE, np.float32)

    def voice(self, example: Example, rng: np.random.Generator) -> Samples:
        """The example as another person would say it."""
        samples, group = example.samples, example.source.group
        factor = rng.uniform(*WARPS.get(group, NATIVE_WARP))
        if rng.random() < (0.35 if group in WARPS else 0.75):
            samples = lengthen(samples, factor * rng.uniform(*TEMPOS.get(group, NATIVE_TEMPO)))
        elif group not in WARPS:
            factor = rng.uniform(0.88, 1.1)
        samples = warp(samples, factor)
        return whisper(samples, rng) if rng.random() < 0.025 else samples

    def chatter(self, length: int, rng: np.random.Generator) -> Samples:
        """One to four children talking across the room."""
        voices = []
        for index in rng.integers(len(self.children), size=rng.integers(1, 5)):
            child = self.children[index]
            speech = child.samples[child.words[0].start : child.words[-1].end]
            voices.append(np.resize(np.roll(speech, rng.integers(len(speech))), length) / (speech.std() + 1e-6))
        return reverberate(np.sum(voices, 0), rng)

    def channel(self, samples: Samples, rng: np.random.Generator) -> Samples:
        """The samples as another room, microphone and codec would record them, at about the standard level."""
        length = len(samples)
        samples = at_standard_level(reverberate(samples, rng) if rng.random() < 0.18 else samples)
        if rng.random() < 0.11 and self.children:
            samples += at_standard_level(self.chatter(length, rng)) * 10 ** (-rng.uniform(12, 30) / 20)
        if rng.random() < 0.45:
            start = rng.integers(len(self.noise) - length)
            colour = (FREQUENCY + 0.02) ** -rng.uniform(0, 2) * smooth_curve(rng, 4).numpy()
            noise = filtered(self.noise[start : start + length], colour)
            samples += at_standard_level(noise) * 10 ** (-rng.uniform(14, 50) / 20)
        samples = at_standard_level(filtered(samples, (smooth_curve(rng, rng.uniform(0, 4)) * band_limit(rng)).numpy()))
        if rng.random() < 0.04:
            limit = np.abs(samples).max() * rng.uniform(0.2, 0.8)
            samples = samples.clip(-limit, limit)
        if (drawn := rng.random()) < 0.18:
            codec = through_few_bits if drawn < 0.08 else through_mp3 if drawn < 0.16 or not HAS_SOX else through_amr
            samples = codec(samples, rng)
            samples = np.pad(samples[:length], (0, max(0, length - len(samples))))
        return at_standard_level(samples) * np.float32(10 ** (rng.uniform(-4, 4) / 20) * rng.choice([-1, 1]))
