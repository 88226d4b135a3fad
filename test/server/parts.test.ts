import { cpSync, readdirSync, renameSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { WAV_HEADER_BYTES } from "../../audio/wav-writer.ts";
import { packagePath } from "../../common/package-root.ts";
import { AnalysisLog } from "../../server/store/analysis-log.ts";
import { EARLIER_KEYS, Ledger } from "../../server/store/ledger.ts";
import { streamId } from "../../server/store/store.ts";
import { partFile, StreamFolder } from "../../server/store/stream-folder.ts";
import { folderWith } from "../support/folder-with.ts";
import { until } from "../support/processes.ts";
import { demoPcm, serveWithoutModel, silence } from "../support/server.ts";

const [WORD, SENTENCE] = [demoPcm("test_12.wav"), demoPcm("test_15.wav")];
const TALK = Buffer.concat([WORD, silence(1), SENTENCE, silence(1), WORD, silence(1), SENTENCE, silence(1)]);
/** Odd, so that parts end inside samples. */
const CHUNK_BYTES = 20_001;
const fileOf = (folder: string, name = "") => join(folder, "streams", streamId("a"), name);

async function talk(setup: Parameters<typeof serveWithoutModel>[0]) {
  const server = await serveWithoutModel(setup);
  await server.prompt("a", { text: "old" });
  for (let at = 0; at < TALK.length; at += CHUNK_BYTES) {
    expect((await server.chunk("a", TALK.subarray(at, at + CHUNK_BYTES), { key: `${at}` })).status).toBe(200);
  }
  return server;
}

test.each([{ partSeconds: 2 }, { partEntries: 1 }])("a stream in parts of %o reads as one", async (limits) => {
  const { parts: _, ...whole } = await (await talk({})).analysed("a");
  expect(whole.utterances).toHaveLength(4);
  const first = await talk({ limits });
  expect(await first.analysed("a")).toMatchObject(whole);
  await first.stop();

  const { analysed, pcm, send, chunk } = await serveWithoutModel({ folder: first.folder, limits });
  const { parts, ...again } = await analysed("a");
  expect([again, (await pcm("a")).equals(TALK), parts.length > 4]).toEqual([whole, true, true]);
  const pieces = [];
  for (const { part } of parts) pieces.push((await send("GET", `/streams/a/audio.wav?part=${part}`)).bytes);
  expect(Buffer.concat(pieces.map((wav) => wav.subarray(WAV_HEADER_BYTES))).equals(TALK)).toBe(true);
  for (const skip of [1, 3, 4, 9]) {
    expect((await send("GET", `/streams/a?skip=${skip}`)).json.utterances).toEqual(whole.utterances.slice(skip));
  }
  expect((await chunk("a", TALK.subarray(0, CHUNK_BYTES), { key: "0" })).json.duplicate).toBe(true);
});

test("analysis that is behind by several parts, or removed, is taken up with the prompts of its time", async () => {
  const failing = await talk({
    limits: { partSeconds: 2 },
    listener: { score: () => Promise.reject(new Error("No")) },
  });
  await failing.prompt("a", { text: "later" });
  await until(() => failing.logged.some((line) => line.includes("tried again")));
  await failing.stop();
  const { utterances } = await (await talk({})).analysed("a");
  for (const removed of ["none", "analysis.jsonl", "analysis-000002.jsonl"]) {
    rmSync(fileOf(failing.folder, removed), { force: true });
    const { analysed, stop } = await serveWithoutModel({ folder: failing.folder });
    expect((await analysed("a")).utterances).toEqual(utterances);
    await stop();
  }
});

test("each part expires on its own, and the rest keep their times, numbers and prompt", async () => {
  const { analysed, streams, folder, send, pcm, chunk } = await talk({ limits: { partSeconds: 2 } });
  const before = await analysed("a");
  utimesSync(fileOf(folder, "journal.jsonl"), 0, 0);
  await streams.sweep();
  const utterances = before.utterances.filter(({ start }) => start >= before.parts[1].start);
  expect(await analysed("a")).toEqual({ ...before, parts: before.parts.slice(1), expiredUtterances: 2, utterances });
  expect((await send("GET", "/streams/a?skip=3")).json.utterances).toEqual(before.utterances.slice(3));
  expect((await pcm("a")).equals(TALK.subarray(3 * CHUNK_BYTES + 1))).toBe(true);
  expect((await send("GET", "/streams/a/audio.wav?part=0")).status).toBe(404);
  expect(readdirSync(fileOf(folder)).filter((name) => !/-\d{6}\./.test(name))).toEqual([]);
  await chunk("a", Buffer.concat([WORD, silence(1)]));
  expect((await analysed("a")).utterances.at(-1)).toMatchObject({ prompt: { text: "old" } });
});

test.each([1, 2])("utterances stay counted when %i parts expire before the next has any analysis", async (count) => {
  const first = await serveWithoutModel({ limits: { partEntries: 1 } });
  const { folder } = first;
  await first.chunk("a", TALK);
  for (let part = 0; part < count; part++) await first.chunk("a", silence(1));
  expect((await first.analysed("a")).utterances).toHaveLength(4);
  await first.stop();
  expect(readdirSync(fileOf(folder))).not.toContain(partFile("analysis", 1));
  for (let part = 0; part < count; part++) utimesSync(fileOf(folder, partFile("journal", part)), 0, 0);

  const { chunk, analysed, send } = await serveWithoutModel({ folder });
  await chunk("a", Buffer.concat([WORD, silence(1)]));
  const { expiredUtterances, utterances } = await analysed("a");
  expect([expiredUtterances, utterances.length]).toEqual([4, 1]);
  expect((await send("GET", "/streams/a?skip=4")).json.utterances).toEqual(utterances);
});

test("a part of a damaged stream still expires", async () => {
  const { chunk, streams, folder } = await serveWithoutModel({ limits: { partEntries: 1 } });
  for (const bytes of ["ab", "cd"]) await chunk("a", Buffer.from(bytes));
  writeFileSync(fileOf(folder, "audio-000001.pcm"), "");
  utimesSync(fileOf(folder, "journal.jsonl"), 0, 0);
  await streams.sweep();
  expect(readdirSync(fileOf(folder))).not.toContain("audio.pcm");
});

test("a crash while a part is begun or expires is mended, and a lost journal is reported", async () => {
  const first = await serveWithoutModel({ limits: { partEntries: 1 } });
  const { folder } = first;
  for (const bytes of ["ab", "cd", "ef"]) await first.chunk("a", Buffer.from(bytes));
  await first.stop();
  renameSync(fileOf(folder, "journal.jsonl"), fileOf(folder, "journal.jsonl.expired"));
  writeFileSync(fileOf(folder, "audio-000003.pcm"), "");
  writeFileSync(fileOf(folder, "journal-000003.jsonl.new"), '{"type":');
  const second = await serveWithoutModel({ folder, limits: { partEntries: 1 } });
  await second.chunk("a", Buffer.from("gh"));
  expect([String(await second.pcm("a")), (await second.analysed("a")).utterances]).toEqual(["cdefgh", []]);
  expect(readdirSync(fileOf(folder))).not.toContain("audio.pcm");
  await second.stop();
  for (const lost of ["journal-000002.jsonl", "journal-000003.jsonl"]) {
    renameSync(fileOf(folder, lost), fileOf(folder, "aside"));
    const { chunk, logged, stop } = await serveWithoutModel({ folder });
    expect([(await chunk("a", silence(1))).status, logged.join()]).toEqual([500, expect.stringContaining(lost)]);
    await stop();
    renameSync(fileOf(folder, "aside"), fileOf(folder, lost));
  }
});

test("a long stream forgets old keys, and opens without its old journals", async () => {
  const ledger = new Ledger();
  const lines = [{ type: "start", at: 0, uid: "a" }];
  const files = {};
  for (const name of ["", "-000001", "-000002"]) {
    const count = name === "-000001" ? EARLIER_KEYS + 5 : 1;
    for (let at = 0; at < count; at++) {
      lines.push({ type: "chunk", at: 0, bytes: 2, sampleRate: 8000, crc32: 0, key: `${name} ${at}` });
    }
    for (const line of lines) ledger.add(line);
    files[`journal${name}.jsonl`] = lines.map((line) => `${JSON.stringify(line)}\n`).join("");
    files[`audio${name}.pcm`] = "\0\0".repeat(count);
    files[`analysis${name}.jsonl`] = `{"resumeByte":${ledger.bytes},"earlier":0}\n`;
    lines.splice(0, lines.length, structuredClone(ledger.nextPart()));
  }
  expect(ledger.keys.size).toBe(EARLIER_KEYS + 1);
  files["journal.jsonl"] += "This would be refused\nif it were read.\n";
  const folder = folderWith(Object.fromEntries(Object.entries(files).map(([name, text]) => [fileOf("", name), text])));
  const { stream } = await (await serveWithoutModel({ folder })).streams.get("a");
  expect([stream.ledger.runs, stream.ledger.keys]).toEqual([ledger.runs, ledger.keys]);
});

test("the utterances near a byte are found without reading a part's whole analysis", async () => {
  const log = await AnalysisLog.open(new StreamFolder(folderWith()), [{ index: 0, startByte: 0 }], 0);
  for (let start = 0; start < 2000; start += 10) {
    await log.append(start + 5, { utterance: { start, words: "é".repeat(start) }, startByte: start });
  }
  for (const byte of [0, 500, 1001, 1990]) {
    const starts = [];
    for await (const { start } of log.around(byte)) starts.push(start);
    expect(starts.filter((start) => start >= byte)).toHaveLength(Math.floor((1999 - byte + 1) / 10));
    expect(starts.filter((start) => start < byte).length).toBeLessThan(30);
  }
});

test("a store of version 2 is read, and appended to", async () => {
  const folder = folderWith();
  cpSync(packagePath("test", "fixtures", "store", "v2"), folder, { recursive: true });
  const { analysed, pcm, chunk } = await serveWithoutModel({ folder });
  const audio = Buffer.concat([WORD, silence(1)]);
  expect(await analysed("example")).toMatchObject({
    parts: [{ part: 0, start: 0 }, { part: 1 }, { part: 2, start: 0.75 }],
    prompt: { text: "old" },
    utterances: [{ open: false, words: [{ text: "old" }] }],
  });
  expect((await pcm("example")).equals(audio)).toBe(true);
  expect((await chunk("example", audio.subarray(0, 12_001), { key: "0" })).json.duplicate).toBe(true);
  expect((await chunk("example", Buffer.of(0))).json.bytes).toBe(audio.length + 1);
});
