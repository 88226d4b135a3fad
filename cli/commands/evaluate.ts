import type { EvaluateOptions } from "../../pipeline/evaluate.ts";
import type { Progress } from "../../pipeline/extraction/run-options.ts";
import { showClipProblems } from "../clip-problems.ts";
import { defineCommand } from "../command.ts";
import { describeEvaluation } from "../describe-evaluation.ts";
import { learningOptions, toLearningOptions } from "../learning-options.ts";
import { numberOption, textOption } from "../options.ts";

export const evaluateCommand = defineCommand({
  usage: "evaluate",
  summary: "Cross-validate training, or measure a model or a submission file against labels",
  examples: [
    "--data my-data --out scores.csv",
    "--data my-data --model my-model",
    "--predictions submission.csv --labels labels.csv",
    "--predictions new.csv --against old.csv --data my-data",
  ],
  options: (parser) =>
    parser.options({
      model: textOption("model", "Measure this trained model, and do not cross-validate"),
      predictions: textOption(
        "predictions",
        "Measure this file of scores, with the labels in it, in --labels or in --data",
      ),
      labels: textOption("labels", "Labels for --predictions"),
      against: textOption("against", "Compare with this file of other scores for the same clips"),
      out: textOption("out", "Write each clip's score, label, fold and metadata to this CSV file"),
      folds: {
        ...numberOption("folds", "How many folds to cross-validate in", { min: 2, max: 255, whole: true }),
        defaultDescription: "5",
      },
      "group-by-voice": { type: "boolean", describe: "Keep like voices in one fold, when there is no speaker column" },
      ...learningOptions,
      // With no default, so that --predictions can tell whether it was given.
      data: { ...textOption("data", learningOptions.data.describe), defaultDescription: learningOptions.data.default },
    }),
  async run(flags, terminal) {
    const { evaluate } = await import("../../pipeline/evaluate.ts");
    const { model, predictions, labels, against, out, folds, data = learningOptions.data.default } = flags;
    const result = await evaluate({
      ...toLearningOptions({ ...flags, data }, terminal),
      ...{ model, predictions, labels, against, scoresOut: out, folds, groupByVoice: flags.groupByVoice },
      ...(predictions !== undefined && { data: flags.data }),
      onFold: (progress: Progress): void => terminal.progress(progress, "folds"),
    } as EvaluateOptions);
    showClipProblems(result, model ? "given the no-audio estimate" : "left out", terminal);
    terminal.result(result, () => describeEvaluation(result));
  },
});
