import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { Redis } from "ioredis";
import { describe, expect, onTestFinished, test } from "vitest";
import { extractFeatures } from "../../../pipeline/extraction/feature-table.ts";
import { LocalExecutor } from "../../../pipeline/extraction/local-executor.ts";
import { preparePlan } from "../../../pipeline/extraction/plan.ts";
import { BatchRunner } from "../../../pipeline/extraction/queue/batch-runner.ts";
import { QueueClient } from "../../../pipeline/extraction/queue/client.ts";
import { RedisLink } from "../../../pipeline/extraction/queue/connection.ts";
import { JOB_FORMAT } from "../../../pipeline/extraction/queue/protocol.ts";
import { serveQueue } from "../../../pipeline/extraction/queue/worker.ts";
import { freePort, RedisServer } from "../../../scripts/benchmarks/scale/redis-server.ts";
import { litscreen, startLitscreen } from "../../support/litscreen.ts";
import { until } from "../../support/processes.ts";
import { planOf, toneSet } from "../../support/tone-set.ts";

const skipsRedis = spawnSync("redis-server", ["--version"]).error !== undefined && !process.env.CI;
if (skipsRedis) console.warn("Skipping the queue's tests: redis-server is not installed.");

const plan = planOf(["pitch", "vad"]);
const local = (rows) => extractFeatures(rows, plan, { cache: false, executor: new LocalExecutor() });

async function startRedis(flags = []) {
  const redis = new RedisServer(await freePort(), flags);
  onTestFinished(() => redis.kill());
  await redis.start();
  return redis;
}

async function startWorker(url) {
  const worker = startLitscreen(["worker", "--queue", url, "--jobs", "1", "--json"]);
  await until(() => worker.output.stderr.includes("Serving"));
  return worker;
}

/** BullMQ keeps a counter, its settings and some markers. None is about a job. */
async function keysOfJobs(url) {
  const client = new Redis(url);
  const keys = await client.keys("*");
  client.disconnect();
  return keys.filter((key) => !/^bull:litscreen:(id|meta|marker|stalled-check|stalled|events)$/.test(key));
}

async function oneClipThrough(url, change = {}, options = {}) {
  const prepared = { ...(await preparePlan(plan)), ...change };
  const client = await QueueClient.connect(url, prepared, options);
  const [{ path, prompt }] = toneSet(1).rows;
  return client
    .analyse({ source: { path }, prompt, outputs: plan.sets.map(({ name }) => name) })
    .finally(() => client.close());
}

