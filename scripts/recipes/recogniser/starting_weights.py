"""Loads the phone recogniser of the `hama` package (Apache-2.0) into our network."""

import struct
from importlib.resources import files

import hama
import numpy as np
import torch
from torch import Tensor

from network import BLOCKS, MEL_CENTRE, MEL_SCALE, RATE, Recogniser, power_spectrum
from phones import BLANK, fold_tokens

DATA_TYPES = ["<f4", "<f2", "<i8", "<i4", "u1"]
# Our name in a block, and the checkpoint's.
BLOCK_LAYERS = {
    "first.norm": "ffn1.norm",
    "second.norm": "ffn2.norm",
    "attention.norm": "attn_norm",
    "convolution.norm": "conv.norm",
    "convolution.gate": "conv.pointwise1",
    "convolution.merge": "conv.pointwise2",
    "norm": "norm",
}
# Our name, the matrix's number within its block, and its bias.
BLOCK_MATRICES = [
    ("first.up", 0, "ffn1.fc1.bias"),
    ("first.down", 1, "ffn1.fc2.bias"),
    ("attention.project", 2, "attn.in_proj_bias"),
    ("attention.merge", 6, "attn.out_proj.bias"),
    ("second.up", 7, "ffn2.fc1.bias"),
    ("second.down", 8, "ffn2.fc2.bias"),
]


def read_tensors(data: bytes) -> dict[str, Tensor]:
    """Reads a HAMAPK file: a table of named tensors, then their bytes from the next multiple of 16."""
    (count,) = struct.unpack_from("<I", data, 8)
    at, table = 12, []
    for _ in range(count):
        (length,) = struct.unpack_from("<H", data, at)
        name, kind, rank = struct.unpack_from(f"<{length}sBB", data, at + 2)
        *shape, offset, size = struct.unpack_from(f"<{rank}IQQ", data, at + length + 4)
        table.append((name.decode(), DATA_TYPES[kind], shape, offset, size))
        at += length + 4 * rank + 20
    body = data[-(-at // 16) * 16 :]
    return {
        name: torch.from_numpy(np.frombuffer(body[offset : offset + size], kind).astype(np.float32).reshape(shape))
        for name, kind, shape, offset, size in table
    }


def starting_network() -> Recogniser:
    stored = read_tensors((files("hama") / "assets/asr_waveform.hama").read_bytes())
    engine = hama.ASRModel()
    state = {
        "filters": stored["mel_fb"],
        "fold": torch.eye(BLANK + 1)[fold_tokens(engine.decoder_tokens)],
        "stem.weight": stored["onnx::Conv_801"] * MEL_SCALE,
        "stem.bias": stored["onnx::Conv_802"] + MEL_CENTRE * stored["onnx::Conv_801"].sum((1, 2)),
        "output.weight": stored["acoustic_model.model.proj.weight"].squeeze(-1),
        "output.bias": stored["acoustic_model.model.proj.bias"],
    }
    for block in range(BLOCKS):
        ours, theirs = f"blocks.{block}", f"acoustic_model.model.blocks.{block}"
        for name, source in BLOCK_LAYERS.items():
            for part in ("weight", "bias"):
                state[f"{ours}.{name}.{part}"] = stored[f"{theirs}.{source}.{part}"].squeeze(-1)
        for name, number, bias in BLOCK_MATRICES:
            state[f"{ours}.{name}.weight"] = stored[f"onnx::MatMul_{829 + 9 * block + number}"].T
            state[f"{ours}.{name}.bias"] = stored[f"{theirs}.{bias}"]
        state[f"{ours}.convolution.depthwise.weight"] = stored[f"onnx::Conv_{804 + 3 * block}"]
        state[f"{ours}.convolution.depthwise.bias"] = stored[f"onnx::Conv_{805 + 3 * block}"]
    network = Recogniser()
    network.start_from(state)
    check_against_engine(network.eval(), engine)
    return network


def check_against_engine(network: Recogniser, engine: hama.ASRModel) -> None:
    """Refuses to go on unless our network computes what the package's own engine does."""
    samples = np.random.default_rng(0).normal(0, 0.05, RATE) * np.sin(np.arange(RATE) / 900)
    waveform = samples.astype(np.float32)[None]
    theirs = engine.session.run(["log_probs"], {"waveform": waveform, "waveform_lengths": np.array([RATE])})[0]
    with torch.no_grad():
        mel = (power_spectrum(torch.from_numpy(waveform)) @ network.filters).clamp(min=1e-10).log()
        ours = network.output(network.encode(mel)).log_softmax(-1).numpy()
    difference = float(np.abs(ours - theirs).mean())
    if difference > 1e-3:
        raise SystemExit(f"The starting weights differ from hama's own output by {difference}. Install hama==1.7.0.")
