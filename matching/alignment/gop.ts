import type { CtcLattice } from "./ctc-lattice.ts";
import { align } from "./edit-distance.ts";
import { LogLattice } from "./log-lattice.ts";
import { frameCount, framesBetween, greedyDecode, type HeardPhone, type Posteriors, paddedTo } from "./posteriors.ts";

/** The ways to say one word, as indices of phones. */
export type Variants = readonly (readonly number[])[];

// Goodness of pronunciation (GOP), computed on the CTC lattice with no forced alignment.
// Every "odds" below is a natural log likelihood ratio: how much better the audio fits an edit than the text itself.

export interface PhoneGop {
  readonly phone: number;
  readonly frame: number;
  /** By the phone put in its place. Its own entry is minus infinity. */
  readonly substitutionOdds: Float64Array;
  readonly deletionOdds: number;
}

export interface WordGop {
  /** The variant that fits best. */
  readonly phones: readonly PhoneGop[];
  /** For the gap before each phone and the one after the last, by the phone inserted. */
  readonly insertionOdds: readonly Float64Array[];
  readonly omissionOdds: number;
  /** For any other speech in the word's place. */
  readonly otherSpeechOdds: number;
  /** For any speech added before the word, and after it. */
  readonly addedSpeechOdds: readonly [number, number];
}

/** How well a stretch of frames fits a text, sound by sound. */
export interface TextGop {
  readonly words: readonly WordGop[];
  readonly heard: readonly HeardPhone[];
  readonly logLikelihood: number;
  readonly greedyLogLikelihood: number;
}

/** A lattice costs frames times phones, so a longer passage is fitted about this many words at a time. */
const PIECE_WORDS = 20;

/** One network's output for some audio, and how much it counts beside the others'. */
export interface WeightedPosteriors {
  readonly posteriors: Posteriors;
  readonly weight: number;
}

type Lattice = CtcLattice | LogLattice;
/** `CtcLattice` is faster. Version 1 of `match` and of `adapted` must keep `LogLattice`, whose rounding models learned. */
type LatticeKind = typeof CtcLattice | typeof LogLattice;

export function computeGop(posteriors: Posteriors, words: readonly Variants[]): TextGop {
  return computeGops([{ posteriors, weight: 1 }], words)[0]!;
}

/** The GOP under each of several networks that heard the same audio. All take the same variant of each word. */
export function computeGops(
  outputs: readonly WeightedPosteriors[],
  words: readonly Variants[],
  Kind: LatticeKind = LogLattice,
): TextGop[] {
  const gops = outputs.map(({ posteriors }) => {
    const { phones: heard, bestByFrame } = greedyDecode(posteriors);
    const greedyLogLikelihood = bestByFrame.reduce((sum, best) => sum + best, 0);
    return { words: [] as WordGop[], heard, logLikelihood: 0, greedyLogLikelihood };
  });
  const frames = frameCount(outputs[0]!.posteriors);
  const borders = pieceBorders(words, gops[0]!.heard, frames);
  const frameIn = (posteriors: Posteriors, frame: number): number =>
    Math.round((frame * frameCount(posteriors)) / Math.max(1, frames));
  for (let piece = 1; piece < borders.length; piece++) {
    const [from, to] = [borders[piece - 1]!, borders[piece]!];
    const pieces = outputs.map(({ posteriors, weight }) => ({
      posteriors: framesBetween(posteriors, frameIn(posteriors, from.frame), frameIn(posteriors, to.frame)),
      weight,
    }));
    const { lattices, lengths } = chooseVariants(pieces, words.slice(from.word, to.word), Kind);
    for (const [index, lattice] of lattices.entries()) {
      gops[index]!.words.push(...wordGops(lattice, lengths, frameIn(outputs[index]!.posteriors, from.frame)));
      gops[index]!.logLikelihood += lattice.logLikelihood;
    }
  }
  return gops;
}

