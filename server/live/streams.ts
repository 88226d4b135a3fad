import { createHash } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { crc32 } from "node:zlib";
import { counted } from "../../common/counted.ts";
import { messageOf } from "../../common/errors.ts";
import { quote } from "../../common/quote.ts";
import { type Prompt, promptFields } from "../../phonetics/prompt.ts";
import type { Limits, StreamRate } from "../limits.ts";
import { Refusal, stopping } from "../refusal.ts";
import { type Store, streamId } from "../store/store.ts";
import type { StoredStream } from "../store/stored-stream.ts";
import { Tracker, type TrackerTools } from "./tracker.ts";

/** Senders that keep time together are all answered before their analysis competes for the cores. */
const ANALYSIS_DELAY_MS = 100;
const SWEEP_MS = 30_000;
/** A stream unused for this long leaves memory, and is read from disk when it is next wanted. */
const IDLE_MS = 300_000;

export interface Chunk {
  readonly bytes: Uint8Array;
  readonly sampleRate: StreamRate;
  readonly idempotencyKey: string | undefined;
}

export interface LiveStream {
  readonly stream: StoredStream;
  readonly tracker: Tracker;
  /** Whether a request has asked for it since it was read from disk. */
  isWanted: boolean;
  borrowers: number;
}

/** Every stream of a store. Whatever changes a stream happens in the order of the calls, one at a time. */
export class Streams {
  /** Hears of each stream that gains or loses audio. */
  onChange: (id: string) => void = () => {};
  readonly #loaded = new Map<string, LiveStream>();
  readonly #turns = new Map<string, Promise<unknown>>();
  #sweeper: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(
    readonly store: Store,
    private readonly limits: Limits,
    private readonly tools: TrackerTools,
  ) {}

  /** Erases what has expired, then takes up in the background the analysis that the last server left. */
  async start(): Promise<void> {
    await this.sweep();
    this.#sweeper = setInterval(() => void this.sweep(), SWEEP_MS).unref();
    void this.#resume();
  }

  /** Resolves once the chunk is on disk. `bytes` is the length of the whole stream. */
  append(uid: string, { bytes, sampleRate, idempotencyKey }: Chunk): Promise<{ duplicate: boolean; bytes: number }> {
    return this.#inTurn(streamId(uid), async () => {
      const live = await this.#loadOrCreate(uid);
      const { ledger } = live.stream;
      const key = idempotencyKey && createHash("sha256").update(idempotencyKey).digest().toString("base64url", 0, 16);
      const checksum = crc32(bytes);
      const earlier = key ? ledger.keys.get(key) : undefined;
      if (earlier !== undefined && earlier !== checksum) {
        throw new Refusal(409, "This Idempotency-Key came before with other bytes. Give each chunk a key of its own.");
      }
      if (earlier === undefined && bytes.length > 0) {
        this.#checkBacklog(live.tracker);
        await this.#makeRoom(live.stream, bytes.length / 2 / sampleRate);
        await live.stream.appendChunk(bytes, { sampleRate, crc32: checksum, key: key || undefined });
        this.onChange(streamId(uid));
        setTimeout(() => void live.tracker.catchUp(), ANALYSIS_DELAY_MS).unref();
      }
      return { duplicate: earlier !== undefined, bytes: ledger.bytes };
    });
  }

  setPrompt(uid: string, prompt: Prompt): Promise<void> {
    return this.#inTurn(streamId(uid), async () => {
      const { stream } = await this.#loadOrCreate(uid);
      const current = stream.ledger.promptAt(stream.ledger.bytes);
      if (current && isDeepStrictEqual(promptFields(prompt), promptFields(current))) return;
      await this.#makeRoom(stream, 0);
      await stream.setPrompt(prompt);
    });
  }

  get(uid: string): Promise<LiveStream> {
    const id = streamId(uid);
    return this.#inTurn(id, async () => this.#load(this.#existing(id)));
  }

  erase(uid: string): Promise<void> {
    const id = streamId(uid);
    return this.#inTurn(id, async () => this.#erase(this.#existing(id)));
  }

  /**
   * For work in the background, which is skipped if the stream is gone. A stream that nobody else wants leaves memory
   * afterwards, or a restart would hold the whole store's journals at once.
   */
  async borrow<T>(id: string, work: (live: LiveStream) => Promise<T>): Promise<T | undefined> {
    const live = await this.#inTurn(id, async () => (this.store.ids.has(id) ? this.#load(id, "borrowed") : undefined));
    if (!live) return undefined;
    try {
      return await work(live);
    } finally {
      await this.#inTurn(id, async () => {
        if (--live.borrowers === 0 && !live.isWanted && this.#loaded.get(id) === live) await this.#unload(id);
      });
    }
  }

  /** Erases the streams and parts that are past retention, and frees the memory of idle streams. */
  async sweep(): Promise<void> {
    await this.#eachStream((id) =>
      this.#inTurn(id, async () => {
        const expired = await this.store.expiredParts(id);
        if (expired === "all") return this.#erase(id);
        if (expired.length > 0) await this.#eraseParts(id, expired);
        void this.#loaded.get(id)?.tracker.catchUp();
        await this.#unloadIfIdle(id);
      }),
    );
  }

  /** Finishes the writes and the steps of analysis that are in hand. The next server takes up the rest. */
  async close(): Promise<void> {
    this.#closed = true;
    clearInterval(this.#sweeper);
    await Promise.all(this.#turns.values());
    await Promise.all([...this.#loaded.values()].map(({ tracker }) => tracker.stop()));
    await this.store.close();
  }

  #resume(): Promise<void> {
    return this.#eachStream((id) => this.borrow(id, ({ tracker }) => tracker.catchUp()));
  }

  async #eachStream(work: (id: string) => Promise<void>): Promise<void> {
    for (const id of [...this.store.ids]) {
      if (!this.#closed) await work(id).catch((error) => this.#closed || this.tools.log.warn(messageOf(error)));
    }
  }

  #inTurn<T>(id: string, work: () => Promise<T>): Promise<T> {
    const result = (this.#turns.get(id) ?? Promise.resolve()).then(() => {
      if (this.#closed) throw stopping();
      this.store.checkHeld();
      return work();
    });
    const release = () => void (this.#turns.get(id) === turn && this.#turns.delete(id));
    const turn = result.then(release, release);
    this.#turns.set(id, turn);
    return result;
  }

  #existing(id: string): string {
    if (!this.store.ids.has(id)) throw new Refusal(404, "There is no stream with this uid.");
    return id;
  }

  async #loadOrCreate(uid: string): Promise<LiveStream> {
    const id = streamId(uid);
    if (!this.store.ids.has(id)) {
      if (this.store.ids.size >= this.limits.streams) {
        const limit = counted(this.limits.streams, "stream");
        throw new Refusal(
          429,
          `The store is at its limit of ${limit}. Delete one, or raise --max-streams.`,
          "too_many_streams",
        );
      }
      await this.store.create(uid);
      this.tools.log.note(`New stream ${quote(uid)}`);
    }
    return this.#load(id);
  }

  async #load(id: string, use: "wanted" | "borrowed" = "wanted"): Promise<LiveStream> {
    if (!this.#loaded.has(id)) {
      const stream = await this.store.openStream(id);
      this.#loaded.set(id, { stream, tracker: new Tracker(stream, this.tools), isWanted: false, borrowers: 0 });
    }
    const live = this.#loaded.get(id)!;
    live.stream.files.lastUsedMs = performance.now();
    if (use === "wanted") live.isWanted = true;
    else live.borrowers++;
    return live;
  }

  async #unloadIfIdle(id: string): Promise<void> {
    const live = this.#loaded.get(id);
    if (!live || live.tracker.isBusy || live.borrowers > 0) return;
    if (performance.now() - live.stream.files.lastUsedMs > IDLE_MS) await this.#unload(id);
  }

  async #unload(id: string): Promise<void> {
    const live = this.#loaded.get(id);
    this.#loaded.delete(id);
    // There is no need to wait for the analysis in hand: a closed stream refuses its result.
    void live?.tracker.stop();
    await live?.stream.files.close();
  }

  async #erase(id: string): Promise<void> {
    await this.#unload(id);
    await this.store.erase(id);
  }

  async #eraseParts(id: string, indices: readonly number[]): Promise<void> {
    await this.#unload(id);
    try {
      const { analysis } = await this.store.openStream(id);
      await analysis.carryCountTo(indices.at(-1)! + 1);
    } catch (error) {
      // Neither damage nor a full disk may keep audio past its time.
      this.tools.log.warn(`A stream's expired utterances may go uncounted: ${messageOf(error)}`);
    }
    await this.store.eraseParts(id, indices);
    this.onChange(id);
  }

  #checkBacklog({ pendingSeconds }: Tracker): void {
    const { backlogSeconds } = this.limits;
    if (pendingSeconds > backlogSeconds) {
      throw new Refusal(429, `Over ${backlogSeconds} seconds of this stream are waiting for analysis. Try again soon.`);
    }
  }

  /** A chunk is never split, so one that is longer than a part has a part to itself. */
  async #makeRoom(stream: StoredStream, chunkSeconds: number): Promise<void> {
    const { ledger } = stream;
    const partSeconds = ledger.seconds - ledger.secondsAt(ledger.partStart.bytes);
    const isFull = partSeconds > 0 && chunkSeconds > 0 && partSeconds + chunkSeconds > this.limits.partSeconds;
    if (isFull || ledger.entries - ledger.partStart.entries >= this.limits.partEntries) await stream.beginPart();
  }
}
