"""The large recogniser: six layers of Moonshine's encoder under two CTC heads, which losses.py explains."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from moonshine import WIDTH, Encoder
from phones import BLANK

LAYERS = 6
# The heads read a middle layer, which keeps the detail of the sound, beside the last.
TAPS = (2, LAYERS - 1)
HEAD_WIDTH = 160
KERNEL = 7


class Head(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.narrow = nn.Linear(len(TAPS) * WIDTH, HEAD_WIDTH)
        self.depthwise = nn.Conv2d(HEAD_WIDTH, HEAD_WIDTH, (1, KERNEL), padding=(0, KERNEL // 2), groups=HEAD_WIDTH)
        self.feed_norm = nn.LayerNorm(HEAD_WIDTH)
        self.up = nn.Linear(HEAD_WIDTH, 3 * HEAD_WIDTH)
        self.down = nn.Linear(3 * HEAD_WIDTH, HEAD_WIDTH)
        self.norm = nn.LayerNorm(HEAD_WIDTH)
        self.output = nn.Linear(HEAD_WIDTH, BLANK + 1)

    def forward(self, tapped: Tensor) -> tuple[Tensor, Tensor]:
        """Log probabilities, and the hidden states behind them."""
        x = self.narrow(tapped).float()
        with torch.autocast(x.device.type, enabled=False):
            x = x + self.depthwise(x.transpose(1, 2)[:, :, None])[:, :, 0].transpose(1, 2)
        hidden = self.norm(x + self.down(functional.gelu(self.up(self.feed_norm(x)))))
        with torch.autocast(x.device.type, enabled=False):
            return self.output(hidden).log_softmax(-1), hidden


class LargeRecogniser(nn.Module):
    """[batch, samples] at the standard level into lenient and strict log probabilities, and hidden states."""

    def __init__(self, encoder: Encoder) -> None:
        super().__init__()
        self.encoder, self.lenient, self.strict = encoder, Head(), Head()

    def forward(self, samples: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        states = self.encoder(samples)
        tapped = torch.cat([functional.layer_norm(states[layer], [WIDTH]) for layer in TAPS], -1)
        lenient, hidden = self.lenient(tapped)
        return lenient, self.strict(tapped)[0], hidden
