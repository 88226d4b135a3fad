// Says why an evaluation looks wrong: scores that rank the answers backwards, or a fold that has only one class.
import { counted } from "../../common/counted.ts";
import { quote, quoteSome } from "../../common/quote.ts";
import { median, sum } from "../../common/statistics.ts";
import { MATCH_SET_NAME } from "../../features/names.ts";
import { logLoss } from "../../models/metrics/metrics.ts";
import { auroc } from "../../models/metrics/ranking.ts";
import type { ClipRow } from "../dataset/types.ts";
import type { FeatureTable } from "../extraction/feature-table.ts";
import { groupClips, type ScoredClip } from "./evaluation.ts";

/** The features of labelled clips. */
export interface Heard {
  readonly table: FeatureTable;
  /** Where each clip is in the table. */
  readonly tableRows: readonly number[];
}

const FAR_UNDER_CHANCE = 0.4;
/** How many standard errors under 0.5 an AUROC must be before luck is ruled out. */
const BEYOND_LUCK = 2.5;

interface Ranking {
  /** NaN with one class. */
  readonly area: number;
  /** How many pairs there are of a right and a wrong answer. */
  readonly pairs: number;
  readonly isBackwards: boolean;
}

function rank(clips: readonly Pick<ScoredClip, "label" | "score">[]): Ranking {
  const labels = clips.map(({ label }) => label);
  const area =
    auroc(
      labels,
      clips.map(({ score }) => score),
    ) ?? Number.NaN;
  const pairs = sum(labels) * (clips.length - sum(labels));
  // The standard error of Mann and Whitney's statistic when the scores know nothing.
  const error = Math.sqrt((clips.length + 1) / (12 * pairs));
  return { area, pairs, isBackwards: area < Math.min(FAR_UNDER_CHANCE, 0.5 - BEYOND_LUCK * error) };
}

/** The AUROC of only those pairs that are in one group. NaN if no group has both classes. */
function areaWithin(groups: readonly (readonly [unknown, ScoredClip[]])[]): number {
  const rankings = groups.map(([, clips]) => rank(clips)).filter(({ pairs }) => pairs > 0);
  return sum(rankings.map(({ area, pairs }) => area * pairs)) / sum(rankings.map(({ pairs }) => pairs));
}

const REVERSED_LABELS = "Check that a label of 1 means a right answer, and 0 a wrong one.";

/** Why the AUROC, or one task's, is far under 0.5. `isFile` is for scores that another program may have made. */
export function backwardsWarnings(clips: readonly ScoredClip[], isFile: boolean, heard?: Heard): string[] {
  const whole = rank(clips);
  const reversal = heard && reversedLabelsWarnings(clips, heard)[0];
  if (whole.area < FAR_UNDER_CHANCE) {
    const cause = reversal ?? pooling(clips) ?? directCause(clips, isFile);
    return [`An AUROC of ${whole.area.toFixed(3)} is far under 0.5: wrong answers outscore right ones. ${cause}`];
  }
  if (reversal) return [reversal];
  return groupClips(clips, "task").flatMap(([task, group]) => {
    const { area, isBackwards } = rank(group);
    if (!isBackwards) return [];
    const subject = task === null ? "clips with no task" : quote(task);
    const cause = "Their labels may be reversed, or their expected_text may be the cue and not the answer.";
    return `For ${subject} the AUROC is ${area.toFixed(3)}, far under 0.5: wrong answers outscore right ones. ${cause}`;
  });
}

/**
 * Scores need not show reversed labels: the constraints may make a model useless, or a free column may let it learn them.
 * So the columns of `match` whose direction is known vote, but for those that are empty or constant.
 */
export function reversedLabelsWarnings(
  clips: readonly Pick<ClipRow, "label">[],
  { table, tableRows }: Heard,
): string[] {
  const directions = table.sets.find(({ name }) => name === MATCH_SET_NAME)?.monotoneConstraints ?? {};
  const rankings = Object.entries(directions).flatMap(([column, direction]) => {
    const offset = table.columns.indexOf(column);
    const value = (row: number): number => direction * table.values[tableRows[row]! * table.columns.length + offset]!;
    const known = clips
      .map(({ label }, row) => ({ label: label!, score: value(row) }))
      .filter(({ score }) => !Number.isNaN(score));
    return known.some(({ score }) => score !== known[0]!.score) ? rank(known) : [];
  });
  const voters = rankings.filter(({ pairs }) => pairs > 0);
  if (2 * voters.filter(({ isBackwards }) => isBackwards).length <= voters.length) return [];
  const area = median(voters.map((ranking) => ranking.area)).toFixed(3);
  return [
    `The labels look reversed: clips that match their text better are more often labelled 0 (AUROC ${area}). ` +
      `A model trained on them is useless or backwards, whatever its figures. ${REVERSED_LABELS}`,
  ];
}

