"""Adds a large network to a recogniser's folder. It uses a GPU when PyTorch finds one, and resumes when run again."""

import argparse
import copy
from pathlib import Path

import torch

from corpus import hold_out, load_corpus
from distort import Distorter
from export_large import export_large
from fine_tune import fine_tune_large
from hard_examples import HardExampleSource
from large_network import LAYERS, LargeRecogniser
from moonshine import pretrained_encoder
from more_speech import load_more_speech
from synthetic import load_synthetic
from training import Run, blend

STEPS = 3700
START_SHARE = 0.35
# A second, slower round scores no better alone, but its mean with the first does.
SECOND_STEPS = 2100
SECOND_RATE = 1 / 3
FIRST_SHARE = 0.5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, required=True, help="transcribed speech: transcripts.csv and audio/")
    parser.add_argument("--more-speech", type=Path, required=True, help="further speakers, in the same form")
    parser.add_argument("--out", type=Path, required=True, help="a folder that holds the small network")
    parser.add_argument("--work", type=Path, default=Path("out/recogniser-work"), help="where checkpoints are kept")
    parser.add_argument("--steps", type=int, default=STEPS, help="batches of 32 s of speech")
    parser.add_argument("--second-steps", type=int, default=SECOND_STEPS, help="those of the second round")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    torch.set_num_threads(arguments.threads)
    torch.set_flush_denormal(True)
    torch.manual_seed(arguments.seed)
    work = arguments.work
    speech = hold_out(load_corpus(arguments.corpus, work))[0]
    speech += hold_out(load_more_speech(arguments.more_speech, work))[0] + load_synthetic(work)
    source, distorter = HardExampleSource(speech), Distorter(speech)

    def run(steps: int, seed: int) -> Run:
        return Run(source, distorter, steps, work / f"large-{steps}-{seed}.pt", seed)

    first = fine_tune_large(LargeRecogniser(pretrained_encoder(LAYERS)), 1, run(arguments.steps, arguments.seed))
    blend(first.encoder, pretrained_encoder(LAYERS), START_SHARE)
    second = fine_tune_large(copy.deepcopy(first), SECOND_RATE, run(arguments.second_steps, arguments.seed + 1))
    blend(second, first, FIRST_SHARE)
    export_large(second, arguments.out)


if __name__ == "__main__":
    main()
