import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { stringify } from "csv-stringify/sync";
import { expect, test } from "vitest";
import { encodeWav } from "../../audio/wav-writer.ts";
import { groupBy } from "../../common/group-by.ts";
import { packagePath } from "../../common/package-root.ts";
import { normal, seededRandom } from "../../common/random.ts";
import { EMBEDDING_WIDTH, unitLength } from "../../features/voice/embedding.ts";
import { findMisfiled } from "../../features/voice/misfiled.ts";
import { groupVoices } from "../../features/voice/voice-groups.ts";
import { evaluate } from "../../pipeline/evaluate.ts";
import { extract } from "../../pipeline/extract.ts";
import { trainingPlan } from "../../pipeline/train.ts";
import { folderWith } from "../support/folder-with.ts";
import { litscreen } from "../support/litscreen.ts";
import { silence, withNoise } from "../support/tones.ts";

type Row = Record<string, string>;
const readCsv = (path: string): Row[] => parse(readFileSync(path), { columns: true });
const DEMO = packagePath("data", "demo");
const DEMO_ROWS = readCsv(join(DEMO, "train_metadata.csv"));

/** Clips of made-up children, each scattered about a voice of its own. */
function children(count: number, clipsEach: number) {
  const random = seededRandom(1);
  const direction = () => unitLength(Float32Array.from({ length: EMBEDDING_WIDTH }, () => normal(random)));
  return Array.from({ length: count }, direction).flatMap((voice, child) =>
    Array.from({ length: clipsEach }, () => ({
      speaker: `child ${child}`,
      embedding: unitLength(direction().map((noise, at) => 0.6 * noise + voice[at])),
    })),
  );
}

function demoWith(rows: Row[]): string {
  const data = folderWith({ "train_metadata.csv": stringify(rows, { header: true }) });
  for (const name of ["audio", "train_labels.csv"]) cpSync(join(DEMO, name), join(data, name), { recursive: true });
  return data;
}

test("training takes the voice set only when it is named", () => {
  const sets = (features?: string[]) => trainingPlan({ data: "data", features }).sets.map(({ name }) => name);
  expect(sets()).not.toContain("voice");
  expect(sets(["voice", "vad"])).toEqual(["vad", "voice"]);
});

test("extract gives an embedding of unit length, and none for a clip with no voice", async () => {
  const data = folderWith({
    "test_metadata.csv": "filename,expected_text\na.wav,old\nb.wav,old\n",
    "a.wav": readFileSync(join(DEMO, "test_15.wav")),
    "b.wav": encodeWav(withNoise(silence(1), 1e-3)),
  });
  const out = join(folderWith(), "voices.csv");
  const { columns } = await extract({ data, features: ["voice"], recogniser: "fast", out, jobs: 1 });
  expect([columns[0], columns.at(-1)]).toEqual(["voice_0", "voice_30"]);
  const [spoken, silent] = readCsv(out).map((row) => columns.map((column) => row[column]));
  expect(Math.hypot(...spoken.map(Number))).toBeCloseTo(1, 4);
  expect(silent.join("")).toBe("");
});

test("a clip under the wrong child is found, with its own child if that is in the set", () => {
  const clips = children(6, 10);
  expect(findMisfiled(clips)).toEqual([]);
  const [moved, stranger] = [clips[0], clips[59]].map((clip) => ({ ...clip, speaker: "child 2" }));
  const found = findMisfiled([moved, stranger, ...clips.slice(1, 50), { speaker: "child 2", embedding: undefined }]);
  expect(found).toEqual([
    { clip: moved, soundsLike: "child 0" },
    { clip: stranger, soundsLike: undefined },
  ]);
});

test("a child with few clips is not judged", () => {
  expect(findMisfiled(children(4, 1).map((clip) => ({ ...clip, speaker: "one" })))).toEqual([]);
});

test.each([
  [5, 40],
  [60, 12],
])("%i children of %i clips stay whole, in groups that can fill five folds", (count, clipsEach) => {
  const clips = children(count, clipsEach);
  const groups = groupVoices(
    clips.map(({ embedding }) => ({ embedding })),
    5,
    seededRandom(0),
  );
  const split = [...groupBy(clips.keys(), (at) => clips[at].speaker).values()].filter((rows) =>
    rows.some((row) => groups[row] !== groups[rows[0]]),
  );
  expect(split.length).toBeLessThanOrEqual(count / 20);
  const sizes = [...groupBy(groups, (group) => group).values()].map((members) => members.length);
  expect(Math.max(...sizes)).toBeLessThanOrEqual(clips.length / 4);
});

test("named speakers stay together whatever they sound like, and a silent clip with no name has no group", () => {
  const clips = children(8, 6).map(({ embedding }, at) => ({
    embedding,
    speaker: at % 12 === 0 ? "named" : undefined,
  }));
  const groups = groupVoices([...clips, { embedding: undefined }], 5, seededRandom(0));
  expect(new Set([0, 12, 24, 36].map((at) => groups[at])).size).toBe(1);
  expect(groups.map((group) => group === undefined).indexOf(true)).toBe(clips.length);
  expect(groupVoices([{ embedding: undefined }], 5, seededRandom(0))).toEqual([undefined]);
});

test("explore lists a clip of one demo voice that is filed under another", async () => {
  const moved = DEMO_ROWS.find((row) => row.speaker.startsWith("slt") && row.task === "sentence_repetition");
  const speaker = DEMO_ROWS.find((row) => row.speaker.startsWith("rms")).speaker;
  const data = demoWith(DEMO_ROWS.map((row) => (row === moved ? { ...row, speaker } : row)));
  const out = join(folderWith(), "explore.html");
  const { misfiled } = JSON.parse((await litscreen("explore", "--data", data, "--out", out, "--json")).stdout);
  expect(misfiled).toEqual([{ filename: moved.filename, speaker, soundsLike: expect.stringMatching(/^slt/) }]);
  expect(readFileSync(out, "utf8")).toContain("In another voice: 1 clip");
});

test("evaluate keeps each demo speaker mostly in one fold when the column is hidden", async () => {
  const data = demoWith(DEMO_ROWS.map(({ speaker: _, ...row }) => row));
  const out = join(folderWith(), "scores.csv");
  const { caveats } = await evaluate({ data, features: ["vad"], groupByVoice: true, folds: 3, scoresOut: out });
  expect(caveats.join()).toMatch(/only a guess at who spoke/);
  const folds = new Map(readCsv(out).map(({ filename, fold }) => [filename, fold]));
  const largestShares = [...groupBy(DEMO_ROWS, (row) => row.speaker).values()].map((rows) =>
    Math.max(...[...groupBy(rows, (row) => folds.get(row.filename)).values()].map((each) => each.length)),
  );
  expect(largestShares.reduce((sum, count) => sum + count) / DEMO_ROWS.length).toBeGreaterThan(0.85);
  await expect(evaluate({ data, model: "fast", groupByVoice: true })).rejects.toThrow(
    /--group-by-voice does not apply/,
  );
});

test("evaluate writes the names that it was given, and each group of voices beside them", async () => {
  const rows = DEMO_ROWS.map((row, at) => (at === 0 ? { ...row, speaker: "" } : row));
  const scoresOut = join(folderWith(), "scores.csv");
  await evaluate({ data: demoWith(rows), features: ["vad"], groupByVoice: true, folds: 2, scoresOut });
  const voice_group = expect.stringMatching(/^voices \d+$/);
  expect(readCsv(scoresOut)).toMatchObject(rows.map(({ speaker }) => ({ speaker, voice_group })));
});
