import { readFileSync } from "node:fs";
import { afterAll, expect, it } from "vitest";
import { loadSignal } from "../../audio/load.ts";
import { encodeWav } from "../../audio/wav-writer.ts";
import { packagePath } from "../../common/package-root.ts";
import { normal, seededRandom } from "../../common/random.ts";
import { createScorer } from "../../index.ts";

const SENTENCE = { text: "we saw two birds", task: "sentence_repetition" };
const PROMPTS = [
  { text: "a" },
  { text: "sun", task: "blending" },
  { text: "old", task: "deletion" },
  { text: "kahyb", task: "nonword_repetition" },
  SENTENCE,
];
const path = packagePath("data", "demo", "test_15.wav");
const wav = (samples) => encodeWav({ samples, sampleRate: 16000 });
const random = seededRandom(7);

const scorer = await createScorer();
afterAll(() => scorer.close());

it("gives a clear right answer a high score", async () => {
  expect((await scorer.score(path, SENTENCE)).score).toBeGreaterThan(0.7);
});

it.each([
  ["digital silence", new Float32Array(24000), /speech|silen/i],
  ["faint noise", Float32Array.from({ length: 24000 }, () => 0.001 * normal(random)), /speech/],
  ["loud noise", Float32Array.from({ length: 40000 }, () => 0.2 * normal(random)), /speech/],
  ["a beep", Float32Array.from({ length: 16000 }, (_, at) => 0.3 * Math.sin(at / 3)), undefined],
  ["no samples", new Float32Array(), /too short|no samples/],
  ["399 samples", Float32Array.from({ length: 399 }, () => 0.1 * normal(random)), /too short/],
])("scores %s under 0.2, whatever the prompt", async (_, samples, cause) => {
  for (const prompt of PROMPTS) {
    const { score, warnings } = await scorer.score(wav(samples), prompt);
    expect(score, prompt.text).toBeLessThan(0.2);
    if (cause) expect(warnings.join(" ")).toMatch(cause);
  }
});

it("does not pass a silent child for the taps that start and stop the recording", async () => {
  const tap = (since) => (since < 0 ? 0 : 0.3 * Math.exp(-since / 120));
  const samples = Float32Array.from({ length: 24000 }, (_, at) => (0.002 + tap(at) + tap(at - 23700)) * normal(random));
  for (const prompt of PROMPTS) expect((await scorer.score(wav(samples), prompt)).score, prompt.text).toBeLessThan(0.5);
});

it("warns of a recording that stops as the first sound begins", async () => {
  const samples = Float32Array.from({ length: 16000 }, (_, at) => (at > 15400 ? 0.2 : 0.002) * normal(random));
  const { score, warnings } = await scorer.score(wav(samples), { text: "sun" });
  expect(score).toBeLessThan(0.5);
  expect(warnings.join(" ")).toMatch(/stops in the middle/);
});

it.each(["the dog ran home", "my soup is hot", "birds", "two"])("does not take a sentence for %j", async (text) => {
  expect((await scorer.score(path, { text })).score).toBeLessThan(0.2);
});

it("scores an answer alike when it is very quiet, or starts after six seconds", async () => {
  const { samples } = await loadSignal(readFileSync(path), path);
  const original = await scorer.score(path, SENTENCE);
  const quiet = await scorer.score(wav(samples.map((sample) => sample / 20)), SENTENCE);
  const late = await scorer.score(wav(Float32Array.from([...new Float32Array(96000), ...samples])), SENTENCE);
  expect(Math.abs(quiet.score - original.score)).toBeLessThan(0.1);
  expect(Math.abs(late.score - original.score)).toBeLessThan(0.03);
  expect(Math.abs(late.words[2].start - 6 - original.words[2].start)).toBeLessThan(0.06);
});
