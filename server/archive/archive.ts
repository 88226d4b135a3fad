// Keeps a bucket in step with the store, in the background. The disk is its queue, so an outage costs no memory and
// holds up no sender. Uploads and erasures take turns, so an upload in flight cannot bring back what was erased.
import { rm } from "node:fs/promises";
import pLimit from "p-limit";
import { counted } from "../../common/counted.ts";
import { messageOf } from "../../common/errors.ts";
import type { Streams } from "../live/streams.ts";
import { type Log, Refusal } from "../refusal.ts";
import { type Bucket, BucketFault, isOutage } from "./bucket.ts";
import { pendingErasures } from "./pending-erasures.ts";
import { copyStep } from "./stream-copy.ts";

const STREAMS_AT_ONCE = 4;
const CHECK_MS = 5000;
const MOST_PAUSE_MS = 30_000;
/** A fault that lasts is mentioned once in this time. */
const REPEAT_MS = 600_000;

export const ARCHIVE_TIMING = {
  pieceSeconds: 60,
  quietMs: 30_000,
  patienceMs: 10_000,
  roundMs: 2000,
  /** Stopping gives up once nothing has been achieved for this long. */
  stalledMs: 30_000,
};

export class Archive {
  /** The streams that the bucket may be behind. */
  readonly #behind: Set<string>;
  readonly #inTurn = pLimit(1);
  readonly #warnedMs = new Map<string, number>();
  /** A stream that cannot be read is tried seldom, since each try reads its journals. */
  readonly #restingUntilMs = new Map<string, number>();
  #erasing: Promise<unknown> | undefined;
  #timer: NodeJS.Timeout | undefined;
  #failedRounds = 0;
  #faults: unknown[] = [];
  #stop: { patientUntilMs: number; watchdog: NodeJS.Timeout } | undefined;

  /** Refuses a bucket that refuses us. One that cannot be reached may be back soon, and must not cost any audio. */
  static async open(streams: Streams, bucket: Bucket, log: Log, timing = ARCHIVE_TIMING): Promise<Archive> {
    const archive = new Archive(streams, bucket, log, timing);
    await bucket.check(CHECK_MS).catch((error) => {
      if (!isOutage(error)) throw error;
      archive.#warn(error);
    });
    archive.#schedule(0);
    return archive;
  }

  private constructor(
    private readonly streams: Streams,
    private readonly bucket: Bucket,
    private readonly log: Log,
    private readonly timing: typeof ARCHIVE_TIMING,
  ) {
    this.#behind = new Set(streams.store.ids);
    streams.onChange = (id) => void this.#behind.add(id);
    bucket.onProgress = () => void this.#stop?.watchdog.refresh();
  }

  /** Deletes erased streams' objects without waiting for the next round. It never rejects. */
  async eraseNow(): Promise<void> {
    this.#erasing ??= this.#inTurn(() => {
      this.#erasing = undefined;
      return this.#erase();
    });
    await this.#erasing;
  }

  /** Sends what is left. Whatever it cannot send, the next server will. */
  async close(): Promise<void> {
    if (this.#stop) return;
    clearTimeout(this.#timer);
    const watchdog = setTimeout(() => this.bucket.abandon(), this.timing.stalledMs);
    this.#stop = { patientUntilMs: performance.now() + this.timing.patienceMs, watchdog };
    while (await this.#inTurn(() => this.#round(true)));
    clearTimeout(watchdog);
    const left = this.#behind.size + (await pendingErasures(this.streams.store, this.bucket.name)).here.length;
    if (left > 0)
      this.log.warn(`The archive is behind on ${counted(left, "stream")}. It catches up at the next start.`);
  }

  #schedule(pauseMs: number): void {
    if (this.#stop) return;
    this.#timer = setTimeout(async () => {
      const hasMore = await this.#inTurn(() => this.#round(false));
      this.#schedule(hasMore ? 0 : Math.min(MOST_PAUSE_MS, this.timing.roundMs * 2 ** this.#failedRounds));
    }, pauseMs).unref();
  }

  /** Resolves to whether there is more that can be done at once. */
  async #round(isLast: boolean): Promise<boolean> {
    this.#faults = [];
    const hasMore = [
      await this.#erase(),
      ...(await pLimit(STREAMS_AT_ONCE).map([...this.#behind], (id) => this.#attempt(() => this.#copy(id, isLast)))),
    ];
    const hasFailed = this.#faults.length > 0;
    if (!hasFailed && this.#failedRounds > 0) {
      this.log.note(`${this.bucket.name} is working again.`);
      this.#warnedMs.clear();
    }
    this.#failedRounds = hasFailed ? this.#failedRounds + 1 : 0;
    return hasMore.includes(true) && !this.#faults.some(isOutage);
  }

  async #copy(id: string, isLast: boolean): Promise<boolean> {
    if (this.#faults.some(isOutage)) return false;
    if (!isLast && performance.now() < (this.#restingUntilMs.get(id) ?? 0)) return false;
    this.#restingUntilMs.delete(id);
    const patienceMs = this.#stop ? Math.max(0, this.#stop.patientUntilMs - performance.now()) : this.timing.patienceMs;
    // A change that comes meanwhile puts it back.
    this.#behind.delete(id);
    try {
      const progress = await this.streams.borrow(id, (live) =>
        copyStep(live, this.bucket, { ...this.timing, patienceMs, isLast }),
      );
      if (progress === "more" || progress === "waiting") this.#behind.add(id);
      return progress === "more";
    } catch (error) {
      if (!this.streams.store.ids.has(id)) return false;
      this.#behind.add(id);
      // It was closed under us, as a part expired.
      if (error instanceof Refusal && error.status === 404) return true;
      if (!(error instanceof BucketFault)) this.#restingUntilMs.set(id, performance.now() + MOST_PAUSE_MS);
      throw error;
    }
  }

  #erase(): Promise<boolean> {
    return this.#attempt(async () => {
      let hasMore = false;
      for (const { path, folder } of (await pendingErasures(this.streams.store, this.bucket.name)).here) {
        if (await this.bucket.deleteSome(folder)) await rm(path);
        else hasMore = true;
      }
      return hasMore;
    });
  }

  async #attempt(work: () => Promise<boolean>): Promise<boolean> {
    try {
      const hasMore = await work();
      this.#stop?.watchdog.refresh();
      return hasMore;
    } catch (error) {
      // One damaged stream must not slow the rounds for all the others.
      if (error instanceof BucketFault) this.#faults.push(error);
      this.#warn(error);
      return false;
    }
  }

  #warn(error: unknown): void {
    const message = messageOf(error);
    if (performance.now() - (this.#warnedMs.get(message) ?? -REPEAT_MS) < REPEAT_MS) return;
    this.#warnedMs.set(message, performance.now());
    this.log.warn(`${message} Archiving will be tried again.`);
  }
}