describe.skipIf(skipsRedis)("with Redis", () => {
  test("a run survives a killed worker and a restart of Redis, with every row once and as it is locally", async () => {
    const [{ rows }, redis] = [toneSet(500), await startRedis()];
    const [victim, survivor] = await Promise.all([startWorker(redis.url), startWorker(redis.url)]);
    const counts = [];
    let restarted: Promise<void> | undefined;
    const onProgress = ({ done }) => {
      counts.push(done);
      if (done === 32) victim.child.kill("SIGKILL");
      if (done === 128) restarted = redis.kill().then(() => redis.start());
    };
    const table = await extractFeatures(rows, plan, { queue: redis.url, cache: false, onProgress });
    await restarted;
    expect(table).toEqual(await local(rows));
    expect(counts).toEqual([...Array(501).keys()]);
    expect(survivor.output.stderr).toMatch(/Lost contact with Redis.*is back/s);
    survivor.child.kill("SIGTERM");
    expect((await survivor.finished).code).toBe(0);
    expect(await keysOfJobs(redis.url)).toEqual([]);
  });

  test.each(["fast", "shipped"])("a worker starts with the recogniser %s", async (recogniser) => {
    const [redis, stop] = [await startRedis(), new AbortController()];
    const options = { recogniser, jobs: 1, signal: stop.signal, onNote: () => stop.abort(), onWarning() {} };
    expect(await serveQueue(redis.url, options)).toMatchObject({ clips: 0 });
  });

  test("a killed worker's batches go to another, though Redis stays up", async () => {
    const [{ rows }, redis] = [toneSet(150), await startRedis()];
    const victim = await startWorker(redis.url);
    const onProgress = ({ done }) => done === 16 && victim.child.kill("SIGKILL");
    const table = extractFeatures(rows, plan, { queue: redis.url, cache: false, onProgress });
    await victim.finished;
    await startWorker(redis.url);
    expect(await table).toEqual(await local(rows));
  });

  test("a worker with other versions refuses, and the run ends with its reason", async () => {
    const redis = await startRedis();
    const worker = await startWorker(redis.url);
    const outputs = [{ name: "vad", fingerprint: "of another release" }];
    await expect(oneClipThrough(redis.url, { outputs })).rejects.toThrow(
      /Every worker refused.*another version of vad/,
    );
    expect(worker.output.stderr).toMatch(/refused a job/);
    expect(await oneClipThrough(redis.url)).toHaveProperty("outputs.vad");
  });

  test("with no worker, it says so, gives up, and leaves nothing behind", async () => {
    const [redis, warnings] = [await startRedis(), []];
    const options = { patienceSeconds: 3, onWarning: (message) => warnings.push(message) };
    await expect(oneClipThrough(redis.url, {}, options)).rejects.toThrow(/No worker.*Gave up after 3 s/);
    expect(warnings).toContainEqual(expect.stringMatching(/No worker.*litscreen worker --queue/));
    expect(await keysOfJobs(redis.url)).toEqual([]);
  });

  test("gives up on a Redis that does not come back", async () => {
    const redis = await startRedis();
    const client = await QueueClient.connect(redis.url, await preparePlan(plan), { patienceSeconds: 2 });
    await redis.kill();
    const outcome = client.analyse({ source: { path: "clip.wav" }, prompt: { text: "old" }, outputs: [] });
    await expect(outcome.finally(() => client.close())).rejects.toThrow(/Lost contact with Redis/);
  });

  const withUser = (rules: string) => startRedis(["--user", ...`me on >secret ${rules}`.split(" ")]);
  const asUser = ({ port }) => `redis://me:secret@127.0.0.1:${port}`;

  test("a user who may not run INFO, or leave litscreen's own keys and channels, can do the work", async () => {
    const url = asUser(await withUser("+@all -@dangerous ~bull:litscreen:* &litscreen:*"));
    const worker = await startWorker(url);
    expect(await oneClipThrough(url)).toHaveProperty("outputs.vad");
    worker.child.kill("SIGTERM");
    expect(await worker.finished).toMatchObject({ code: 0, stderr: expect.stringMatching(/^Serving[^\n]*\n$/) });
  });

  test.each([
    [
      "a replica",
      async () => (await startRedis(["--replicaof", "127.0.0.1", `${(await startRedis()).port}`])).url,
      /read-only replica/,
    ],
    ["a user with no scripts", async () => asUser(await withUser("+@all -@scripting ~* &*")), /NOPERM.*Allow its user/],
    ["a user with no channels", async () => asUser(await withUser("+@all ~* resetchannels")), /NOPERM.*Allow its user/],
  ])("%s stops both sides at once, with the remedy", async (_name, start, reason) => {
    const url = await start();
    const { code, stderr } = await litscreen("worker", "--queue", url);
    expect([code, stderr]).toEqual([1, expect.stringMatching(reason)]);
    expect(stderr).not.toContain("Serving");
    await expect(oneClipThrough(url)).rejects.toThrow(reason);
  });

  test("a worker ends with the reason when Redis becomes a replica", async () => {
    const [redis, primary] = [await startRedis(), await startRedis()];
    const worker = await startWorker(redis.url);
    const admin = new Redis(redis.url);
    await admin.replicaof("127.0.0.1", primary.port).finally(() => admin.disconnect());
    expect(await worker.finished).toMatchObject({ code: 1, stderr: expect.stringMatching(/replica/) });
  });

  test("gives up on a worker that is connected but frozen", async () => {
    const redis = await startRedis();
    (await startWorker(redis.url)).child.kill("SIGSTOP");
    await expect(oneClipThrough(redis.url, {}, { patienceSeconds: 1 })).rejects.toThrow(/none is looking for work/);
  });

  test("a wrong password is an error that does not repeat it", async () => {
    const { port } = await startRedis(["--requirepass", "right"]);
    const { code, stderr } = await litscreen("worker", "--queue", `redis://:mistyped@127.0.0.1:${port}`);
    expect([code, stderr]).toEqual([1, expect.stringMatching(/Check the user, password/)]);
    expect(stderr).not.toContain("mistyped");
  });
});

test("with no Redis, a run fails at once and keeps the password to itself", async () => {
  const port = await freePort();
  const run = extractFeatures(toneSet(1).rows, plan, { cache: false, queue: `redis://me:secret@127.0.0.1:${port}` });
  const { message } = await run.catch((error) => error);
  expect(message).toContain(`Cannot use Redis at 127.0.0.1:${port}`);
  expect(message).not.toContain("secret");
});

test.each(["rediss", "REDISS", " Rediss"])(
  "%j opens with TLS and the server's name, never the password",
  async (scheme) => {
    const server = createServer().listen(0, "localhost");
    await once(server, "listening");
    const link = new RedisLink(`${scheme}://me:secret@localhost:${server.address().port}`);
    onTestFinished(() => void [link.close(), server.close()]);
    const [socket] = await once(server, "connection");
    const [hello] = await once(socket, "data");
    const TLS_HANDSHAKE = 22;
    expect([hello[0], hello.includes("localhost"), hello.includes("secret")]).toEqual([TLS_HANDSHAKE, true, false]);
  },
);

describe("a worker refuses", () => {
  const config = { plan, device: "auto" };
  const job = { format: JOB_FORMAT, release: "0.1.0", config, fingerprints: {}, clips: [] };

  test.each([
    ["a newer format", { format: JOB_FORMAT + 1 }, /job format/],
    ["clips that it cannot see", { clips: [{ source: { path: "unmounted/0.wav" } }] }, /need the data folder/],
    ["a recogniser that it lacks", { config: { ...config, recogniserId: "other" } }, /lacks the recogniser/],
  ])("%s", async (_name, change, reason) => {
    const runner = new BatchRunner(new LocalExecutor());
    expect(await runner.run(job)).toEqual({ outcomes: [] });
    expect((await runner.run({ ...job, ...change })).refusal).toMatch(reason);
  });
});
