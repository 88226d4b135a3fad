// Cases that real screenings have and the benchmark lacks, so that the shipped classifier learns them.
// Each keeps the speaker of the clip that it is made from, and so stays in that speaker's fold.
import { join } from "node:path";
import { ANALYSIS_RATE, excerpt, type Signal } from "../../../audio/signal.ts";
import { normal, type Random, seededRandom, shuffled } from "../../../common/random.ts";
import { maximum } from "../../../common/statistics.ts";
import type { ClipRow } from "../../../pipeline/dataset/types.ts";
import { adultSpeech, beside, pick, readSignal, withAudio } from "./material.ts";
import { Examiner, nearestOther, sceneOf } from "./scenes.ts";

const SHORTEST_TEXTS = ["oh", "I", "a", "at", "up", "is", "he"];

const wordsOf = (row: ClipRow): string[] => row.prompt.text.split(" ");

/** Silence, hiss, rumble, hum or a beep, from no samples to three seconds of them. */
function noSpeech(random: Random): Signal {
  const length = random() < 0.15 ? Math.floor(800 * random() ** 2) : Math.floor(ANALYSIS_RATE * (0.3 + 2.7 * random()));
  const level = random() < 0.15 ? 0 : 10 ** (-0.7 - 3 * random());
  const smoothing = pick([0, 0.9, 0.99], random);
  const toneHz = random() < 0.25 ? 50 * 40 ** random() : 0;
  let noise = 0;
  const samples = Float32Array.from({ length }, (_, at) => {
    noise = smoothing * noise + Math.sqrt(1 - smoothing ** 2) * normal(random);
    return level * (toneHz ? Math.sin((2 * Math.PI * toneHz * at) / ANALYSIS_RATE) + 0.01 * noise : noise);
  });
  return { samples, sampleRate: ANALYSIS_RATE };
}

/** A quiet room, and the tap that starts the recording, the one that stops it, or both. */
function taps(random: Random): Signal {
  const length = Math.floor(ANALYSIS_RATE * (0.8 + 2 * random()));
  const starts = [600 * random(), length - 100 - 2000 * random()].filter(() => random() < 0.7);
  const fade = 40 + 300 * random();
  const tap = (since: number): number => (since < 0 ? 0 : 0.2 * Math.exp(-since / fade));
  const level = (at: number): number => starts.reduce((sum, start) => sum + tap(at - start), 0.002);
  return { samples: Float32Array.from({ length }, (_, at) => level(at) * normal(random)), sampleRate: ANALYSIS_RATE };
}

/** From or up to somewhere in its loud part. The room's faint noise is added on the other side. */
function cutInSpeech({ samples, sampleRate }: Signal, random: Random): Signal {
  const peak = maximum(samples);
  const isLoud = (sample: number): boolean => sample >= 0.3 * peak;
  const [first, last] = [samples.findIndex(isLoud), samples.findLastIndex(isLoud)];
  const cut = first + Math.floor((last - first) * random());
  const room = Array.from({ length: Math.floor(0.6 * sampleRate * random()) }, () => 0.002 * peak * normal(random));
  const kept = random() < 0.7 ? [...room, ...samples.subarray(0, cut)] : [...samples.subarray(cut), ...room];
  return { samples: Float32Array.from(kept), sampleRate };
}

export async function hardCases(
  rows: readonly ClipRow[],
  heldOut: readonly ClipRow[],
  adults: readonly string[],
  work: string,
): Promise<ClipRow[]> {
  const random = seededRandom(1);
  const some = (count: number, among: readonly ClipRow[]): ClipRow[] => shuffled(among, random).slice(0, count);
  const right = rows.filter((row) => row.label === 1);
  const sentences = right.filter((row) => wordsOf(row).length > 1);
  const words = right.filter((row) => wordsOf(row).length === 1);
  const cases: ClipRow[] = [];

  for (const row of some(700, rows)) {
    const mixed = beside(
      await readSignal(row.path),
      await adultSpeech(adults, random),
      pick(["before", "after"], random),
      random,
    );
    cases.push(await withAudio(row, mixed, join(work, "beside-adult")));
  }
  // An adult says the prompt first.
  const examiner = new Examiner(heldOut);
  const raised = heldOut.filter((row) => row.prompt.grade === "RAISED" && row.label === 1 && wordsOf(row).length === 1);
  const realWords = words.filter((row) => row.prompt.task !== "nonword_repetition");
  for (const answer of [...some(400, realWords), ...some(100, raised)]) {
    const { row, signal } = await examiner.prompting(answer, "before", random);
    const prompt = { ...row.prompt, grade: random() < 0.7 ? "1" : undefined };
    cases.push(await withAudio({ ...row, prompt }, signal, join(work, "after-prompt")));
  }
  // She says it afterwards, to confirm the answer or to correct it.
  for (const answer of some(300, realWords)) {
    const { row, signal } = await examiner.prompting(answer, "after", random);
    const prompt = { ...row.prompt, grade: random() < 0.7 ? "1" : undefined };
    cases.push(await withAudio({ ...row, prompt }, signal, join(work, "before-correction")));
  }
  // The child tries twice, and the second try counts. Without these, a child's correction would pass for an adult's.
  for (const last of some(400, realWords)) {
    const own = realWords.filter((row) => row.speaker === last.speaker);
    const first = nearestOther(last.prompt, own);
    if (!first) continue;
    const { signal } = sceneOf(await readSignal(last.path), await readSignal(first.path), "before", 1, random);
    const row = random() < 0.5 ? last : { ...last, prompt: first.prompt, label: 0 as const };
    cases.push(await withAudio(row, signal, join(work, "second-try")));
  }
  for (const row of some(300, rows)) {
    // The shorter the text, the less a silence misfits it.
    const prompt = random() < 0.25 ? { text: pick(SHORTEST_TEXTS, random) } : row.prompt;
    const signal = (random() < 0.25 ? taps : noSpeech)(random);
    cases.push(await withAudio({ ...row, prompt, label: 0 }, signal, join(work, "no-speech")));
  }
  for (const row of some(20, right)) {
    const cutOff = excerpt(await readSignal(row.path), 0, 0.1 * random());
    cases.push(await withAudio({ ...row, label: 0 }, cutOff, join(work, "cut-off")));
  }
  // The recording starts or stops in mid-word. More of these are wrong, so that half an answer earns doubt and not a pass.
  const wrongWords = rows.filter((row) => row.label === 0 && wordsOf(row).length === 1);
  for (const row of [...some(150, words), ...some(280, wrongWords)]) {
    cases.push(await withAudio(row, cutInSpeech(await readSignal(row.path), random), join(work, "stopped")));
  }
  // The prompt is one word of the sentence that was said.
  for (const row of some(120, sentences)) {
    const prompt = { ...pick(words, random).prompt, text: pick(wordsOf(row), random) };
    cases.push({ ...row, prompt, label: 0 });
  }
  // Something else altogether was said.
  for (const row of some(100, right)) {
    const { prompt } = pick(right, random);
    if (prompt.text !== row.prompt.text) cases.push({ ...row, prompt, label: 0 });
  }
  return cases;
}
