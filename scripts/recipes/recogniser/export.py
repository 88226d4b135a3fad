"""Writes a recogniser's small graph, from samples to phone probabilities and speaker embeddings."""

from pathlib import Path
from typing import Any

import numpy as np
import onnxruntime
import torch
from torch import nn

from folder import write_graph
from graph import Attribute, Graph
from mel_graph import mel_graph
from network import (
    BLOCKS,
    FEED_FORWARD_SHARE,
    HEADS,
    HOP_SAMPLES,
    KERNEL,
    MEL_CENTRE,
    MEL_SCALE,
    RATE,
    WIDTH,
    Recogniser,
    log_mel,
    normalise_level,
    power_spectrum,
)
from voice import DEEPEST_BAND, DILATIONS, SHAPE_CENTRE, SHAPE_SCALE, VoiceNetwork

Weights = dict[str, np.ndarray]
# Rounding to int8 moves an output by a few hundredths of its spread.
MOST_DIFFERENCE = 0.1


def weights_of(network: nn.Module, prefix: str) -> Weights:
    return {f"{prefix}.{name}": value.detach().numpy() for name, value in network.state_dict().items()}


def phones_graph(g: Graph, mel: str, w: Weights) -> dict[str, str]:
    """Frames are kept as [frames, 1, width], for which an instance norm is a layer norm, and four times as fast."""

    def norm(x: str) -> str:
        return g("InstanceNormalization", x, np.ones(1), np.zeros(1))

    def linear(x: str, name: str, share: float = 1) -> str:
        return g.linear(x, name, share * w[f"{name}.weight"], share * w[f"{name}.bias"])

    def normed_linear(x: str, branch: str, layer: str) -> str:
        """The norm's own weights are moved into the layer's."""
        weight, bias = w[f"{branch}.{layer}.weight"], w[f"{branch}.{layer}.bias"]
        moved = weight * w[f"{branch}.norm.weight"], bias + weight @ w[f"{branch}.norm.bias"]
        return g.linear(norm(x), f"{branch}.{layer}", *moved)

    def kept(name: str) -> str:
        return g.store(name, w[name])

    def feed_forward(x: str, branch: str) -> str:
        return linear(g("QuickGelu", normed_linear(x, branch, "up"), alpha=1.0), f"{branch}.down", FEED_FORWARD_SHARE)

    def attention(x: str, branch: str) -> str:
        parts = g.several(3, "Split", g("Reshape", normed_linear(x, branch, "project"), [1, -1, 3 * WIDTH]), axis=2)
        return linear(g("Reshape", g("MultiHeadAttention", *parts, num_heads=HEADS), [-1, 1, WIDTH]), f"{branch}.merge")

    def convolution(x: str, branch: str) -> str:
        values, gates = g.several(2, "Split", normed_linear(x, branch, "gate"), axis=2)
        gated = g("Reshape", g("Mul", values, g("Sigmoid", gates)), [1, 1, -1, WIDTH])
        kernels = g.store(f"{branch}.depthwise.weight", w[f"{branch}.depthwise.weight"][:, :, None])
        shape: dict[str, Attribute] = {"group": WIDTH, "pads": [0, KERNEL // 2] * 2}
        mixed = g("Conv", g("Transpose", gated, perm=[0, 3, 1, 2]), kernels, kept(f"{branch}.depthwise.bias"), **shape)
        mixed = g("Reshape", g("Transpose", mixed, perm=[0, 2, 3, 1]), [-1, 1, WIDTH])
        return linear(g("QuickGelu", mixed, alpha=1.0), f"{branch}.merge")

    centred = g("Mul", g("Sub", g.windows(g("Log", mel), 3, stride=2), MEL_CENTRE), 1 / MEL_SCALE)
    stem = g.store("phones.stem.weight", side_by_side(w["phones.stem.weight"]))
    x = g("Reshape", g("Gelu", g("Gemm", centred, stem, kept("phones.stem.bias"), transB=1)), [-1, 1, WIDTH])
    for block in (f"phones.blocks.{index}" for index in range(BLOCKS)):
        for name, branch in (
            ("first", feed_forward),
            ("attention", attention),
            ("convolution", convolution),
            ("second", feed_forward),
        ):
            x = g("Add", x, branch(x, f"{block}.{name}"))
        x = g("Add", g("Mul", norm(x), kept(f"{block}.norm.weight")), kept(f"{block}.norm.bias"))
    hidden = g("Flatten", x, axis=-1)
    # The mean of the two heads scores better than either, and costs no more than one.
    names = ("weight", "bias")
    head = (g.store(f"phones.output.{n}", (w[f"phones.output.{n}"] + w[f"phones.strict.{n}"]) / 2) for n in names)
    phones = g("MatMul", g("Softmax", g("Gemm", hidden, *head, transB=1)), kept("phones.fold"))
    return {"log_probabilities": g("Log", g("Add", phones, 1e-12)), "hidden": hidden}


def voice_graph(g: Graph, mel: str, w: Weights) -> str:
    def convolution(x: str, name: str) -> str:
        """With its batch norm moved into it."""
        gain = w[f"{name}.1.weight"] / np.sqrt(w[f"{name}.1.running_var"] + 1e-5)
        weight = side_by_side(w[f"{name}.0.weight"][:, :, 0]) * gain[:, None]
        return g("Relu", g.linear(x, f"{name}.0", weight, w[f"{name}.1.bias"] - gain * w[f"{name}.1.running_mean"]))

    shape = g("Clip", g("Log", g("Div", mel, g("ReduceSum", mel, [1]))), DEEPEST_BAND)
    x = convolution(g.windows(g("Mul", g("Sub", shape, SHAPE_CENTRE), 1 / SHAPE_SCALE), 5, stride=2), "voice.stem")
    for index, dilation in enumerate(DILATIONS):
        x = g("Add", x, convolution(g.windows(x, 3, dilation=dilation), f"voice.blocks.{index}"))
    output = (g.store(name, w[name]) for name in ("voice.output.weight", "voice.output.bias"))
    return g("Gemm", convolution(x, "voice.widen"), *output, transB=1)


def side_by_side(kernels: np.ndarray) -> np.ndarray:
    """[outputs, inputs, frames] as the matrix for `Graph.windows`."""
    return kernels.transpose(0, 2, 1).reshape(len(kernels), -1)


def export(phones: Recogniser, voice: VoiceNetwork, folder: Path, fitted: dict[str, Any] | None = None) -> None:
    g, weights = Graph(), weights_of(phones, "phones") | weights_of(voice, "voice")
    mel = mel_graph(g, "samples", weights["phones.filters"])
    graph = g.serialised("samples", phones_graph(g, mel, weights) | {"voice": voice_graph(g, mel, weights)})
    check_against_networks(graph, phones.eval(), voice.eval())
    write_graph(folder, "model.onnx", graph, 2 * HOP_SAMPLES, fitted)


def check_against_networks(graph: bytes, phones: Recogniser, voice: VoiceNetwork) -> None:
    samples = (np.random.default_rng(0).normal(0, 0.05, RATE) * np.sin(np.arange(RATE) / 900)).astype(np.float32)
    with torch.no_grad():
        mel = log_mel(normalise_level(power_spectrum(torch.from_numpy(samples))), phones.filters)[None]
        expected = {"hidden": phones.encode(mel)[0].numpy(), "voice": voice(mel)[0].numpy()}
    found = onnxruntime.InferenceSession(graph).run(list(expected), {"samples": samples})
    for (name, values), ours in zip(expected.items(), found, strict=True):
        if (difference := np.abs(ours - values).mean() / values.std()) > MOST_DIFFERENCE:
            raise SystemExit(
                f"The graph's {name} differs from the network's by {difference:.2f}. Make export.py match it."
            )
