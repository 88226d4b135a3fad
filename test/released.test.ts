import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { createScorer } from "../index.ts";
import { audioOf, processorKind } from "../scripts/reference/released/cases.ts";
import { folderWith } from "./support/folder-with.ts";
import { releasedModel, releasedPath } from "./support/released.ts";
import { serveWithoutModel } from "./support/server.ts";

const KINDS = ["plain", "adapted", "network", "baseline", "shipped"];
/** How far int8 networks' scores may differ on another kind of processor. docs/recogniser.md has the measurement. */
const ACROSS_PROCESSORS = 0.1;

describe.each([
  ["0.1.0", KINDS, 33],
  ["0.2.0", [...KINDS, "fast"], 34],
])("release %s", (release, kinds, count) => {
  const readJson = (name) => JSON.parse(readFileSync(releasedPath(name, release), "utf8"));
  // Release 0.1.0 has no int8, and records no processor.
  const { processor = processorKind(), cases, scores } = readJson("scores.json");
  const tolerance = processor === processorKind() ? 1e-5 : ACROSS_PROCESSORS;

  test.each(kinds)(`its %s model keeps its scores, to ${tolerance}`, async (name) => {
    const scorer = await createScorer({ model: releasedModel(name, release), device: "cpu" });
    expect(scores[name]).toHaveLength(count);
    for (const [index, each] of cases.entries()) {
      const { score } = await scorer.score(await audioOf(each), each.prompt);
      expect.soft(Math.abs(score - scores[name][index]), JSON.stringify(each)).toBeLessThan(tolerance);
    }
    await scorer.close();
  });

  test("its stream store opens whole", async () => {
    const folder = folderWith();
    cpSync(releasedPath("store", release), folder, { recursive: true });
    const { analysed, pcm } = await serveWithoutModel({ folder });
    const stream = readJson("stream.json");
    expect(stream.utterances).toMatchObject([{ open: false, words: [{ text: "old" }] }]);
    expect(await analysed("desk-4")).toMatchObject(stream);
    const streams = releasedPath("store/streams", release);
    const stored = readFileSync(join(streams, readdirSync(streams)[0], "audio.pcm"));
    expect(Buffer.from(await pcm("desk-4")).equals(stored)).toBe(true);
  });
});