/** Each network's lattice of the text, with each word in the variant that they prefer together. */
export function chooseVariants(
  outputs: readonly WeightedPosteriors[],
  words: readonly Variants[],
  Kind: LatticeKind = LogLattice,
): { lattices: Lattice[]; lengths: number[] } {
  const mostPhones = words.reduce((sum, variants) => sum + Math.max(...variants.map((phones) => phones.length)), 0);
  const usual = words.flatMap((variants) => variants[0]!);
  // Twice the phones, since a repeated phone needs a blank between.
  const first = outputs.map(({ posteriors }) => new Kind(paddedTo(posteriors, 2 * mostPhones + 1), usual));
  let from = 0;
  const chosen = words.map((variants) => {
    const to = from + variants[0]!.length;
    const scores = variants.map((phones, index) =>
      first.reduce(
        (sum, lattice, at) =>
          sum + outputs[at]!.weight * (index ? lattice.replaced(from, to, phones) : lattice.logLikelihood),
        0,
      ),
    );
    from = to;
    return variants[scores.indexOf(Math.max(...scores))]!;
  });
  const unchanged = chosen.every((phones, word) => phones === words[word]![0]);
  return {
    lattices: unchanged ? first : first.map(({ posteriors }) => new Kind(posteriors, chosen.flat())),
    lengths: chosen.map((phones) => phones.length),
  };
}

function wordGops(lattice: Lattice, lengths: readonly number[], firstFrame: number): WordGop[] {
  const { bestByFrame } = greedyDecode(lattice.posteriors);
  const odds = (logLikelihood: number): number => logLikelihood - lattice.logLikelihood;
  const oddsOfEach = (from: number, to: number): Float64Array => {
    const each = lattice.replacedByEach(from, to);
    for (let phone = 0; phone < each.length; phone++) each[phone]! -= lattice.logLikelihood;
    return each;
  };
  const phones = lattice.phones.map((phone, index): PhoneGop => {
    const substitutionOdds = oddsOfEach(index, index + 1);
    substitutionOdds[phone] = -Infinity;
    const deletionOdds = odds(lattice.replaced(index, index + 1, []));
    return { phone, frame: firstFrame + lattice.peakFrames[index]!, substitutionOdds, deletionOdds };
  });
  const gaps = Array.from({ length: phones.length + 1 }, (_, gap) => oddsOfEach(gap, gap));
  const anything = (from: number, to: number): number => odds(lattice.replacedByAnything(from, to, bestByFrame));
  let to = 0;
  return lengths.map((length) => {
    const from = to;
    to += length;
    return {
      phones: phones.slice(from, to),
      insertionOdds: gaps.slice(from, to + 1),
      omissionOdds: odds(lattice.replaced(from, to, [])),
      otherSpeechOdds: anything(from, to),
      addedSpeechOdds: [anything(from, from), anything(to, to)],
    };
  });
}

/** Cuts a long passage where the last sound of a word and the first of the next were both clearly heard. */
function pieceBorders(
  words: readonly Variants[],
  heard: readonly HeardPhone[],
  frames: number,
): { word: number; frame: number }[] {
  const borders = [{ word: 0, frame: 0 }];
  if (words.length > 2 * PIECE_WORDS) {
    const expected = words.flatMap((variants, word) => variants[0]!.map((phone) => ({ phone, word })));
    const differs = (left: number, right: number): number => Number(expected[left]!.phone !== heard[right]!.phone);
    let [heardCount, agreed] = [0, 0];
    for (const pair of align(expected.length, heard.length, differs).pairs) {
      agreed =
        pair.expected !== undefined && pair.heard !== undefined && !differs(pair.expected, pair.heard) ? agreed + 1 : 0;
      const word = pair.expected === undefined ? 0 : expected[pair.expected]!.word;
      const waited = word - borders.at(-1)!.word;
      const startsWord = word > 0 && expected[pair.expected! - 1]!.word !== word;
      if (startsWord && waited >= (agreed >= 2 ? PIECE_WORDS : 2 * PIECE_WORDS)) {
        const [before, after] = [heard[heardCount - 1]?.lastFrame ?? 0, heard[heardCount]?.firstFrame ?? frames];
        borders.push({ word, frame: Math.ceil((before + after) / 2) });
      }
      if (pair.heard !== undefined) heardCount++;
    }
  }
  return [...borders, { word: words.length, frame: frames }];
}
