import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { beforeEach, describe, expect, it } from "vitest";
import { packagePath } from "../../common/package-root.ts";
import { textGridOf } from "../../matching/diagnosis/text-grid.ts";
import { predict } from "../../pipeline/predict.ts";
import { checkTextGridFile, planTextGrids } from "../../pipeline/text-grids.ts";
import { folderWith } from "../support/folder-with.ts";
import { litscreen } from "../support/litscreen.ts";

const PYTHON = process.env.PRAAT_PYTHON ?? "python3";
const NO_PRAAT = "Praat's reader is missing. Set PRAAT_PYTHON to a Python that has praat-parselmouth.";
const CLIP = packagePath("data", "demo", "test_05.wav");
const EMPTY = { words: [], extraSpeech: [] };

const praat = (...args: string[]) =>
  JSON.parse(
    execFileSync(PYTHON, [packagePath("test", "support", "read_text_grids.py"), ...args], { encoding: "utf8" }),
  );
const labelled = (tier) => tier.filter((entry) => entry.at(-1) !== "");

function saved(diagnosis, seconds: number): string {
  return join(folderWith({ "a.TextGrid": textGridOf(diagnosis, seconds) }), "a.TextGrid");
}

describe("read by Praat", () => {
  const hasPraat = spawnSync(PYTHON, ["-c", "import parselmouth"]).status === 0;
  beforeEach(({ skip }) => {
    if (hasPraat) return;
    if (process.env.CI) throw new Error(NO_PRAAT);
    console.warn(`Skipped: ${NO_PRAAT}`);
    skip(NO_PRAAT);
  });

  it("score and predict write the diagnosis, over the clip's whole length", async () => {
    const table = "filename,expected_text\nroom/a.wav,moon\nlost.wav,moon\n";
    const data = folderWith({ "test_metadata.csv": table, "room/a.wav": readFileSync(CLIP) });
    const [one, grids] = [join(data, "one.TextGrid"), join(data, "grids")];
    const scored = await litscreen("score", CLIP, "--text", "moon", "--textgrid", one, "--json");
    const flags = ["--data", data, "--out", join(data, "out.csv"), "--jobs", "1"];
    expect((await litscreen("predict", ...flags, "--textgrids", grids)).code).toBe(0);
    expect(readdirSync(grids)).toEqual(["room"]);
    const [grid, predicted] = praat(one, join(grids, "room", "a.TextGrid"));
    expect(predicted).toEqual(grid);
    const [{ start, end, phones }] = JSON.parse(scored.stdout).words;
    expect(labelled(grid.words)).toEqual([[start, end, "moon"]]);
    // A dropped sound has no length, so it is in neither tier of intervals.
    const heard = phones.filter((phone) => phone.heard);
    expect(heard.slice(0, 2).map((phone) => phone.expected)).toEqual(["M", "UW"]);
    expect(labelled(grid.phones)).toEqual(heard.map((phone) => [phone.start, phone.end, phone.heard]));
    expect(labelled(grid.expected).map((entry) => entry[2])).toEqual(heard.flatMap((phone) => phone.expected ?? []));
    const wav = readFileSync(CLIP);
    expect(grid["other speech"]).toEqual([[0, expect.closeTo((wav.length - 44) / wav.readUInt32LE(28), 6), ""]]);
  });

  it("overlaps are trimmed, what has no length is a point, and text stays text", () => {
    const word = (text, verdict, start, end, more = {}) => ({ text, verdict, start, end, phones: [], ...more });
    const phones = [
      { expected: "K", heard: "K", start: 0.1, end: 0.5 },
      { expected: "T", heard: null, start: 0.5, end: 0.5 },
    ];
    const words = [
      word('"café"\n!', "mispronounced", 0.1, 0.5, { phones }),
      word("skipped", "omitted", 0.5, 0.5),
      word("late", "correct", 0.4, 1),
      word("inside", "correct", 0.6, 0.7),
      ...["one", "two"].map((text) => word(text, "omitted", 0, 0, { reached: false })),
    ];
    const extraSpeech = [
      { start: 1.5, end: 9, heard: "OW K EY" },
      { start: -1, end: 0.3, heard: "" },
    ];
    const [grid, silent] = praat(saved({ words, extraSpeech }, 2), saved(EMPTY, 0));
    expect(grid.words).toEqual([
      [0, 0.1, ""],
      [0.1, 0.5, '"café" !'],
      [0.5, 1, "late"],
      [1, 2, ""],
    ]);
    expect(labelled(grid["other speech"])).toEqual([
      [0, 0.3, "?"],
      [1.5, 2, "OW K EY"],
    ]);
    expect(grid["not heard"]).toEqual([
      [0.5, 'T in "café" !; skipped (omitted)'],
      [0.6, "inside (correct)"],
      [1, "2 words not reached, from one"],
    ]);
    expect(silent).toMatchObject({ words: [[0, 0.001, ""]], "not heard": [] });
  });

  it("a grid is replaced only until Praat has saved it", async () => {
    const path = saved(EMPTY, 1);
    await checkTextGridFile(path);
    praat("--save", path);
    await expect(checkTextGridFile(path)).rejects.toThrow(/was edited since/);
  });
});

it("gives each clip a file of its own, inside the folder, and replaces nothing else", async () => {
  const folder = folderWith();
  const names = ["a.wav", "b.wav", "B.mp3", "b.WAV", "c\\a.1.wav", "../d"];
  const paths = await planTextGrids(folder, names);
  expect(paths.map((path) => relative(folder, path))).toEqual(
    ["a", "b.wav", "B.mp3", "b.WAV-2", join("c", "a.1"), "d"].map((stem) => `${stem}.TextGrid`),
  );
  writeFileSync(paths[0], "my own");
  await expect(planTextGrids(folder, names)).rejects.toThrow(/a.TextGrid was not written by litscreen/);
});

it.each([
  ["a label", "café", "cafe"],
  ["a time", "xmax = 0.5", "xmax = 0.6"],
  ["the checksum's line", / ! litscreen.*/, ""],
])("a grid is not replaced once a text editor has changed %s", async (_, before, after) => {
  const words = [{ text: "café", verdict: "correct", start: 0.1, end: 0.5, phones: [] }];
  const path = saved({ words, extraSpeech: [] }, 1);
  await checkTextGridFile(path);
  writeFileSync(path, readFileSync(path, "utf8").replace(before, after));
  await expect(checkTextGridFile(path)).rejects.toThrow(/was edited since/);
});

it("a damaged clip stops a strict run from changing any grid, and otherwise loses its old one", async () => {
  const wav = readFileSync(CLIP);
  const table = "filename,expected_text\na.wav,moon\nb.wav,moon\n";
  const data = folderWith({ "test_metadata.csv": table, "a.wav": wav, "b.wav": wav });
  const [grids, fresh] = [join(data, "grids"), join(data, "fresh")];
  const run = (textgrids: string, strict: boolean) => predict({ data, model: "fast", jobs: 1, textgrids, strict });
  await run(grids, true);
  writeFileSync(join(data, "b.wav"), "damaged");
  for (const folder of [grids, fresh]) await expect(run(folder, true)).rejects.toThrow(/b.wav/);
  expect([readdirSync(grids), existsSync(fresh)]).toEqual([["a.TextGrid", "b.TextGrid"], false]);
  await run(grids, false);
  expect(readdirSync(grids)).toEqual(["a.TextGrid"]);
});
