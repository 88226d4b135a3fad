import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import { describeEvaluation } from "../../cli/describe-evaluation.ts";
import { packagePath } from "../../common/package-root.ts";
import { evaluate } from "../../pipeline/evaluate.ts";
import { folderWith } from "../support/folder-with.ts";

const DEMO = packagePath("data", "demo");
const rowsOf = (path: string) => parse(readFileSync(path), { columns: true });
const table = (header: string, rows: unknown[][]) => [header, ...rows.map((row) => row.join())].join("\n");

describe("cross-validation's own file", () => {
  it("has each clip's score, label, fold and metadata, and gives the same figures when read back", async () => {
    const out = join(folderWith(), "scores.csv");
    const result = await evaluate({ data: DEMO, features: ["vad"], jobs: 1, folds: 3, scoresOut: out });
    const rows = rowsOf(out);
    expect(rows).toMatchObject(rowsOf(join(DEMO, "train_metadata.csv")));
    expect(rows.map(({ label }) => +label)).toEqual(rowsOf(join(DEMO, "train_labels.csv")).map(({ score }) => +score));
    expect(result.byFold.map(({ name, clips }) => [name, clips])).toEqual(
      ["1", "2", "3"].map((name) => [name, rows.filter(({ fold }) => fold === name).length]),
    );
    expect(rows.reduce((sum, row) => sum + +row.log_loss, 0) / 96).toBeCloseTo(result.logLoss, 12);
    const { logLoss, floors, byTask, byFold } = result;
    for (const data of [DEMO, undefined]) {
      const scoresOut = join(folderWith(), "again.csv");
      expect(await evaluate({ predictions: out, data, scoresOut })).toMatchObject({ logLoss, floors, byTask, byFold });
      expect(rowsOf(scoresOut)).toEqual(rows);
    }
    await expect(evaluate({ predictions: join(DEMO, "submission_format.csv") })).rejects.toThrow(/go together/);
  });

  it("keeps its folds when pandas has saved them as 1.0 and 2.0", async () => {
    const folder = folderWith({ "s.csv": "filename,score,label,fold\na,0.9,1.0,1.0\nb,0.2,0.0,2.0\n" });
    const { byFold } = await evaluate({ predictions: join(folder, "s.csv") });
    expect(byFold.map(({ name }) => name)).toEqual(["1", "2"]);
  });

  it("may lack a clip that could not be used, as a submission may not", async () => {
    const folder = folderWith({
      "l.csv": "filename,score\na,1\nb,0\nc,1\n",
      "folds.csv": "filename,score,label,fold,speaker\na,0.9,1,1,Ana\nb,0.2,0,2,Bo\n",
      "plain.csv": "filename,score\na,0.9\nb,0.2\n",
    });
    const warnings = [];
    const judge = (name: string) =>
      evaluate({ predictions: join(folder, name), labels: join(folder, "l.csv"), onWarning: (w) => warnings.push(w) });
    expect((await judge("folds.csv")).bySpeaker.map(({ name }) => name)).toEqual(["Ana", "Bo"]);
    expect(warnings).toEqual([expect.stringMatching(/no score for 1 labelled clip/)]);
    await expect(judge("plain.csv")).rejects.toThrow(/"c" is missing/);
  });

  it("replaces no input, and nothing that the options of train or predict name", async () => {
    const folder = folderWith({ "p.csv": "filename,score\na,0.9\n", "l.csv": "filename,score\na,1\n" });
    const files = { predictions: join(folder, "p.csv"), labels: join(folder, "l.csv") };
    for (const scoresOut of Object.values(files))
      await expect(evaluate({ ...files, scoresOut })).rejects.toThrow(/Choose another/);
    for (const out of [join(folder, "model"), files.predictions])
      await evaluate({ ...files, out, onWarning: expect.unreachable });
    expect(readFileSync(files.predictions, "utf8")).toBe("filename,score\na,0.9\n");
    expect(existsSync(join(folder, "model"))).toBe(false);
  });

  it.each([1, 2.5, 256, "3"])("refuses %j folds", async (folds) => {
    await expect(evaluate({ data: DEMO, folds })).rejects.toThrow(/folds must be a whole number from 2/);
  });
});

