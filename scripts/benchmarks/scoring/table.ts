// The rows of the model card's tables, and a saved model's diagnoses of a set.
import { diagnose } from "../../../matching/diagnosis/diagnose.ts";
import type { Diagnosis } from "../../../matching/diagnosis/types.ts";
import { mismarkedRate } from "../../../models/metrics/marking.ts";
import { calibrationError, logLoss } from "../../../models/metrics/metrics.ts";
import { auroc } from "../../../models/metrics/ranking.ts";
import { readDataset } from "../../../pipeline/dataset/dataset.ts";
import type { ClipRow } from "../../../pipeline/dataset/types.ts";
import { extractClips } from "../../../pipeline/extraction/batch.ts";
import { preparePlan } from "../../../pipeline/extraction/plan.ts";
import { loadModel } from "../../../pipeline/model/model-folder.ts";

interface Marked {
  readonly label?: number | undefined;
  readonly score: number;
}

export const percent = (share: number | null, decimals = 0): string =>
  share === null ? "" : `${(100 * share).toFixed(decimals)}%`;

export function shareOf<T>(items: readonly T[], holds: (item: T) => boolean, decimals = 0): string {
  return percent(items.filter(holds).length / items.length, decimals);
}

export function pairs(clips: readonly Marked[]): [number[], number[]] {
  return [clips.map((clip) => clip.label!), clips.map((clip) => clip.score)];
}

export function printHeader(): void {
  console.log("| Clips | Count | Log loss | AUROC | Calibration error | Right marked wrong | Wrong marked right |");
  console.log("|---|--:|--:|--:|--:|--:|--:|");
}

export function printRow(name: string, clips: readonly Marked[]): void {
  const [labels, scores] = pairs(clips);
  const figures = [logLoss, auroc, calibrationError].map((metric) => metric(labels, scores)?.toFixed(3));
  const mistakes = ([1, 0] as const).map((label) => percent(mismarkedRate(labels, scores, label)));
  console.log(`| ${[name, clips.length, ...figures, ...mistakes].join(" | ")} |`);
}

export async function diagnoseSet(data: string, modelName: string | undefined): Promise<(ClipRow & Diagnosis)[]> {
  return diagnoseRows((await readDataset(data, { defaultSplit: "test", needLabels: false })).rows, modelName);
}

export async function diagnoseRows(
  rows: readonly ClipRow[],
  modelName: string | undefined,
): Promise<(ClipRow & Diagnosis)[]> {
  const model = await loadModel(modelName);
  const diagnosed: (ClipRow & Diagnosis)[] = [];
  for await (const report of extractClips(rows, await preparePlan(model.plan, { evidence: true }), {})) {
    if ("failure" in report) throw new Error(report.failure);
    const score = model.score(report.row.prompt, report.values);
    diagnosed.push({ ...report.row, ...diagnose(report.evidence, score, report.warnings) });
  }
  return diagnosed;
}
