import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { packagePath } from "../../../common/package-root.ts";
import { seededRandom } from "../../../common/random.ts";
import { train } from "../../../pipeline/train.ts";
import { crossValidate } from "../../../pipeline/training/cross-validate.ts";
import { backwardsWarnings, oneClassWarnings } from "../../../pipeline/training/odd-results.ts";
import { folderWith } from "../../support/folder-with.ts";

interface Case {
  label: number;
  value: number;
  speaker?: string;
}

/** Cross-validates on made-up features, and gives every warning about the result. */
async function warningsFor(count: number, make: (row: number, noise: number) => Case, set = "vad") {
  const random = seededRandom(1);
  const cases = Array.from({ length: count }, (_, row) => make(row, random()));
  const rows = cases.map(({ label, speaker }, row) => ({
    filename: `${row}`,
    prompt: { text: "cat" },
    label,
    speaker,
  }));
  const columns = ["x", "empty", "also empty", "constant", "also constant"];
  const directions = Object.fromEntries(columns.map((column) => [column, 1]));
  const table = {
    sets: [{ name: set, version: 1, columns, monotoneConstraints: set === "match" ? directions : {} }],
    columns,
    values: Float32Array.from(cases.flatMap(({ value }) => [value, Number.NaN, Number.NaN, 0, 1])),
    failures: new Map(),
  };
  const { scores, folding, tableRows } = await crossValidate(rows, table, { features: [set] });
  const clips = rows.map((row, at) => ({ ...row, score: scores[at], fold: folding.foldOf[at] + 1 }));
  return [...oneClassWarnings(clips), ...backwardsWarnings(clips, false, { table, tableRows })].join("\n");
}

describe("cross-validation", () => {
  it("has nothing to say of features that help, or that say nothing", async () => {
    expect(await warningsFor(100, (row, noise) => ({ label: row % 2, value: (row % 2) + noise }), "match")).toBe("");
    expect(await warningsFor(200, (row, noise) => ({ label: row % 2, value: noise }), "match")).toBe("");
  });

  it("finds reversed labels, however many columns are empty or constant", async () => {
    const reversed = (row: number, noise: number) => ({ label: row % 2, value: noise - (row % 2) });
    expect(await warningsFor(100, reversed, "match")).toMatch(/labels look reversed/);
  });

  it("blames pooling where children differ and the features say nothing", async () => {
    const unequal = (row: number) => ({
      label: +(row % 20 < 2 + 4 * Math.floor(row / 20)),
      value: 0,
      speaker: `${Math.floor(row / 20)}`,
    });
    expect(await warningsFor(100, unequal)).toMatch(/far under 0.5.*Within folds it is 0.500.*from 10% to 90%/);
  });

  it("says which children, or how few clips, leave a fold with one class", async () => {
    const oneChild = (row: number, value: number) => ({
      label: +(row >= 5),
      value,
      speaker: `c${Math.floor(row / 10)}`,
    });
    expect(await warningsFor(50, oneChild)).toMatch(/no wrong answer.*1 speaker \("c0"\).*never saw a wrong answer/);
    const rare = (row: number, value: number) => ({ label: +(row < 3), value });
    expect(await warningsFor(50, rare)).toMatch(/Folds \d, \d have only one class.*only 3 right answers/);
  });
});

describe("a file of scores", () => {
  const clipsOf = (count: number, scoreOf) =>
    Array.from({ length: count }, (_, row) => {
      const task = row % 8 < 2 ? "deletion" : "blending";
      return { filename: `${row}`, label: row % 2, score: scoreOf(row % 2, task), prompt: { text: "cat", task } };
    });
  const backwards = (label: number) => (label ? 0.1 : 0.9);

  it("may be backwards, and with few clips by luck", () => {
    const [many, few] = [200, 4].map((count) => backwardsWarnings(clipsOf(count, backwards), true).join());
    expect(many).toMatch(/probability of a wrong answer.*AUROC of 1.000 and log loss of 0.105/);
    expect([many, few].map((text) => text.includes("luck"))).toEqual([false, true]);
  });

  it("may be backwards for one task", () => {
    const clips = clipsOf(200, (label, task) => backwards(task === "deletion" ? label : 1 - label));
    expect(backwardsWarnings(clips, true)).toEqual([expect.stringMatching(/For "deletion" the AUROC is 0.000/)]);
  });
});

it("training warns of reversed labels", async () => {
  const demo = (name: string) => packagePath("data", "demo", name);
  const labels = readFileSync(demo("test_labels.csv"), "utf8").replace(
    /,([01])(\.0)?$/gm,
    (_, label) => `,${1 - label}`,
  );
  const data = folderWith({ "test_labels.csv": labels });
  for (const name of ["test_metadata.csv", ...labels.match(/^\S+\.wav/gm)]) copyFileSync(demo(name), join(data, name));
  const warnings = [];
  const options = { data, split: "test", features: ["match"], recogniser: "fast", jobs: 1 };
  await train({ ...options, out: join(data, "model"), onWarning: (warning) => warnings.push(warning) });
  expect(warnings.join()).toMatch(/labels look reversed/);
});
