import { groupBy } from "../../common/group-by.ts";
import { seededRandom } from "../../common/random.ts";
import { type AutomaticMarking, automaticMarking, mismarkedRate } from "../../models/metrics/marking.ts";
import { brierScore, calibrationError, clipLosses, logLoss, meanOf } from "../../models/metrics/metrics.ts";
import { auroc } from "../../models/metrics/ranking.ts";
import { bootstrapInterval } from "../../models/metrics/uncertainty.ts";
import { GRADES } from "../../phonetics/normalise-prompt.ts";
import { TASK_NAMES } from "../../phonetics/tasks.ts";
import type { LabelledScore } from "../dataset/predictions.ts";
import { DEFAULT_SEED } from "./fit.ts";
import { assignFolds, FOLD_COUNT, MOST_FOLDS, speakerGroups } from "./folds.ts";
import { Lookup } from "./lookup.ts";

export type ScoredClip = LabelledScore;

/** A figure that does not exist, such as AUROC with one class, is null. */
export interface Figures {
  readonly clips: number;
  readonly rightRate: number;
  readonly logLoss: number;
  /** 95%, from resampling speakers, or clips where there are few speakers. */
  readonly logLossInterval: readonly [number, number];
  readonly auroc: number | null;
  readonly brier: number;
  readonly calibrationError: number;
  /** The share of the right answers that score under 0.5. */
  readonly rightMarkedWrong: number | null;
  /** The share of the wrong answers that score 0.5 or more. */
  readonly wrongMarkedRight: number | null;
  readonly automatic: readonly AutomaticMarking[];
  /** Log loss with no audio: of the overall rate, and of the rate by text and grade, each learned out of fold. */
  readonly floors: { readonly constant: number; readonly lookup: number | null };
}

export interface GroupFigures extends Figures {
  /** Null for the clips that have no task, no grade or no speaker. */
  readonly name: string | null;
}

export interface Evaluation extends Figures {
  readonly byTask: readonly GroupFigures[];
  readonly byGrade: readonly GroupFigures[];
  readonly bySpeaker: readonly GroupFigures[];
  /** Empty unless the scores are cross-validated. */
  readonly byFold: readonly GroupFigures[];
}

const AGREEMENTS = [0.95, 0.98];

interface JudgedClip extends ScoredClip {
  readonly constant: number;
  readonly lookup: number;
}

export function summarise(clips: readonly ScoredClip[], seed = DEFAULT_SEED): Evaluation {
  const judged = withFloors(clips, seed);
  const by = (field: keyof typeof GROUPINGS): GroupFigures[] =>
    groupClips(judged, field).map(([name, group]) => ({ name, ...figures(group, seed) }));
  return {
    ...figures(judged, seed),
    byTask: by("task"),
    byGrade: by("grade"),
    bySpeaker: by("speaker"),
    byFold: by("fold"),
  };
}

const inNaturalOrder = (names: string[]): string[] => names.sort(new Intl.Collator("en", { numeric: true }).compare);
const usualFirst = (usual: readonly string[]) => (names: string[]) => [...new Set([...usual, ...names])];

const GROUPINGS = {
  task: { nameOf: (clip: ScoredClip) => clip.prompt?.task, order: usualFirst(TASK_NAMES) },
  grade: { nameOf: (clip: ScoredClip) => clip.prompt?.grade, order: usualFirst(GRADES) },
  speaker: { nameOf: (clip: ScoredClip) => clip.speaker ?? clip.voiceGroup, order: inNaturalOrder },
  fold: { nameOf: (clip: ScoredClip) => clip.fold?.toString(), order: inNaturalOrder },
};

/** The clips that lack the field come last, under the name null. If all lack it, there are no groups. */
export function groupClips<Clip extends ScoredClip>(
  clips: readonly Clip[],
  field: keyof typeof GROUPINGS,
): [name: string | null, clips: Clip[]][] {
  const { nameOf, order } = GROUPINGS[field];
  const groups = groupBy(clips, (clip) => nameOf(clip) ?? null);
  const names = [...groups.keys()].filter((name) => name !== null);
  if (names.length === 0) return [];
  return [...order(names), null].filter((name) => groups.has(name)).map((name) => [name, groups.get(name)!]);
}

/** Whose each clip is, for resampling. A group of like voices holds its named speakers whole, so it serves if any is unnamed. */
export function speakersOrVoices(clips: readonly ScoredClip[]): (string | undefined)[] {
  const areNamed = clips.every(({ speaker }) => speaker);
  return clips.map(({ speaker, voiceGroup }) => (areNamed ? speaker : (voiceGroup ?? speaker)));
}

/** The floors use the clips' own folds, or else those that cross-validation would make with this seed. */
function withFloors(clips: readonly ScoredClip[], seed: number): JudgedClip[] {
  const labels = Uint8Array.from(clips, (clip) => clip.label);
  const folds = [...new Set(clips.map(({ fold }) => fold))];
  const folding =
    folds.length > 1 && folds.length <= MOST_FOLDS && !folds.includes(undefined)
      ? { count: folds.length, foldOf: Uint8Array.from(clips, ({ fold }) => folds.indexOf(fold)) }
      : assignFolds(labels, speakerGroups(speakersOrVoices(clips)), FOLD_COUNT, seededRandom(seed));
  const lookup = new Lookup(
    clips.map((clip) => clip.prompt ?? { text: "" }),
    labels,
    folding,
  );
  const constants = lookup.outOfFoldConstants();
  const rates = lookup.outOfFoldRates();
  return clips.map((clip, row) => ({ ...clip, constant: constants[row]!, lookup: rates[row]! }));
}

function figures(clips: readonly JudgedClip[], seed: number): Figures {
  const column = (field: "label" | "score" | "constant" | "lookup"): Float64Array =>
    Float64Array.from(clips, (clip) => clip[field]);
  const labels = column("label");
  const scores = column("score");
  const losses = clipLosses(labels, scores);
  return {
    clips: clips.length,
    rightRate: meanOf(labels),
    logLoss: meanOf(losses),
    logLossInterval: bootstrapInterval(losses, speakerGroups(speakersOrVoices(clips)), seededRandom(seed)),
    auroc: auroc(labels, scores),
    brier: brierScore(labels, scores),
    calibrationError: calibrationError(labels, scores),
    rightMarkedWrong: mismarkedRate(labels, scores, 1),
    wrongMarkedRight: mismarkedRate(labels, scores, 0),
    automatic: AGREEMENTS.map((agreement) => automaticMarking(labels, scores, agreement)),
    floors: {
      constant: logLoss(labels, column("constant")),
      lookup: clips.some((clip) => clip.prompt) ? logLoss(labels, column("lookup")) : null,
    },
  };
}
