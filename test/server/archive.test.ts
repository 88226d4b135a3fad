import { randomBytes } from "node:crypto";
import { cpSync, readdirSync, truncateSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { packagePath } from "../../common/package-root.ts";
import { bucketAddress } from "../../server/archive/address.ts";
import { ARCHIVE_TIMING, Archive } from "../../server/archive/archive.ts";
import { Bucket } from "../../server/archive/bucket.ts";
import { pendingErasures } from "../../server/archive/pending-erasures.ts";
import { streamId } from "../../server/store/store.ts";
import { folderWith } from "../support/folder-with.ts";
import { until } from "../support/processes.ts";
import { useS3 } from "../support/s3.ts";
import { demoPcm, serveCommand, serveWithoutModel, silence } from "../support/server.ts";

const [WORD, SENTENCE] = [demoPcm("test_12.wav"), demoPcm("test_15.wav")];
/** It ends in mid-utterance. */
const TALK = Buffer.concat([WORD, silence(1), SENTENCE, silence(1), WORD, silence(1), SENTENCE.subarray(0, 32_000)]);

test("an address comes from the flag and the variables alone, and no fault repeats a secret", () => {
  const keys = { AWS_ACCESS_KEY_ID: "id", AWS_SECRET_ACCESS_KEY: "secret" };
  expect(bucketAddress("S3://b//a/b", { ...keys, AWS_DEFAULT_REGION: "eu-west-2", AWS_SESSION_TOKEN: "t" })).toEqual({
    name: "s3://b/a/b/",
    url: "https://b.s3.eu-west-2.amazonaws.com",
    prefix: "a/b/",
    region: "eu-west-2",
    keys: { accessKeyId: "id", secretAccessKey: "secret", sessionToken: "t" },
  });
  expect(bucketAddress("s3://a.b", keys)).toMatchObject({ url: "https://s3.us-east-1.amazonaws.com/a.b", prefix: "" });
  const endpoints = { AWS_ENDPOINT_URL: "https://all.example", AWS_ENDPOINT_URL_S3: "https://s3.example/" };
  expect(bucketAddress("s3://b/p", { ...keys, ...endpoints })).toMatchObject({
    name: "s3://b/p/ at https://s3.example",
    url: "https://s3.example/b",
  });
  for (const [typed, env, reason] of [
    ...["gs://b/p", "s3://", "s3://b/../p", "s3://id:secret@b/p"].map((typed) => [typed, keys, /must be s3:/]),
    ["s3://b", { AWS_PROFILE: "school" }, /nowhere else/],
    ["s3://b", { ...keys, AWS_REGION: "a.example/" }, /region/],
    ["s3://b", { ...keys, AWS_ENDPOINT_URL: "localhost:9000" }, /must be a URL/],
    ["s3://b", { ...keys, AWS_ENDPOINT_URL: "https://id:secret@a.example" }, /must be a URL/],
  ]) {
    expect(() => bucketAddress(typed, env)).toThrow(reason);
    expect(() => bucketAddress(typed, env)).not.toThrow(/secret/);
  }
});

test("stopping waits for a slow service for as long as its requests succeed", async () => {
  const { chunk, analysed, streams } = await serveWithoutModel();
  await chunk("a", silence(3));
  await analysed("a");
  const stored: string[] = [];
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  const service = vi.spyOn(globalThis, "fetch").mockImplementation(async (request, init) => {
    const { method, url } = request as Request;
    if (method === "GET") return new Response("<ListBucketResult/>");
    vi.advanceTimersByTime(0.9 * ARCHIVE_TIMING.stalledMs);
    init!.signal!.throwIfAborted();
    if (method === "PUT") stored.push(url);
    return new Response(null, method === "PUT" ? { headers: { etag: '"1"' } } : { status: 404 });
  });
  onTestFinished(() => {
    service.mockRestore();
    vi.useRealTimers();
  });
  const env = { AWS_ACCESS_KEY_ID: "id", AWS_SECRET_ACCESS_KEY: "secret", AWS_ENDPOINT_URL: "http://s3.invalid" };
  const log = { note: vi.fn(), warn: vi.fn() };
  const timing = { ...ARCHIVE_TIMING, pieceSeconds: 1 };
  await (await Archive.open(streams, new Bucket(bucketAddress("s3://b", env)), log, timing)).close();
  expect([stored.length, log.warn.mock.calls]).toEqual([6, []]);
});

describe("against S3", () => {
  const newBucket = useS3();
  const serveTo = (s3, { timing = {}, prefix = "room 4 & é", ...setup } = {}) =>
    serveWithoutModel({
      ...setup,
      openArchive: (streams, log) =>
        Archive.open(streams, new Bucket(bucketAddress(`s3://${s3.name}/${prefix}`, s3.env)), log, {
          ...ARCHIVE_TIMING,
          pieceSeconds: 2,
          roundMs: 10,
          ...timing,
        }),
    });
  const utterancesIn = async (s3) => (await s3.sidecars()).flatMap(({ utterances }) => utterances);
  const storedTwice = ({ line }) => line.stored.filter((path, at) => line.stored.indexOf(path) !== at);

  test("the objects, in order, are the stream and its utterances, across parts, a stop and a restart", async () => {
    const s3 = await newBucket();
    const first = await serveTo(s3, { limits: { partSeconds: 3 } });
    for (let at = 0; at < TALK.length; at += 30_001) await first.chunk("ana", TALK.subarray(at, at + 30_001));
    const { utterances, seconds } = await first.analysed("ana");
    expect(utterances.map(({ open }) => open)).toEqual([false, false, false, true]);
    await until(async () => (await s3.sidecars()).length > 0);
    expect((await s3.pcm()).length).toBeLessThan(TALK.length);
    await first.stop();
    expect((await s3.pcm()).equals(TALK)).toBe(true);
    expect(await utterancesIn(s3)).toEqual(utterances);
    expect((await s3.sidecars()).at(-1)).toMatchObject({ version: 1, uid: "ana", end: seconds, analysed: true });
    expect((await s3.keys())[0]).toMatch(/^room 4 & é\/ana\/\d{8}T\d{9}Z\/0{6}-0{15}\.json$/);
    expect(storedTwice(s3)).toEqual([]);

    const second = await serveTo(s3, { folder: first.folder, timing: { quietMs: 0 } });
    const rest = Buffer.concat([SENTENCE.subarray(32_000), silence(1)]);
    await second.chunk("ana", rest);
    const ended = (await second.analysed("ana")).utterances;
    const lastEnd = (await second.analysed("ana")).seconds;
    await until(async () => (await s3.sidecars()).at(-1).end === lastEnd);
    expect(await utterancesIn(s3)).toEqual(ended);
    expect((await s3.pcm()).equals(Buffer.concat([TALK, rest]))).toBe(true);
  });

  test("each rate has objects of its own, and half a sample is left out", async () => {
    const s3 = await newBucket();
    const { chunk, stop } = await serveTo(s3);
    await chunk("../a/b", Buffer.from("abc"));
    await chunk("../a/b", Buffer.from("defgh"), { rate: 8000 });
    await stop();
    expect((await s3.wavs()).map((wav) => `${wav.readUInt32LE(24)} ${wav.subarray(44)}`)).toEqual([
      "16000 ab",
      "8000 defg",
    ]);
    expect((await s3.keys())[0]).toContain(`/~${streamId("../a/b")}/`);
  });

  test("an outage from the start, and then lost answers, cost nothing and store nothing twice", async () => {
    const s3 = await newBucket();
    s3.line.mishap = () => "drop";
    const first = await serveTo(s3);
    expect((await first.chunk("a", TALK)).status).toBe(200);
    await first.stop();
    expect([await s3.keys(), first.logged.at(-1)]).toEqual([[], expect.stringMatching(/behind on 1 stream/)]);

    const mishaps = [503, 500, "drop", "lose", undefined, "lose"];
    s3.line.mishap = ({ method }) => (method === "PUT" ? mishaps.shift() : undefined);
    const { analysed, stop, logged } = await serveTo(s3, { folder: first.folder });
    await until(() => mishaps.length === 0 && logged.at(-1)?.includes("working again"));
    const { utterances } = await analysed("a");
    await stop();
    expect([(await s3.pcm()).equals(TALK), await utterancesIn(s3), storedTwice(s3)]).toEqual([true, utterances, []]);
  });

  test.each([200, "page"] as const)("a proxy's own answer (%s) does not count as an upload", async (mishap) => {
    const s3 = await newBucket();
    const first = await serveTo(s3);
    s3.line.mishap = () => mishap;
    await first.chunk("a", Buffer.from("ab"));
    await first.stop();
    expect(first.logged.at(-1)).toMatch(/behind on 1 stream/);
    s3.line.mishap = () => undefined;
    await (await serveTo(s3, { folder: first.folder })).stop();
    expect(String(await s3.pcm())).toBe("ab");
  });

  test.each([404, "page"] as const)("a proxy's own answer (%s) does not count as an erasure", async (mishap) => {
    const s3 = await newBucket();
    const { chunk, erase, stop, folder } = await serveTo(s3, { timing: { quietMs: 0 } });
    await chunk("a", Buffer.from("ab"));
    await until(async () => (await s3.keys()).length === 2);
    s3.line.mishap = ({ method }) => (method === "DELETE" ? mishap : undefined);
    await erase("a");
    expect(readdirSync(join(folder, "erasures"))).toHaveLength(1);
    s3.line.mishap = () => undefined;
    await stop();
    expect([await s3.keys(), readdirSync(join(folder, "erasures"))]).toEqual([[], []]);
  });

  test("a bucket that is absent, or that refuses the keys, stops the start", async () => {
    const s3 = await newBucket();
    await expect(serveTo({ ...s3, name: "absent" })).rejects.toThrow(/Cannot use s3:\/\/absent\/.*404 NoSuchBucket/);
    s3.line.mishap = () => 403;
    await expect(serveTo(s3)).rejects.toThrow(/403. Check the bucket/);
  });

  test("a damaged stream is reported, and holds up no other", async () => {
    const s3 = await newBucket();
    const { chunk, stop, folder } = await serveWithoutModel();
    for (const uid of ["a", "b"]) await chunk(uid, Buffer.from(uid + uid));
    await stop();
    truncateSync(join(folder, "streams", streamId("a"), "audio.pcm"));
    const server = await serveTo(s3, { folder });
    await server.stop();
    expect([String(await s3.pcm()), server.logged.at(-1)]).toEqual(["bb", expect.stringMatching(/behind on 1 stream/)]);
  });

  test("stopping gives up on a service that never answers", async () => {
    const s3 = await newBucket();
    const { chunk, stop, logged } = await serveTo(s3, { timing: { stalledMs: 100 } });
    s3.line.mishap = () => "hang";
    await chunk("a", TALK);
    await stop();
    expect(logged.at(-1)).toMatch(/behind on 1 stream/);
  });

  test("erasing a stream erases its objects and no others, even during an outage or with the archive off", async () => {
    const s3 = await newBucket();
    const owners = async () => (await s3.keys()).map((key) => key.split("/")[1]).join(" ");
    const first = await serveTo(s3, { timing: { quietMs: 0 } });
    for (const uid of ["a", "ab", "b", "c"]) await first.chunk(uid, Buffer.from("xx"));
    await until(async () => (await s3.keys()).length === 8);
    expect([(await first.erase("a")).status, await owners()]).toEqual([204, "ab ab b b c c"]);
    s3.line.mishap = () => "drop";
    expect((await first.erase("b")).status).toBe(204);
    await first.chunk("b", Buffer.from("anew"));
    await first.stop();

    const plain = await serveWithoutModel({ folder: first.folder });
    await plain.erase("c");
    await plain.stop();
    expect((await pendingErasures(first, undefined)).warnings).toEqual([expect.stringMatching(/still holds/)]);
    s3.line.mishap = () => undefined;
    await (await serveTo(s3, { folder: first.folder })).stop();
    expect([await owners(), String(await s3.pcm())]).toEqual(["ab ab b b", "xxanew"]);
    expect(readdirSync(join(first.folder, "erasures"))).toEqual([]);
  });

  test("the same bucket and prefix at another endpoint is another archive", async () => {
    const old = await newBucket();
    // The same S3 stands behind both, through lines with their own addresses.
    const moved = { ...(await newBucket()), name: old.name };
    const first = await serveTo(old);
    const { folder } = first;
    await first.chunk("a", Buffer.from("ab"));
    await first.stop();
    for (const key of await old.keys()) await old.call(`/${encodeURI(key)}`, { method: "DELETE" });
    await (await serveTo(moved, { folder })).stop();
    expect([moved.line.stored.length, String(await old.pcm())]).toEqual([2, "ab"]);

    const second = await serveTo(moved, { folder });
    await second.erase("a");
    await second.stop();
    const { warnings } = await pendingErasures({ folder }, undefined);
    expect(warnings).toEqual([expect.stringContaining(`at ${old.line.url} still holds`)]);
    await (await serveTo(old, { folder })).stop();
    expect(readdirSync(join(folder, "erasures"))).toEqual([]);
  });

  test("an upload in flight does not outlive its stream", async () => {
    const s3 = await newBucket();
    const { chunk, erase, stop } = await serveTo(s3);
    let erasing: Promise<unknown> | undefined;
    s3.line.mishap = ({ method }) => {
      if (method === "PUT") erasing ??= erase("a");
    };
    await chunk("a", TALK);
    await until(() => erasing);
    await stop();
    expect([s3.line.stored.length > 0, await s3.keys()]).toEqual([true, []]);
  });

  test("a part that expires takes its objects with it", async () => {
    const s3 = await newBucket();
    const { chunk, streams, folder, stop } = await serveTo(s3, { limits: { partEntries: 1 }, timing: { quietMs: 0 } });
    for (const bytes of ["ab", "cd"]) await chunk("a", Buffer.from(bytes));
    await until(async () => (await s3.keys()).length === 4);
    utimesSync(join(folder, "streams", streamId("a"), "journal.jsonl"), 0, 0);
    await streams.sweep();
    await stop();
    expect([(await s3.keys()).length, String(await s3.pcm())]).toEqual([2, "cd"]);
  });

  test("a stored record of version 1 is taken up where it stopped", async () => {
    const [s3, folder] = [await newBucket(), folderWith()];
    cpSync(packagePath("test", "fixtures", "store", "v2"), folder, { recursive: true });
    await s3.call("/../example", { method: "PUT" });
    // The example was archived to AWS itself.
    const bucket = new Bucket({ ...bucketAddress("s3://example/streams", s3.env), name: "s3://example/streams/" });
    await (
      await serveWithoutModel({ folder, openArchive: (streams, log) => Archive.open(streams, bucket, log) })
    ).stop();
    const audio = s3.line.stored.filter((path) => path.endsWith(".wav"));
    expect(audio).toEqual([expect.stringMatching(/^\/example\/streams\/example\/\w+\/000002-0+24002\.wav$/)]);
    expect(readdirSync(join(folder, "erasures"))).toEqual([]);
  });

  test("after kill -9 in mid-upload, the next server stores the rest, once", async () => {
    const [s3, store] = [await newBucket(), folderWith()];
    const serve = () => serveCommand(["--store", store, "--archive", `s3://${s3.name}/p`], s3.env);
    const audio = Buffer.concat([silence(59), randomBytes(32_000), silence(1), WORD]);
    const first = await serve();
    s3.line.mishap = ({ method }) => (method === "PUT" ? "hang" : undefined);
    await first.chunk("a", audio);
    await until(() => s3.line.stored.length === 1);
    first.child.kill("SIGKILL");
    await first.finished;
    s3.line.mishap = () => undefined;
    const second = await serve();
    second.child.kill("SIGTERM");
    expect(await second.finished).toMatchObject({ code: 0, stderr: expect.not.stringMatching(/made-up|Warning/) });
    expect([(await s3.pcm()).equals(audio), (await s3.keys()).length, storedTwice(s3)]).toEqual([true, 4, []]);
    expect((await utterancesIn(s3)).at(-1).heard).toMatch(/^[A-Z]+( [A-Z]+)+$/);
  });
});
