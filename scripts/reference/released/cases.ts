import { existsSync, readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { loadRecording } from "../../../audio/load.ts";
import { ANALYSIS_RATE } from "../../../audio/signal.ts";
import { encodeWav } from "../../../audio/wav-writer.ts";
import { packagePath } from "../../../common/package-root.ts";
import type { Prompt } from "../../../phonetics/prompt.ts";

/** A recording and its prompt. Each piece of the audio is a demo clip's name, or seconds of silence. */
export interface Case {
  readonly audio: readonly (string | number)[];
  readonly prompt: Prompt;
}

/** One clip is given as its own file. Anything else is joined into a new one. */
export async function audioOf({ audio }: Case): Promise<Uint8Array> {
  const read = (name: string): Promise<Uint8Array> => readFile(packagePath("data", "demo", name));
  if (audio.length === 1 && typeof audio[0] === "string") return read(audio[0]);
  const pieces: number[][] = [];
  for (const piece of audio) {
    if (typeof piece === "number") pieces.push(new Array<number>(Math.round(piece * ANALYSIS_RATE)).fill(0));
    else pieces.push([...(await loadRecording(await read(piece), piece)).signal.samples]);
  }
  return encodeWav({ samples: Float32Array.from(pieces.flat()), sampleRate: ANALYSIS_RATE });
}

/** What decides the last digits of ONNX Runtime's sums, which rounding to int8 then makes larger. */
export function processorKind(): string {
  const features = existsSync("/proc/cpuinfo") ? readFileSync("/proc/cpuinfo", "utf8") : "";
  return [process.platform, process.arch, ...["avx2", "avx512f"].filter((name) => features.includes(name))].join(" ");
}
