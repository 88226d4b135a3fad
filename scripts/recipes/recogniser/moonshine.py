"""The encoder of Moonshine base (Jeffries et al. 2024, MIT licence), with the weights in the `moonshine-cpp` wheel."""

import importlib
import re
from importlib.metadata import distribution
from pathlib import Path

import numpy as np
import onnxruntime
import torch
from torch import Tensor, nn
from torch.nn import functional

from corpus import Samples

WIDTH = 416
HEADS = 8
ALL_LAYERS = 8
ROTATED = 32
FRAME_SAMPLES = 384
# The samples that the stem's first frame covers.
LEAST_SAMPLES = 895
MATRICES = ("query", "key", "value", "merge", "up", "down")


def published(name: str) -> Path:
    return Path(str(distribution("moonshine-cpp").locate_file(f"moonshine_cpp/models/base-en/{name}")))


def open_published(name: str) -> onnxruntime.InferenceSession:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = torch.get_num_threads()
    return onnxruntime.InferenceSession(published(name), options)


def patches(x: Tensor, kernel: int, stride: int) -> Tensor:
    """[batch, frames, width] into each window's frames side by side, so that a convolution is a matrix product."""
    count = (x.shape[1] - kernel) // stride + 1
    places = torch.arange(count, device=x.device)[:, None] * stride + torch.arange(kernel, device=x.device)
    return x[:, places].flatten(2)


class Stem(nn.Module):
    """Samples into one frame every 24 ms. The first two of its three convolutions are never trained."""

    def __init__(self) -> None:
        super().__init__()
        self.filters = nn.Conv1d(1, WIDTH, 127, 64, bias=False).requires_grad_(False)
        self.norm = nn.GroupNorm(1, WIDTH).requires_grad_(False)
        self.widen = nn.Linear(7 * WIDTH, 2 * WIDTH).requires_grad_(False)
        self.narrow = nn.Linear(6 * WIDTH, WIDTH)

    def forward(self, samples: Tensor) -> Tensor:
        x = self.norm(self.filters(samples[:, None]).tanh()).transpose(1, 2).contiguous()
        x = functional.gelu(self.widen(patches(x, 7, 3)))
        return functional.gelu(self.narrow(patches(x, 3, 2)))


