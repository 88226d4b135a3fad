"""The log-mel front end of network.py, as a graph."""

import numpy as np

from graph import Attribute, Graph
from network import (
    BANDS,
    BINS,
    FFT_SIZE,
    FIRST_SPEECH_BIN,
    HOP_SAMPLES,
    LEVEL_FRAMES,
    MEL_FLOOR,
    TARGET_RMS,
    UNIT_POWER,
)

# The Fourier transform is done in two steps of this size (Cooley and Tukey 1965), for a quarter of the arithmetic.
SIDE = 20
# A real signal's other remainders mirror these.
REMAINDERS = SIDE // 2 + 1
BIN_OF = np.arange(REMAINDERS)[:, None] + SIDE * np.arange(SIDE)
MIRRORED_BIN_OF = np.minimum(BIN_OF, FFT_SIZE - BIN_OF).ravel()


def power_graph(g: Graph, samples: str) -> str:
    """Samples into [BIN_OF.size, frames] power."""
    # Whole rows of SIDE samples. No frame reads a part of one.
    rows = g("Pad", samples, [FFT_SIZE // 2, FFT_SIZE // 2], mode="reflect")
    rows = g("Slice", rows, [0], g("Mul", g("Div", g("Shape", rows), [SIDE]), [SIDE]))
    columns = g("Transpose", g("Reshape", rows, [1, -1, SIDE]), perm=[0, 2, 1])
    window = np.hanning(FFT_SIZE + 1)[:-1].reshape(SIDE, SIDE).T
    turns = np.exp(-2j * np.pi * np.outer(np.arange(REMAINDERS), np.arange(SIDE)) / SIDE)
    kernels = window[:, None, None] * np.stack([turns.real, turns.imag])
    first = g("Conv", columns, kernels.reshape(-1, 1, SIDE), group=SIDE, strides=[HOP_SAMPLES // SIDE])
    first = g("Transpose", g("Reshape", first, [2 * SIDE, REMAINDERS, -1]), perm=[1, 0, 2])
    turns = np.exp(-2j * np.pi * BIN_OF[..., None] * np.arange(SIDE) / FFT_SIZE)
    factors = np.stack([turns, 1j * turns], -1).reshape(REMAINDERS, SIDE, 2 * SIDE)
    real, imaginary = (g("MatMul", part, first) for part in (factors.real, factors.imag))
    return g("Reshape", g("Add", g("Mul", real, real), g("Mul", imaginary, imaginary)), [BIN_OF.size, -1])


def mel_graph(g: Graph, samples: str, filters: np.ndarray) -> str:
    """Samples into [frames, 80] mel power at the standard level, before its logarithm."""
    power = power_graph(g, samples)
    speech = (np.arange(BINS) >= FIRST_SPEECH_BIN) / (BINS - FIRST_SPEECH_BIN) / UNIT_POWER
    sums = g.store("mel.sums", (np.c_[filters, speech] / np.bincount(MIRRORED_BIN_OF)[:, None])[MIRRORED_BIN_OF])
    mel, energy = g.several(2, "Split", g("Gemm", power, sums, transA=1), [BANDS, 1], axis=1)
    pooling: dict[str, Attribute] = {
        "kernel_shape": [LEVEL_FRAMES],
        "pads": [LEVEL_FRAMES // 2] * 2,
        "count_include_pad": 1,
    }
    loudest = g("ReduceMax", g("AveragePool", g("Reshape", energy, [1, 1, -1]), **pooling), keepdims=0)
    return g("Add", g("Mul", mel, g("Div", TARGET_RMS**2, g("Max", loudest, 1e-8))), MEL_FLOOR)


def filters_in(stored: dict[str, np.ndarray]) -> np.ndarray:
    """The mel filters that `mel_graph` was given."""
    return np.asarray(np.eye(BINS, dtype=np.float32)[MIRRORED_BIN_OF].T @ stored["mel.sums"][:, :BANDS])