describe("two files of scores", () => {
  // Ten children. B is A but for the deletion items of the first child, which it gets badly wrong.
  const clips = Array.from({ length: 200 }, (_, row) => {
    const [label, task, speaker] = [row % 2, row % 4 < 2 ? "blending" : "deletion", `child ${Math.floor(row / 20)}`];
    const a = label ? 0.8 : 0.2;
    return { name: `${row}.wav`, label, task, speaker, a, b: row < 20 && task === "deletion" ? 1 - a : a };
  });
  const scores = (field: string, from = clips) =>
    table(
      "filename,score",
      from.map((clip) => [clip.name, clip[field]]),
    );
  const files = () => {
    const folder = folderWith({
      "a.csv": scores("a"),
      "b.csv": scores("b", clips.toReversed()),
      "short.csv": scores("b", clips.slice(1)),
      "marks.csv": scores("label"),
      "room.csv": table(
        "File,Word,Task,Grade,Student,Correct",
        clips.map(({ name, task, speaker, label }) => [name, "cat", task, "KG", speaker, label]),
      ),
    });
    const [predictions, against, short, labels, data] = ["a", "b", "short", "marks", "room"].map((name) =>
      join(folder, `${name}.csv`),
    );
    return { predictions, against, short, labels, data };
  };
  const DIFFERENCE = (-10 * Math.log(4)) / 200;

  it("differ by A less B, with the task and the clips that moved", async () => {
    const { predictions, against, data } = files();
    const result = await evaluate({ predictions, against, data });
    expect(result.logLossDifference).toBeCloseTo(DIFFERENCE, 12);
    expect(result.against.logLoss).toBeCloseTo(result.logLoss - DIFFERENCE, 12);
    expect(result.against.byTask).toMatchObject([
      { name: "deletion", partOfWhole: expect.closeTo(DIFFERENCE, 12) },
      { name: "blending", logLossDifference: 0 },
    ]);
    expect(result.against.movedMost.map(({ task, speaker }) => [task, speaker])).toEqual(
      Array(10).fill(["deletion", "child 0"]),
    );
    expect(describeEvaluation(result)).toMatch(/A less B is -0\.0693/);
  });

  it("are not told apart by one child's clips, unless nothing says whose they are", async () => {
    const { predictions, against, labels, data } = files();
    const bySpeaker = await evaluate({ predictions, against, labels, data });
    expect(bySpeaker).toMatchObject({ against: { resampled: "speakers" }, byGrade: [{ name: "KG", clips: 200 }] });
    expect([bySpeaker.bySpeaker.length, bySpeaker.logLossDifferenceInterval[1]]).toEqual([10, 0]);
    const byClip = await evaluate({ predictions, against, labels });
    expect(byClip.against.resampled).toBe("clips");
    expect(byClip.logLossDifferenceInterval[1]).toBeLessThan(-0.02);
  });

  const written = (columns: Record<string, string>) => {
    const rows = clips.map((clip) => [clip.name, ...Object.values(columns).map((field) => clip[field] ?? field)]);
    return join(folderWith({ "t.csv": table(["filename", ...Object.keys(columns)].join(), rows) }), "t.csv");
  };

  it.each(["predictions", "labels", "against"])("are resampled by the speakers that only %s has", async (holder) => {
    const columns = {
      predictions: { score: "a", expected_text: "cat" },
      labels: { score: "label", task: "task" },
      against: { score: "b", grade: "KG" },
    };
    columns[holder].speaker = "speaker";
    const paths = Object.entries(columns).map(([option, own]) => [option, written(own)]);
    const result = await evaluate(Object.fromEntries(paths));
    expect([result.against.resampled, result.logLossDifferenceInterval[1]]).toEqual(["speakers", 0]);
    expect(result.against.movedMost[0]).toMatchObject({ text: "cat", task: "deletion", speaker: "child 0" });
    expect(result.byGrade).toMatchObject([{ name: "KG", clips: 200 }]);
  });

  it("may take their labels from the second, unless the labels are where they always were", async () => {
    const { predictions, labels } = files();
    const { logLoss } = await evaluate({ predictions, labels });
    const against = written({ score: "b", label: "label", fold: "1" });
    expect((await evaluate({ predictions, against })).logLossDifference).toBeCloseTo(DIFFERENCE, 12);
    const hardScores = written({ score: "1", label: "label", fold: "", log_loss: "0" });
    const twoMarks = written({ score: "label", label: "1" });
    for (const labels of [against, hardScores, twoMarks, written({ label: "label" })])
      expect((await evaluate({ predictions, labels })).logLoss).toBe(logLoss);
  });

  it("are compared on the clips that cross-validation could use", async () => {
    const against = join(folderWith({ "b.csv": "filename,score,label,fold\n0.wav,0.3,0,1\n1.wav,0.6,1,2" }), "b.csv");
    const warnings = [];
    const result = await evaluate({ predictions: files().predictions, against, onWarning: (w) => warnings.push(w) });
    expect([result.clips, warnings]).toEqual([2, [expect.stringMatching(/no label for 198 scored clips/)]]);
  });

  it("are resampled by groups of like voices where nobody is named", async () => {
    const against = written({ score: "b", label: "label", voice_group: "speaker" });
    expect((await evaluate({ predictions: files().predictions, against })).against.resampled).toBe("speakers");
  });

  it("must score the same clips", async () => {
    const { predictions, short, labels } = files();
    await expect(evaluate({ predictions, against: short, labels })).rejects.toThrow(
      /short.csv has no score for "0.wav"/,
    );
  });
});
