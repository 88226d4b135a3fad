"""The recogniser: a log-mel front end and a four-block Conformer (Gulati et al. 2020) with two CTC heads."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from phones import BLANK

RATE = 16000
FFT_SIZE = 400
HOP_SAMPLES = 160
BINS = FFT_SIZE // 2 + 1
BANDS = 80
WIDTH = 144
HEADS = 4
BLOCKS = 4
KERNEL = 31
TOKENS = 191
FEED_FORWARD_SHARE = 0.5
# Added to every band, so that digital silence looks like a very quiet room.
MEL_FLOOR = 1e-7
# The loudest tenth of a second is brought to this RMS, so that the recording level does not matter.
TARGET_RMS = 0.1
LEVEL_FRAMES = 10
# Mean power in a frame's 201 bins for a signal of unit RMS under a Hann window.
UNIT_POWER = 0.375 * FFT_SIZE * FFT_SIZE / 2 / BINS
# Bins under 80 Hz hold hum and DC, not speech.
FIRST_SPEECH_BIN = 2
# Log-mel is centred and shrunk before the stem. Fed raw, one step moves all of a unit's weights the same way, and
# three quarters of the stem's units die within a thousand steps.
MEL_CENTRE = -10.0
MEL_SCALE = 12.0


def power_spectrum(samples: Tensor) -> Tensor:
    """Samples into [frames, 201] power, one frame every 10 ms."""
    window = torch.hann_window(FFT_SIZE)
    spectrum = torch.stft(samples, FFT_SIZE, HOP_SAMPLES, window=window, return_complex=True)
    return (spectrum.real.square() + spectrum.imag.square()).transpose(-1, -2)


def normalise_level(power: Tensor) -> Tensor:
    """Scales [frames, 201] power to the standard level. The gain stops at 60 dB."""
    energy = power[:, FIRST_SPEECH_BIN:].mean(-1)[None, None]
    loudest = functional.avg_pool1d(energy, LEVEL_FRAMES, 1, LEVEL_FRAMES // 2).max() / UNIT_POWER
    return power * (TARGET_RMS**2 / loudest.clamp(min=1e-8))


def log_mel(power: Tensor, filters: Tensor) -> Tensor:
    return (power @ filters + MEL_FLOOR).log()


class FeedForward(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.norm = nn.LayerNorm(WIDTH)
        self.up = nn.Linear(WIDTH, 4 * WIDTH)
        self.down = nn.Linear(4 * WIDTH, WIDTH)

    def forward(self, x: Tensor) -> Tensor:
        return self.down(functional.silu(self.up(self.norm(x))))


class Attention(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.norm = nn.LayerNorm(WIDTH)
        self.project = nn.Linear(WIDTH, 3 * WIDTH)
        self.merge = nn.Linear(WIDTH, WIDTH)

    def forward(self, x: Tensor) -> Tensor:
        batch = x.shape[0]
        heads = self.project(self.norm(x)).reshape(batch, -1, 3 * HEADS, WIDTH // HEADS).transpose(1, 2)
        queries, keys, values = heads.split(HEADS, dim=1)
        # On a processor, PyTorch's own attention is four times slower to train.
        mixed = (queries * (WIDTH // HEADS) ** -0.5 @ keys.transpose(2, 3)).softmax(-1) @ values
        return self.merge(mixed.transpose(1, 2).reshape(batch, -1, WIDTH))


class Convolution(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.norm = nn.LayerNorm(WIDTH)
        self.gate = nn.Linear(WIDTH, 2 * WIDTH)
        self.depthwise = nn.Conv1d(WIDTH, WIDTH, KERNEL, padding=KERNEL // 2, groups=WIDTH)
        self.merge = nn.Linear(WIDTH, WIDTH)

    def forward(self, x: Tensor) -> Tensor:
        gated = functional.glu(self.gate(self.norm(x))).transpose(1, 2)
        # As a 2-D convolution of height one, PyTorch keeps the channels last and trains a tenth faster.
        weight, bias = self.depthwise.weight[:, :, None], self.depthwise.bias
        mixed = functional.conv2d(gated[:, :, None], weight, bias, padding=(0, KERNEL // 2), groups=WIDTH)
        return self.merge(functional.silu(mixed.squeeze(2).transpose(1, 2)))


class Block(nn.Module):
    def __init__(self, dropout: float) -> None:
        super().__init__()
        self.first = FeedForward()
        self.attention = Attention()
        self.convolution = Convolution()
        self.second = FeedForward()
        self.norm = nn.LayerNorm(WIDTH)
        self.dropout = dropout

    def forward(self, x: Tensor) -> Tensor:
        for branch in (self.first, self.attention, self.convolution, self.second):
            weight = FEED_FORWARD_SHARE if isinstance(branch, FeedForward) else 1
            if self.training:
                # One mask for the whole batch: drawing a number for every value would cost a tenth of the step.
                kept = torch.rand(x.shape[1:], device=x.device) >= self.dropout
                x = torch.addcmul(x, branch(x), kept * (weight / (1 - self.dropout)))
            else:
                x = x + weight * branch(x)
        return self.norm(x)


class Recogniser(nn.Module):
    """[batch, frames, 80] log-mel into lenient and strict log probabilities and hidden states, every second frame."""

    filters: Tensor
    fold: Tensor

    def __init__(self, dropout: float = 0.1) -> None:
        super().__init__()
        self.stem = nn.Conv1d(BANDS, WIDTH, 3, stride=2)
        self.blocks = nn.Sequential(*(Block(dropout) for _ in range(BLOCKS)))
        self.output = nn.Linear(WIDTH, TOKENS)
        self.strict = nn.Linear(WIDTH, TOKENS)
        self.register_buffer("filters", torch.zeros(BINS, BANDS))
        self.register_buffer("fold", torch.zeros(TOKENS, BLANK + 1))

    def encode(self, mel: Tensor) -> Tensor:
        centred = (functional.pad(mel.transpose(1, 2), (1, 1)) - MEL_CENTRE) / MEL_SCALE
        return self.blocks(functional.gelu(self.stem(centred)).transpose(1, 2).contiguous().float())

    def forward(self, mel: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        hidden = self.encode(mel)
        with torch.autocast(mel.device.type, enabled=False):
            lenient, strict = ((h(hidden).softmax(-1) @ self.fold + 1e-12).log() for h in (self.output, self.strict))
        return lenient, strict, hidden

    def start_from(self, state: dict[str, Tensor]) -> None:
        """Stored weights have one head, which both start as."""
        self.load_state_dict(state | {f"strict.{part}": state[f"output.{part}"] for part in ("weight", "bias")})