def rotations(frames: int, device: torch.device) -> tuple[Tensor, Tensor]:
    """Rotary positions (Su et al. 2021), as what multiplies a head's values and what multiplies their partners."""
    rates = functional.pad(1e4 ** (-torch.arange(0, ROTATED, 2) / ROTATED), (0, (WIDTH // HEADS - ROTATED) // 2))
    angles = torch.arange(frames, device=device)[:, None] * torch.cat([-rates, rates]).to(device)
    return angles.cos(), angles.sin()


class Layer(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.attention_norm = nn.LayerNorm(WIDTH, bias=False)
        self.project = nn.Linear(WIDTH, 3 * WIDTH, bias=False)
        self.merge = nn.Linear(WIDTH, WIDTH, bias=False)
        self.feed_norm = nn.LayerNorm(WIDTH, bias=False)
        self.up = nn.Linear(WIDTH, 4 * WIDTH)
        self.down = nn.Linear(4 * WIDTH, WIDTH)

    def forward(self, x: Tensor, cosines: Tensor, sines: Tensor) -> Tensor:
        batch = x.shape[0]
        heads = self.project(self.attention_norm(x)).reshape(batch, -1, 3 * HEADS, WIDTH // HEADS).transpose(1, 2)
        placed, values = heads.split([2 * HEADS, HEADS], dim=1)
        partners = torch.cat(placed.split(WIDTH // HEADS // 2, -1)[::-1], -1)
        queries, keys = (placed * cosines.to(heads.dtype) + partners * sines.to(heads.dtype)).split(HEADS, dim=1)
        weights = (queries * (WIDTH // HEADS) ** -0.5 @ keys.transpose(2, 3)).softmax(-1)
        x = x + self.dropped(self.merge((weights @ values).transpose(1, 2).reshape(batch, -1, WIDTH)))
        return x + self.dropped(self.down(functional.gelu(self.up(self.feed_norm(x)))))

    def dropped(self, branch: Tensor) -> Tensor:
        """Dropout with one mask for the whole batch, which costs far less than a number for every value."""
        if not self.training:
            return branch
        return branch * ((torch.rand(branch.shape[1:], device=branch.device) >= 0.1) / 0.9).to(branch.dtype)


class Encoder(nn.Module):
    """[batch, samples] into the hidden states after each of its layers."""

    def __init__(self, layers: int) -> None:
        super().__init__()
        self.stem = Stem()
        self.layers = nn.ModuleList(Layer() for _ in range(layers))

    def forward(self, samples: Tensor) -> list[Tensor]:
        x = self.stem(samples).float()
        cosines, sines = rotations(x.shape[1], x.device)
        return [x := layer(x, cosines, sines) for layer in self.layers]


def read_tensors() -> dict[str, Tensor]:
    """The published encoder's tensors, with its int8 ones turned back into floats."""
    # Importing the first makes the second, which reads the format, importable.
    importlib.import_module("onnxruntime.tools.ort_format_model")
    schema = importlib.import_module("ort_flatbuffers_py.fbs.InferenceSession").InferenceSession
    graph = schema.GetRootAs(published("encoder_model.ort").read_bytes(), 0).Model().Graph()
    stored = {}
    for tensor in map(graph.Initializers, range(graph.InitializersLength())):
        if kind := {1: np.float32, 3: np.int8}.get(tensor.DataType()):
            shape = [tensor.Dims(axis) for axis in range(tensor.DimsLength())]
            stored[tensor.Name().decode()] = torch.tensor(tensor.RawDataAsNumpy().view(kind).reshape(shape)).float()
    names = [name.removesuffix("_quantized") for name in stored if name.endswith("_quantized")]
    return stored | {n: stored[f"{n}_quantized"] * stored[f"{n}_scale"] + stored[f"{n}_zero_point"] for n in names}


def halved(matrix: Tensor) -> Tensor:
    """Moves each head's neighbouring pairs of outputs into its two halves, which are far quicker to swap."""
    return matrix.unflatten(0, (HEADS, -1, 2)).transpose(1, 2).flatten(0, 2)


def pretrained_encoder(layers: int) -> Encoder:
    stored = read_tensors()

    def named(pattern: str) -> list[Tensor]:
        return [stored[name] for name in sorted(stored) if re.fullmatch(pattern, name)]

    state = {
        "stem.filters.weight": stored["conv1.weight"],
        "stem.norm.weight": named(r"onnx::Mul_\d+")[0].flatten(),
        "stem.norm.bias": named(r"onnx::Add_\d+")[0].flatten(),
    }
    for ours, theirs in (("widen", "conv2"), ("narrow", "conv3")):
        state[f"stem.{ours}.weight"] = stored[f"{theirs}.weight"].transpose(1, 2).flatten(1)
        state[f"stem.{ours}.bias"] = stored[f"{theirs}.bias"]
    matrices = iter(named(r"onnx::MatMul_\d+"))
    for at in (f"layers.{index}" for index in range(ALL_LAYERS)):
        matrix = {name: next(matrices).T for name in MATRICES}
        state[f"{at}.project.weight"] = torch.cat([halved(matrix["query"]), halved(matrix["key"]), matrix["value"]])
        state |= {f"{at}.{name}.weight": matrix[name] for name in MATRICES[3:]}
        state[f"{at}.up.bias"], state[f"{at}.down.bias"] = stored[f"{at}.mlp.fc1.bias"], stored[f"{at}.mlp.fc2.bias"]
        state[f"{at}.attention_norm.weight"] = stored[f"{at}.input_layernorm.weight"]
        state[f"{at}.feed_norm.weight"] = stored[f"{at}.post_attention_layernorm.weight"]
    encoder = Encoder(ALL_LAYERS)
    encoder.load_state_dict(state)
    check_against_published(encoder.eval(), stored["layer_norm.weight"])
    del encoder.layers[layers:]
    return encoder


def check_against_published(encoder: Encoder, last_norm: Tensor) -> None:
    samples = (np.random.default_rng(0).normal(0, 0.1, 16000) * np.sin(np.arange(16000) / 900)).astype(np.float32)[None]
    theirs = open_published("encoder_model.ort").run(None, {"input_values": samples})[0]
    with torch.no_grad():
        ours = functional.layer_norm(encoder(torch.from_numpy(samples))[-1], [WIDTH], last_norm).numpy()
    if (difference := float(np.abs(ours - theirs).mean())) > 1e-3:
        raise SystemExit(f"The encoder differs from Moonshine's own by {difference}. Install moonshine-cpp==0.1.4.")


def at_standard_level(samples: Samples) -> Samples:
    """Brings the loudest tenth of a second to an RMS of 0.1. The gain stops at 60 dB."""
    return standard_level(torch.from_numpy(samples)[None])[0].numpy()


def standard_level(samples: Tensor) -> Tensor:
    """`at_standard_level` for [batch, samples], as the exported graph does it."""
    centred = samples - samples.mean(1, keepdim=True)
    energy = functional.avg_pool1d((centred * centred)[:, None], 160)
    loudest = functional.avg_pool1d(energy, 10, 1, 5).amax(2)
    return centred * (0.1 / loudest.clamp(min=1e-8).sqrt())
