// A real S3 server on loopback. Its keys are made up, and every client is given its address.
import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, request } from "node:http";
import type { AddressInfo } from "node:net";
import { AwsClient } from "aws4fetch";
import { afterAll, beforeEach, onTestFinished } from "vitest";
import { WAV_HEADER_BYTES } from "../../audio/wav-writer.ts";
import { until } from "./processes.ts";

const MOTO = process.env.MOTO_SERVER || "moto_server";
const NO_MOTO = "This needs moto_server on the PATH or in MOTO_SERVER: pip install 'moto[s3]' flask flask-cors.";
const KEYS = { accessKeyId: "made-up-id", secretAccessKey: "made-up-secret" };

/**
 * `drop` cuts the connection, `lose` does so once S3 has acted, and `hang` never answers once it has. `page` is a web
 * server's 200, with an ETag of its own.
 */
type Mishap = "drop" | "lose" | "hang" | "page" | number | undefined;

/** Call it in a file or a `describe` whose tests all need S3, and make buckets with the function it returns. */
export function useS3() {
  let moto: ChildProcess | undefined;
  let starting: Promise<string> | undefined;
  beforeEach(({ skip }) => {
    if (moto || MOTO.includes("/") || spawnSync("which", [MOTO]).status === 0) return;
    if (process.env.CI) throw new Error(NO_MOTO);
    console.warn(`Skipped: ${NO_MOTO}`);
    skip(NO_MOTO);
  });
  afterAll(() => void moto?.kill("SIGKILL"));

  async function start(): Promise<string> {
    const env = { PATH: process.env.PATH, AWS_EC2_METADATA_DISABLED: "true", ...variablesOf(KEYS) };
    moto = spawn(MOTO, ["--host", "127.0.0.1", "--port", "0"], { env, stdio: ["ignore", "ignore", "pipe"] });
    let said = "";
    moto.stderr!.on("data", (text) => {
      if (said.length < 2000) said += text;
    });
    await once(moto, "spawn");
    const address = () => /(http:\/\/127\.0\.0\.1:\d+)\s/.exec(said)?.[1];
    await until(() => address() || moto!.exitCode !== null);
    if (!address()) throw new Error(said);
    return address()!;
  }

  return async () => {
    starting ??= start();
    return newBucket(await starting);
  };
}

function variablesOf({ accessKeyId, secretAccessKey }: typeof KEYS) {
  return { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey };
}

async function newBucket(endpoint: string) {
  const name = randomUUID();
  const client = new AwsClient({ ...KEYS, service: "s3", region: "us-east-1", retries: 0 });
  const call = (path: string, init?: RequestInit) => client.fetch(`${endpoint}/${name}${path}`, init);
  await call("", { method: "PUT" });
  const line = await unreliableLine(endpoint);
  const keys = async () =>
    [...(await (await call("?list-type=2")).text()).matchAll(/<Key>(.*?)</g)].map(([, key]) =>
      key.replace("&amp;", "&"),
    );
  const read = async (ending: string) => {
    const names = (await keys()).filter((key) => key.endsWith(ending));
    return Promise.all(names.map(async (key) => Buffer.from(await (await call(`/${encodeURI(key)}`)).arrayBuffer())));
  };
  return {
    name,
    line,
    call,
    keys,
    env: { ...variablesOf(KEYS), AWS_SESSION_TOKEN: "", AWS_ENDPOINT_URL_S3: line.url, AWS_ENDPOINT_URL: line.url },
    wavs: () => read(".wav"),
    /** All the audio, in the order of its names. */
    pcm: async () => Buffer.concat((await read(".wav")).map((wav) => wav.subarray(WAV_HEADER_BYTES))),
    sidecars: async () => (await read(".json")).map((text) => JSON.parse(String(text))),
  };
}

/** Passes requests on to S3, but for those that `mishap` picks. `stored` is the path of each PUT that S3 took. */
async function unreliableLine(endpoint: string) {
  const line = { url: "", stored: [] as string[], mishaps: 0, mishap: (_: IncomingMessage): Mishap => undefined };
  const proxy = createServer((incoming, outgoing) => {
    const { method, url: path, headers } = incoming;
    const mishap = line.mishap(incoming);
    if (mishap) line.mishaps++;
    if (mishap === "drop") return void incoming.socket.destroy();
    if (mishap === "page") return void outgoing.writeHead(200, { etag: '"1"' }).end("<html>Back soon</html>");
    if (typeof mishap === "number") return void outgoing.writeHead(mishap).end();
    const onward = request(endpoint, { method, path, headers, agent: false }, (answer) => {
      if (method === "PUT" && answer.statusCode === 200) line.stored.push(path!);
      if (mishap === "lose") incoming.socket.destroy();
      if (mishap) answer.resume();
      else answer.pipe(outgoing.writeHead(answer.statusCode!, answer.headers));
    });
    incoming.pipe(onward.on("error", () => incoming.socket.destroy()));
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void proxy.close().closeAllConnections());
  line.url = `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`;
  return line;
}
