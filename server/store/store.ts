import { createHash } from "node:crypto";
import { mkdir, readdir, readFile, rm, stat } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { z } from "zod";
import { DataError, fileError, LitscreenError } from "../../common/errors.ts";
import { renamePatiently } from "../../common/rename.ts";
import { keepArchiveRecords } from "./erasures.ts";
import { jsonLine, PRIVATE_FOLDER, parseJson, replaceFile, syncFolder, unlessMissing } from "./files.ts";
import { type Lock, lockFolder } from "./lock.ts";
import { StoredStream } from "./stored-stream.ts";
import { listParts, partFile, removePart } from "./stream-folder.ts";

export const STORE_VERSION = 2;
export const DEFAULT_RETENTION_DAYS = 30;

const MANIFEST_FILE = "litscreen-store.json";
const STREAMS_FOLDER = "streams";
const STREAM_NAME = /^[0-9a-f]{64}$/;
/** A stream's folder has this ending while it is made or erased, so that it is there whole or not at all. */
const UNFINISHED = ".unfinished";
const DAY_MS = 86_400_000;

const manifestSchema = z.object({ version: z.literal([1, STORE_VERSION]), retentionDays: z.number().nonnegative() });

/** A stream's folder name. It is safe as a path, and differs for uids that differ in case, on any file system. */
export function streamId(uid: string): string {
  return createHash("sha256").update(uid).digest("hex");
}

/** The folder of streams. The caller works on one stream one call at a time. */
export class Store {
  readonly #ids: Set<string>;
  readonly #lock: Lock;

  /** Without `retentionDays`, the store keeps the setting that it has, so a forgotten flag erases nothing. */
  static async open(path: string, retentionDays?: number): Promise<Store> {
    const folder = resolve(path);
    let lock: Lock | undefined;
    try {
      await mkdir(folder, { recursive: true, mode: PRIVATE_FOLDER });
      lock = await lockFolder(folder);
      const days = await settleManifest(folder, retentionDays);
      return new Store(folder, days, await tidyStreams(join(folder, STREAMS_FOLDER)), lock);
    } catch (error) {
      await lock?.release();
      throw error instanceof LitscreenError ? error : fileError("write", folder, error);
    }
  }

  private constructor(
    readonly folder: string,
    /** 0 keeps streams until they are deleted. */
    readonly retentionDays: number,
    ids: string[],
    lock: Lock,
  ) {
    this.#ids = new Set(ids);
    this.#lock = lock;
  }

  get ids(): ReadonlySet<string> {
    return this.#ids;
  }

  checkHeld(): void {
    if (!this.#lock.held) throw new DataError(`This server no longer holds the lock on ${this.folder}. Restart it.`);
  }

  /** The stream counts among `ids` from the moment of the call. */
  async create(uid: string): Promise<void> {
    const id = streamId(uid);
    const unfinished = this.#path(id) + UNFINISHED;
    this.#ids.add(id);
    try {
      await mkdir(unfinished, { recursive: true, mode: PRIVATE_FOLDER });
      await StoredStream.create(unfinished, uid);
      await syncFolder(unfinished);
      await renamePatiently(unfinished, this.#path(id));
    } catch (error) {
      this.#ids.delete(id);
      throw error;
    }
    await syncFolder(dirname(unfinished));
  }

  openStream(id: string): Promise<StoredStream> {
    return StoredStream.open(this.#path(id));
  }

  async erase(id: string): Promise<void> {
    const unfinished = this.#path(id) + UNFINISHED;
    await removeStream(unfinished);
    await renamePatiently(this.#path(id), unfinished).catch(unlessMissing);
    this.#ids.delete(id);
    await syncFolder(dirname(unfinished));
    await removeStream(unfinished);
  }

  /** The leading parts that are past retention, or `all`. Each part's time runs from its own last chunk or prompt. */
  async expiredParts(id: string): Promise<number[] | "all"> {
    if (this.retentionDays === 0) return [];
    const parts = (await listParts(this.#path(id)).catch(unlessMissing)) ?? [];
    for (const [at, index] of parts.entries()) {
      const { mtimeMs } = await stat(join(this.#path(id), partFile("journal", index)));
      if (Date.now() - mtimeMs <= this.retentionDays * DAY_MS) return parts.slice(0, at);
    }
    return parts.length > 0 ? "all" : [];
  }

  /** The stream must not be open. */
  async eraseParts(id: string, indices: readonly number[]): Promise<void> {
    for (const index of indices) await removePart(this.#path(id), index);
  }

  close(): Promise<void> {
    return this.#lock.release();
  }

  #path(id: string): string {
    return join(this.folder, STREAMS_FOLDER, id);
  }
}

/** Checks the store's version, or starts a new store. Returns the retention in force. */
async function settleManifest(folder: string, givenDays: number | undefined): Promise<number> {
  const path = join(folder, MANIFEST_FILE);
  const text = await readFile(path, "utf8").catch(unlessMissing);
  const stored = text === undefined ? undefined : readManifest(path, text);
  const retentionDays = givenDays ?? stored?.retentionDays ?? DEFAULT_RETENTION_DAYS;
  await mkdir(join(folder, STREAMS_FOLDER), { recursive: true, mode: PRIVATE_FOLDER });
  // Version 1's streams need no change. The new number keeps out a release that would see only their first parts.
  if (retentionDays !== stored?.retentionDays || stored.version !== STORE_VERSION) {
    await replaceFile(path, jsonLine({ version: STORE_VERSION, retentionDays }));
    // The folder above may be one that we can pass through but not read.
    await syncFolder(dirname(folder)).catch(() => undefined);
  }
  return retentionDays;
}

function readManifest(path: string, text: string): z.infer<typeof manifestSchema> {
  const found = parseJson(text) as { version?: number } | null | undefined;
  const { data } = manifestSchema.safeParse(found);
  if (data) return data;
  throw new DataError(
    Number(found?.version) > STORE_VERSION
      ? `${path} has version ${found?.version}, and this litscreen reads up to version ${STORE_VERSION}. Upgrade litscreen.`
      : `${path} is damaged. Restore it, or choose another --store.`,
  );
}

async function removeStream(path: string): Promise<void> {
  await keepArchiveRecords(path, dirname(dirname(path)));
  await rm(path, { recursive: true, force: true });
}

/** Removes what a crash left half made or half erased, and lists the rest. Other files are not ours, and stay. */
async function tidyStreams(folder: string): Promise<string[]> {
  const names = await readdir(folder);
  for (const name of names) {
    const isLeftOver = name.endsWith(UNFINISHED) && STREAM_NAME.test(name.slice(0, -UNFINISHED.length));
    if (isLeftOver) await removeStream(join(folder, name));
  }
  return names.filter((name) => STREAM_NAME.test(name));
}
