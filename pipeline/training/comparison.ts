// Two sets of scores for the same clips, compared clip by clip, so that how hard each clip is cancels out.
import { counted } from "../../common/counted.ts";
import { DataError } from "../../common/errors.ts";
import { quoteSome } from "../../common/quote.ts";
import { seededRandom } from "../../common/random.ts";
import { mean, sum } from "../../common/statistics.ts";
import { clipLoss } from "../../models/metrics/metrics.ts";
import { bootstrapInterval, FEWEST_RESAMPLED_GROUPS } from "../../models/metrics/uncertainty.ts";
import { filenameKey, throwFaults } from "../dataset/by-filename.ts";
import { type PredictionTable, weighUnscored } from "../dataset/scores.ts";
import { groupClips, type ScoredClip, speakersOrVoices } from "./evaluation.ts";
import { DEFAULT_SEED } from "./fit.ts";
import { speakerGroups } from "./folds.ts";

export interface Difference {
  /** The log loss of the scores under study (A) less that of the others (B). Below zero, A is better. */
  readonly logLossDifference: number;
  /** 95%, from resampling speakers, or clips where there are few speakers. */
  readonly logLossDifferenceInterval: readonly [number, number];
}

export interface TaskDifference extends Difference {
  readonly name: string | null;
  readonly clips: number;
  /** The tasks' parts add up to the whole difference. */
  readonly partOfWhole: number;
}

export interface MovedClip {
  readonly filename: string;
  readonly label: 0 | 1;
  readonly score: number;
  readonly otherScore: number;
  readonly logLossDifference: number;
  readonly task: string | null;
  readonly text: string | null;
  readonly speaker: string | null;
}

export interface Comparison extends Difference {
  readonly against: {
    readonly file: string;
    /** How many clips have both scores. */
    readonly clips: number;
    readonly logLoss: number;
    readonly resampled: "speakers" | "clips";
    /** Both lists have the greatest change first, whichever way it went. */
    readonly byTask: readonly TaskDifference[];
    readonly movedMost: readonly MovedClip[];
  };
}

const MOVED_CLIPS_LISTED = 10;

interface PairedClip extends ScoredClip {
  readonly otherScore: number;
  readonly change: number;
}

interface ComparisonOptions {
  readonly seed?: number | undefined;
  readonly onWarning?: ((message: string) => void) | undefined;
}

export function compareScores(
  clips: readonly ScoredClip[],
  other: PredictionTable,
  { seed = DEFAULT_SEED, onWarning }: ComparisonOptions = {},
): Comparison {
  const paired = pair(clips, other, onWarning);
  const byTask = groupClips(paired, "task").map(([name, group]): TaskDifference => {
    const partOfWhole = sum(group.map(({ change }) => change)) / paired.length;
    return { name, clips: group.length, ...difference(group, seed), partOfWhole };
  });
  const moved = paired.filter(({ change }) => change !== 0).sort((a, b) => Math.abs(b.change) - Math.abs(a.change));
  const speakers = speakersOrVoices(paired);
  const groups = new Set(speakerGroups(speakers)).size;
  return {
    ...difference(paired, seed),
    against: {
      file: other.name,
      clips: paired.length,
      logLoss: mean(paired.map(({ label, otherScore }) => clipLoss(label, otherScore))),
      resampled: speakers.some(Boolean) && groups >= FEWEST_RESAMPLED_GROUPS ? "speakers" : "clips",
      byTask: byTask.sort((a, b) => Math.abs(b.partOfWhole) - Math.abs(a.partOfWhole)),
      movedMost: moved.slice(0, MOVED_CLIPS_LISTED).map(movedClip),
    },
  };
}

function pair(
  clips: readonly ScoredClip[],
  other: PredictionTable,
  onWarning: ComparisonOptions["onWarning"],
): PairedClip[] {
  const paired: PairedClip[] = [];
  const missing: string[] = [];
  for (const clip of clips) {
    const otherScore = other.scores.get(filenameKey(clip.filename))?.value;
    if (otherScore === undefined) missing.push(clip.filename);
    else
      paired.push({ ...clip, otherScore, change: clipLoss(clip.label, clip.score) - clipLoss(clip.label, otherScore) });
  }
  const remedy = "--against needs scores for the same clips.";
  if (paired.length === 0)
    throw new DataError(`${other.name} scores none of these clips. ${remedy}`, { code: "bad_table" });
  const { faults, warnings } = weighUnscored(missing, other);
  if (faults.length > 0) throwFaults([`${other.name} has no score for ${quoteSome(missing)}. ${remedy}`]);
  const extra = other.scores.size - paired.length;
  if (extra > 0) warnings.push(`${other.name} scores ${counted(extra, "other clip")} too, left out of the comparison.`);
  for (const warning of warnings) onWarning?.(warning);
  return paired;
}

function difference(clips: readonly PairedClip[], seed: number): Difference {
  const changes = Float64Array.from(clips, ({ change }) => change);
  const groups = speakerGroups(speakersOrVoices(clips));
  return {
    logLossDifference: mean(changes),
    logLossDifferenceInterval: bootstrapInterval(changes, groups, seededRandom(seed)),
  };
}

function movedClip({ filename, label, score, otherScore, change, prompt, speaker }: PairedClip): MovedClip {
  const metadata = { task: prompt?.task ?? null, text: prompt?.text || null, speaker: speaker ?? null };
  return { filename, label, score, otherScore, logLossDifference: change, ...metadata };
}