/** Scores can be in order within every fold or task, and backwards when all are taken together. */
function pooling(clips: readonly ScoredClip[]): string | undefined {
  for (const field of ["fold", "task"] as const) {
    const groups = groupClips(clips, field);
    const within = areaWithin(groups);
    if (groups.length < 2 || within < FAR_UNDER_CHANCE) continue;
    const inside = Number.isNaN(within)
      ? `No ${field} has both classes`
      : `Within ${field}s it is ${within.toFixed(3)}`;
    const rates = groups.map(([, group]) => Math.round((100 * sum(group.map(({ label }) => label))) / group.length));
    const spread = `from ${Math.min(...rates)}% to ${Math.max(...rates)}%`;
    return field === "task"
      ? `${inside}: the tasks with more right answers (${spread}) get the lower scores. Judge each task on its own.`
      : `${inside}, so this comes from pooling the folds. Their shares of right answers run ${spread}. A model that ` +
          "finds little in the features gives the share of the other folds, which is lowest where its own fold's is " +
          "highest. Read it as no skill, and add speakers or better features.";
  }
  return undefined;
}

function directCause(clips: readonly ScoredClip[], isFile: boolean): string {
  const { area, isBackwards } = rank(clips);
  const labels = clips.map(({ label }) => label);
  const loss = logLoss(
    labels,
    clips.map(({ score }) => 1 - score),
  );
  const reversed = `Reversed, they would have an AUROC of ${(1 - area).toFixed(3)} and log loss of ${loss.toFixed(3)}.`;
  const luck = `With only ${sum(labels)} right and ${clips.length - sum(labels)} wrong answers, that could also be luck.`;
  if (!isFile && clips[0]!.fold !== undefined) {
    const cause =
      "What predicts the label in the other folds predicts the opposite in a clip's own. That happens when the " +
      "features say little and the labels were balanced for each text or child, or when children were marked by " +
      "opposite rules.";
    return isBackwards ? cause : `${cause} ${luck}`;
  }
  const cause = isFile
    ? "The labels may be reversed, or the scores may be the probability of a wrong answer."
    : "The labels may be reversed, here or in the model's training.";
  return [cause, reversed, REVERSED_LABELS, ...(isBackwards ? [] : [luck])].join(" ");
}

/** Which folds have only right or only wrong answers, why, and what follows from it. */
export function oneClassWarnings(clips: readonly ScoredClip[]): string[] {
  const folds = groupClips(clips, "fold");
  return ([0, 1] as const).flatMap((label) => {
    const lacking = folds.filter(([, group]) => group.every((clip) => clip.label !== label)).map(([name]) => name);
    if (lacking.length === 0) return [];
    const kind = label === 1 ? "right" : "wrong";
    const holders = clips.filter((clip) => clip.label === label);
    const isBySpeaker =
      holders.every(({ speaker }) => speaker) && new Set(clips.map(({ speaker }) => speaker)).size > 1;
    const speakers = isBySpeaker ? [...new Set(holders.map(({ speaker }) => speaker!))] : [];
    const cause = isBySpeaker
      ? `the ${kind} answers all come from ${counted(speakers.length, "speaker")} (${quoteSome(speakers, 3)}), and a fold never splits a speaker`
      : `the data has only ${counted(holders.length, `${kind} answer`)} to share among ${folds.length} folds`;
    const subject = lacking.length === 1 ? `Fold ${lacking[0]} has` : `Folds ${lacking.join(", ")} have`;
    const remedy =
      folds.length - lacking.length === 1
        ? `The other fold's model never saw a ${kind} answer, so the figures mean little. Label more`
        : "Use fewer --folds, or label more";
    const source = isBySpeaker ? ", from other children" : "";
    return `${subject} only one class, with no ${kind} answer and so no AUROC: ${cause}. ${remedy} ${kind} answers${source}.`;
  });
}
