import { inspect } from "node:util";
import { followed } from "../common/atomic-write.ts";
import { UsageError } from "../common/errors.ts";
import { checkOptions } from "./check-options.ts";
import { type DataOptions, readLabelledRows } from "./data-options.ts";
import { described, readDescriptions } from "./dataset/descriptions.ts";
import { LABELS_NEEDED, labelledScore, type PredictionSources, readLabelledScores } from "./dataset/predictions.ts";
import { type PredictionTable, readPredictions } from "./dataset/scores.ts";
import { type ClipProblems, clipProblems } from "./extraction/clip-problems.ts";
import { extractFeatures } from "./extraction/feature-table.ts";
import { shareSeenBefore } from "./model/fingerprints.ts";
import type { FittedModel } from "./model/fitted-model.ts";
import { tableScorer } from "./model/fitted-model.ts";
import { loadModel } from "./model/model-folder.ts";
import { checkOutputFiles } from "./outputs.ts";
import { extractTrainingData, type LearningOptions, trainingPlan } from "./train.ts";
import { type Comparison, compareScores } from "./training/comparison.ts";
import { type CrossValidationOptions, crossValidate } from "./training/cross-validate.ts";
import { type Evaluation, type ScoredClip, summarise } from "./training/evaluation.ts";
import { foldWarnings, MOST_FOLDS } from "./training/folds.ts";
import { backwardsWarnings, type Heard, oneClassWarnings } from "./training/odd-results.ts";
import { writeScoredClips } from "./training/scored-table.ts";
import { VOICE_FOLDS_CAVEAT, withVoicesAsSpeakers } from "./training/voice-folds.ts";

/** It has the fields of a `Comparison` only when there is a file to compare against. */
export interface EvaluateResult extends Evaluation, ClipProblems, Partial<Comparison> {
  readonly method: "cross-validation" | "model" | "predictions";
  /** The feature sets of each model that was judged: one model a fold in cross-validation, and none for a file. */
  readonly features: readonly (readonly string[])[];
  /** Reasons why the figures may mislead. Each is also given as a warning. */
  readonly caveats: readonly string[];
}

/** The figures, and what a report needs to draw them. */
export interface Judgement {
  readonly result: EvaluateResult;
  readonly scored: readonly ScoredClip[];
  readonly models: readonly FittedModel[];
}

type JudgingOptions = Pick<LearningOptions, "seed" | "onWarning">;

interface StudyOptions extends JudgingOptions {
  /**
   * A CSV file to write, with each clip's score, label, fold and metadata. It is not called `out`, since a program may
   * hand `evaluate` the options that it gave `train` or `predict`.
   */
  readonly scoresOut?: string | undefined;
  /** A file of other scores for the same clips, to compare with. */
  readonly against?: string | undefined;
}

/** The three forms of the command: cross-validate training, measure a model, or measure a submission file. */
export type EvaluateOptions = StudyOptions &
  (
    | (LearningOptions & Pick<CrossValidationOptions, "folds" | "groupByVoice">)
    | (DataOptions & { readonly model: string })
    | PredictionSources
  );

type AnyOptions = StudyOptions & Partial<PredictionSources & { model: string; folds: number }>;

const TRAINING_OPTIONS = [
  "features",
  "classifier",
  "recipe",
  "adapt",
  "recogniser",
  "settings",
  "folds",
  "groupByVoice",
];

export async function evaluate(options: EvaluateOptions): Promise<EvaluateResult> {
  checkOptions("evaluate", options);
  const form = chooseForm(options);
  await checkOut(options);
  const other = options.against === undefined ? undefined : await readPredictions(options.against);
  for (const warning of other?.warnings ?? []) options.onWarning?.(warning);
  const judging = { predictions: evaluatePredictions, model: evaluateModel, training: evaluateTraining }[form];
  const { result, scored } = await judging(options as LearningOptions & PredictionSources, other);
  if (options.scoresOut !== undefined) await writeScoredClips(options.scoresOut, scored);
  if (!other) return result;
  // A file of scores has been given the other file's metadata already.
  const tables = form === "predictions" ? [] : await readDescriptions([options.against], options.onWarning);
  const clips = scored.map((clip) => described(clip, tables));
  return { ...result, ...compareScores(clips, other, options) };
}

