"""A small network that tells voices apart, and an adult's from a child's: a residual x-vector (Snyder et al. 2018)."""

import torch
from torch import Tensor, nn

from network import BANDS, BINS

WIDTH = 160
POOLED_WIDTH = 512
DILATIONS = (1, 2, 3, 1)
EMBEDDING_WIDTH = 31
# A band this far under its frame's power, in nepers, holds the codec's holes and not the voice.
DEEPEST_BAND = -16.0
SHAPE_CENTRE = -7.5
SHAPE_SCALE = 3.0


def convolution(inputs: int, outputs: int, kernel: int, stride: int = 1, dilation: int = 1) -> nn.Sequential:
    """Along time. With a height of one, PyTorch keeps the channels last, which is faster."""
    padding = (0, dilation * (kernel // 2))
    along_time = nn.Conv2d(inputs, outputs, (1, kernel), (1, stride), padding, (1, dilation), bias=False)
    return nn.Sequential(along_time, nn.BatchNorm2d(outputs), nn.ReLU())


class VoiceNetwork(nn.Module):
    """[batch, frames, 80] log-mel into, every second frame, the log odds of an adult and then a speaker embedding.

    A frame hears only 0.16 s to each side, so that one voice does not colour the next.
    """

    def __init__(self) -> None:
        super().__init__()
        self.stem = convolution(BANDS, WIDTH, 5, stride=2)
        self.blocks = nn.ModuleList(convolution(WIDTH, WIDTH, 3, dilation=dilation) for dilation in DILATIONS)
        self.widen = convolution(WIDTH, POOLED_WIDTH, 1)
        self.output = nn.Linear(POOLED_WIDTH, 1 + EMBEDDING_WIDTH)

    def encode(self, mel: Tensor) -> Tensor:
        # Only each frame's shape counts, since another speaker may have set the clip's level.
        shape = ((mel - mel.exp().sum(-1, keepdim=True).log()).clamp(min=DEEPEST_BAND) - SHAPE_CENTRE) / SHAPE_SCALE
        x = self.stem(shape[:, None].permute(0, 3, 1, 2))
        for block in self.blocks:
            x = x + block(x)
        return self.widen(x).permute(0, 2, 3, 1).flatten(1, 2)

    def forward(self, mel: Tensor) -> Tensor:
        return self.output(self.encode(mel))


def frame_weights(mel: Tensor, filters: Tensor) -> Tensor:
    """Loud frames count most, with the treble lifted as matching/answer/loudness.ts does. The loudest counts one."""
    lift = (1.81 - 1.8 * torch.linspace(0, torch.pi, BINS).cos()) @ filters / (filters.sum(0) * filters.amax(0))
    levels = (mel[:, ::2].exp() @ lift).log()
    return ((levels - levels.amax(-1, keepdim=True)) / 4).exp()


def pool(frames: Tensor, weights: Tensor) -> Tensor:
    return ((weights / weights.sum(-1, keepdim=True))[:, None].to(frames.dtype) @ frames)[:, 0].float()
