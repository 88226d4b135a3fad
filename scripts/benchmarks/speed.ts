// How fast both built-in models score, each figure beside its peer in one run. It needs an idle Linux with two cores.
//   node dist/scripts/benchmarks/speed.js KIDS_SCREENING [--python PATH] [--clips N] [--repeats 9] [--uploads 200]
//        [--only predict,workers,start,server] [--release FOLDER]
// The Python needs scripts/reference/opensmile/requirements.txt. --release is an earlier litscreen, built, to start too.
import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs, promisify } from "node:util";
import { packagePath } from "../../common/package-root.ts";
import { median, quantile } from "../../common/statistics.ts";
import { runOnOneCore } from "./opensmile/one-core.ts";
import { copySample, runOurs, runPeer } from "./opensmile/side-by-side.ts";
import { timeUploads } from "./server/load.ts";
import { readSentences, type Served, withBareFastify, withLitscreen } from "./server/rig.ts";
import { recordCalls } from "./speed/calls.ts";

const MODELS = ["shipped", "fast"];
const MAIN = packagePath("dist", "cli", "main.js");
const BARE = packagePath("dist", "scripts", "benchmarks", "speed", "bare-recogniser.js");

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    python: { type: "string", default: "python3" },
    clips: { type: "string", default: "Infinity" },
    repeats: { type: "string", default: "9" },
    uploads: { type: "string", default: "200" },
    only: { type: "string" },
    release: { type: "string" },
  },
});
const PARTS: Record<string, () => Promise<void>> = { predict, workers, start, server };
const chosen = flags.only?.split(",") ?? Object.keys(PARTS);
if (positionals.length !== 1 || !chosen.every((name) => name in PARTS))
  throw new Error(`Give the folder of kids-screening, and for --only any of ${Object.keys(PARTS).join()}.`);

const data = mkdtempSync(join(tmpdir(), "litscreen-speed-"));
const recorded = new Set<string>();

async function callsFile(model: string): Promise<string> {
  const path = join(data, `${model}.json`);
  if (!recorded.has(model)) writeFileSync(path, JSON.stringify(await recordCalls(model, data)));
  recorded.add(model);
  return path;
}

/** Until every one of these Node processes has ended. */
async function wallSeconds(...commands: string[][]): Promise<number> {
  const startMs = performance.now();
  await Promise.all(commands.map((args) => promisify(execFile)(process.execPath, args)));
  return (performance.now() - startMs) / 1000;
}

async function predict(): Promise<void> {
  const run = (model: string): number =>
    runOurs(["predict", "--model", model, "--device", "cpu"], data, join(data, "scores.csv")).cpuSeconds;
  // Once on each side of the peer, since a shared machine's speed drifts.
  const before = MODELS.map(run);
  const peer = runPeer(flags.python, data);
  const after = MODELS.toReversed().map(run).reverse();
  const clips = Object.keys(peer.clips).length;
  console.log(
    `openSMILE: ${peer.cpuSeconds.toFixed(1)} CPU s for ${clips} clips, ${peer.audioSeconds.toFixed(0)} s of audio`,
  );
  for (const [at, model] of MODELS.entries()) {
    const cpuSeconds = (before[at]! + after[at]!) / 2;
    const bare = runOnOneCore(process.execPath, [BARE, await callsFile(model), "0", "1"]);
    console.log(
      `predict, ${model}, on one core with its start-up: ${(peer.cpuSeconds / cpuSeconds).toFixed(2)} times openSMILE, ` +
        `${(peer.audioSeconds / cpuSeconds).toFixed(0)} times real time, ${((1000 * cpuSeconds) / clips).toFixed(1)} ms a clip, ` +
        `${(100 * (1 - bare.cpuSeconds / cpuSeconds)).toFixed(0)}% outside the recogniser`,
    );
  }
}

async function workers(): Promise<void> {
  for (const model of MODELS) {
    const calls = await callsFile(model);
    const command = [MAIN, "predict", "--data", data, "--out", join(data, "scores.csv"), "--model", model];
    const withJobs = (jobs: string) => wallSeconds([...command, "--no-cache", "--device", "cpu", "--jobs", jobs]);
    const ours = (await withJobs("1")) / (await withJobs("2"));
    const bare =
      (await wallSeconds([BARE, calls, "0", "1"])) /
      (await wallSeconds([BARE, calls, "0", "2"], [BARE, calls, "1", "2"]));
    console.log(
      `Two workers against one, ${model}: ${ours.toFixed(2)}, which is ${(ours / bare).toFixed(2)} of the ` +
        `${bare.toFixed(2)} that two bare recognisers gain`,
    );
  }
}

/** A wrong answer, since naming the word that was said is more work. */
async function start(): Promise<void> {
  const score = ["score", packagePath("data", "demo", "test_05.wav"), "--text", "moon", "--task", "blending"];
  const runs: Record<string, string[]> = { "Node alone": ["--eval", "0"] };
  if (flags.release) runs["score, the earlier release"] = [join(flags.release, "dist", "cli", "main.js"), ...score];
  for (const model of MODELS) runs[`score, ${model}`] = [MAIN, ...score, "--model", model];
  const times = Object.values(runs).map((): number[] => []);
  // In turns, so that a slow spell falls on all alike.
  for (let repeat = 0; repeat < Number(flags.repeats); repeat++) {
    for (const [at, args] of Object.values(runs).entries()) times[at]!.push(await wallSeconds(args));
  }
  for (const [at, name] of Object.keys(runs).entries())
    console.log(`${name}, from start to exit: ${median(times[at]!).toFixed(3)} s`);
}

async function server(): Promise<void> {
  const uploads = Number(flags.uploads);
  const answers = await readSentences(positionals[0]!, uploads);
  const slowMs = async ({ url }: Served): Promise<number> => quantile(await timeUploads(url, answers, uploads), 0.95);
  console.log(`Bare Fastify, 95th percentile: ${(await withBareFastify(slowMs)).toFixed(1)} ms`);
  for (const model of MODELS) {
    const ms = await withLitscreen(["--model", model], slowMs);
    console.log(`POST /score, ${model}, a three-second clip, 95th percentile: ${ms.toFixed(1)} ms`);
  }
}

try {
  copySample(positionals[0]!, data, Number(flags.clips));
  for (const name of chosen) await PARTS[name]!();
} finally {
  rmSync(data, { recursive: true });
}