function chooseForm(options: AnyOptions): "predictions" | "model" | "training" {
  const given = new Set(
    Object.entries(options).flatMap(([name, value]) => (value === undefined || value === false ? [] : [name])),
  );
  if (given.has("labels") && !given.has("predictions")) throw new UsageError(LABELS_NEEDED);
  const form = (["predictions", "model"] as const).find((name) => given.has(name));
  const clash = ["model", ...TRAINING_OPTIONS].find((name) => name !== form && given.has(name));
  if (form && clash) {
    const flag =
      clash === "settings" ? "A --vad-* or --pitch-* setting" : `--${clash.replace(/[A-Z]/g, "-$&").toLowerCase()}`;
    throw new UsageError(`${flag} does not apply with --${form}, which trains nothing. Leave one out.`);
  }
  if (form !== "predictions") checkOptions("evaluate", options, ["data"]);
  const { folds = 2 } = options;
  if (!(Number.isInteger(folds) && folds >= 2 && folds <= MOST_FOLDS))
    throw new UsageError(`folds must be a whole number from 2 to ${MOST_FOLDS}, not ${inspect(folds)}.`);
  return form ?? "training";
}

async function checkOut({ scoresOut: out, data, predictions, labels, against }: AnyOptions): Promise<void> {
  if (out === undefined) return;
  await checkOutputFiles([out], data ?? labels ?? predictions!);
  for (const input of [predictions, labels, against]) {
    if (input !== undefined && (await followed(input).catch(() => input)) === (await followed(out)))
      throw new UsageError(`--out would replace ${input}. Choose another name for the output.`);
  }
}

/** How well training with these options does on speakers that it has not heard. Bad clips are left out. */
export async function evaluateTraining(options: LearningOptions & CrossValidationOptions): Promise<Judgement> {
  const { rows, table } = await extractTrainingData(trainingPlan(options), options);
  const byVoice = options.groupByVoice === true && rows.some(({ speaker }) => !speaker);
  if (options.groupByVoice && !byVoice)
    options.onWarning?.("--group-by-voice was not needed: every clip has a speaker.");
  const validation = await Promise.resolve(byVoice ? withVoicesAsSpeakers(rows, options) : rows)
    .then((grouped) => crossValidate(grouped, table, options))
    .finally(() => table.answers?.close());
  const { scores, folding, models, tableRows } = validation;
  const scored = validation.rows.map((row, at) => ({
    ...labelledScore(rows[tableRows[at]!]!, scores[at]!),
    ...(byVoice && { voiceGroup: row.speaker }),
    fold: folding.foldOf[at]! + 1,
  }));
  const caveats = [
    ...(byVoice ? [VOICE_FOLDS_CAVEAT] : foldWarnings(scored.map((clip) => clip.speaker))),
    ...oneClassWarnings(scored.map((clip) => ({ ...clip, speaker: clip.voiceGroup ?? clip.speaker }))),
  ];
  if (folding.count < (options.folds ?? 0)) {
    const cause = "a fold needs a speaker of its own, or a clip where there are no speakers";
    caveats.push(`There are ${folding.count} folds and not ${options.folds}, since ${cause}.`);
  }
  const heard = { table, tableRows };
  return judge("cross-validation", scored, models, { caveats, ...clipProblems(rows, table) }, options, heard);
}

/** How well a trained model does on labelled clips. As in `predict`, a bad clip gets the no-audio estimate. */
export async function evaluateModel(
  options: DataOptions & JudgingOptions & { readonly model?: string | undefined },
): Promise<Judgement> {
  const { plan, fitted } = await loadModel(options.model);
  const rows = await readLabelledRows(options);
  const table = await extractFeatures(rows, plan, options);
  const score = tableScorer(fitted, table);
  const scored = rows.map((row, index) => labelledScore(row, score(row.prompt, index)));
  const seen = shareSeenBefore(rows, fitted.fingerprints);
  const subject = seen === 1 ? "These clips" : `About ${Math.ceil(100 * seen)}% of these clips`;
  const caveat =
    `${subject} match clips that the model was trained on, so the figures are not out of fold and will flatter it. ` +
    "Use other clips, or leave out --model to cross-validate.";
  return judge("model", scored, [fitted], { caveats: seen > 0 ? [caveat] : [], ...clipProblems(rows, table) }, options);
}

/** How good a submission file is. */
export async function evaluatePredictions(
  options: JudgingOptions & PredictionSources,
  other?: PredictionTable,
): Promise<Judgement> {
  return judge(
    "predictions",
    await readLabelledScores(options, other),
    [],
    { caveats: [], failures: [], warnings: [] },
    options,
  );
}

export { labelledScore as scoredClip };

function judge(
  method: EvaluateResult["method"],
  scored: readonly ScoredClip[],
  models: readonly FittedModel[],
  doubts: ClipProblems & Pick<EvaluateResult, "caveats">,
  { seed, onWarning }: JudgingOptions,
  heard?: Heard,
): Judgement {
  const caveats = [...doubts.caveats, ...backwardsWarnings(scored, method === "predictions", heard)];
  for (const caveat of caveats) onWarning?.(caveat);
  const features = models.map(({ sets }) => sets.map(({ name }) => name));
  return { result: { method, ...summarise(scored, seed), features, ...doubts, caveats }, scored, models };
}
