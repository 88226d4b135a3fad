"""Trains the voice network, and writes it into a recogniser's graph beside a phone network that stays as it is."""

import argparse
from pathlib import Path

import torch
from torch import Tensor

from corpus import Utterance, hold_out, load_corpus, read_transcripts
from export import export
from exported import load_phones
from more_speech import load_more_speech
from voice import VoiceNetwork
from voice_calibration import calibrate
from voice_examples import VoiceExamples
from voice_projection import pooled_crops, set_embedding
from voice_training import train_voice

STEPS = 2000


def read_ages(corpus: Path) -> dict[str, float]:
    return {row["speaker"]: float(row["age"]) for row in read_transcripts(corpus) if row["age"]}


def make_voice(
    corpora: list[list[Utterance]], ages: dict[str, float], filters: Tensor, seed: int
) -> tuple[VoiceNetwork, dict[str, float]]:
    """The network, and the numbers that were fitted to it on held-out speakers."""
    torch.manual_seed(seed)
    trained_on, held_out = (
        VoiceExamples([utterance for part in parts for utterance in part], ages, filters, seed)
        for parts in zip(*map(hold_out, corpora), strict=True)
    )
    network = train_voice(trained_on, STEPS)
    set_embedding(network, pooled_crops(network, trained_on))
    return network, calibrate(network, held_out)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, required=True, help="transcribed speech, with the speakers' ages")
    parser.add_argument("--more-speech", type=Path, required=True, help="further speakers")
    parser.add_argument("--phones", type=Path, required=True, help="the recogniser folder whose phone network is kept")
    parser.add_argument("--out", type=Path, required=True, help="the recogniser folder to write")
    parser.add_argument("--work", type=Path, default=Path("out/recogniser-work"), help="where aligned speech is kept")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    phones = load_phones(arguments.phones)
    corpora = [load_corpus(arguments.corpus, arguments.work), load_more_speech(arguments.more_speech, arguments.work)]
    voice, fitted = make_voice(corpora, read_ages(arguments.corpus), phones.filters, arguments.seed)
    export(phones, voice, arguments.out, {"voice": fitted})
    print(f"Wrote {arguments.out}.")


if __name__ == "__main__":
    main()
