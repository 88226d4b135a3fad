"""Batches of distorted speech, for both phone networks."""

from collections.abc import Iterator

import numpy as np
import torch
from torch import Tensor

from distort import Distorter
from examples import Example, ExampleSource, room_noise
from moonshine import FRAME_SAMPLES, LEAST_SAMPLES
from network import RATE

BATCH_SAMPLES = 32 * RATE
POOL_EXAMPLES = 800
LONGEST_SAMPLES = 9 * RATE

Batch = tuple[Tensor, list[Example]]


def batches(source: ExampleSource, distorter: Distorter, rng: np.random.Generator) -> Iterator[Batch]:
    """Examples of about one length, filled up with their rooms' noise, so that no batch needs masks."""

    def recorded(samples: np.ndarray, example: Example, length: int) -> Tensor:
        room = room_noise(example.source, length - len(samples) + 1, rng)[1:]
        split = rng.integers(len(room) + 1)
        return torch.from_numpy(distorter.channel(np.concatenate([room[:split], samples, room[split:]]), rng)).float()

    while True:
        pool = [(distorter.voice(e, rng), e) for e in (source.draw(rng) for _ in range(POOL_EXAMPLES))]
        pool = sorted((entry for entry in pool if len(entry[0]) < LONGEST_SAMPLES), key=lambda entry: -len(entry[0]))
        groups, at = [], 0
        while at < len(pool):
            groups.append(pool[at : at + round(BATCH_SAMPLES / len(pool[at][0]))])
            at += len(groups[-1])
        for group in (groups[index] for index in rng.permutation(len(groups))):
            # Few distinct lengths keep PyTorch's cache of kernels small.
            length = LEAST_SAMPLES + 2 * FRAME_SAMPLES * max(4, len(group[0][0]) // (2 * FRAME_SAMPLES))
            yield torch.stack([recorded(samples, e, length) for samples, e in group]), [e for _, e in group]
