import { readdir, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { DataError } from "../../common/errors.ts";
import { renamePatiently } from "../../common/rename.ts";
import { Refusal } from "../refusal.ts";
import { parseJson, readAt, syncFolder, unlessMissing, wholeLines } from "./files.ts";

const ENDINGS = { audio: "pcm", journal: "jsonl", analysis: "jsonl" } as const;
/** A part's journal has this ending while its other files are removed. */
const EXPIRED = ".expired";

/** A stretch of a stream that has its own three files, and expires on its own. Positions run on across parts. */
export interface Part {
  readonly index: number;
  readonly startByte: number;
}

/** The first part has no number, so a stream of version 1 is a stream of one part. */
export function partFile(kind: keyof typeof ENDINGS, index: number): string {
  return `${kind}${index > 0 ? `-${String(index).padStart(6, "0")}` : ""}.${ENDINGS[kind]}`;
}

/** The numbers of a stream's parts, in order. It first finishes a removal that a crash cut short. */
export async function listParts(folder: string): Promise<number[]> {
  const indices: number[] = [];
  for (const name of await readdir(folder)) {
    const index = Number(/\d+/.exec(name)?.[0] ?? 0);
    if (name === partFile("journal", index)) indices.push(index);
    if (name === partFile("journal", index) + EXPIRED) await removePart(folder, index);
  }
  return indices.sort((a, b) => a - b);
}

export async function removePart(folder: string, index: number): Promise<void> {
  const journal = join(folder, partFile("journal", index));
  await renamePatiently(journal, journal + EXPIRED).catch(unlessMissing);
  await syncFolder(folder);
  for (const kind of ["audio", "analysis"] as const) await rm(join(folder, partFile(kind, index)), { force: true });
  await rm(journal + EXPIRED);
}

/** The way to an open stream's files. Once it is closed, the folder can be erased and its name used again. */
export class StreamFolder {
  lastUsedMs = performance.now();
  closed = false;
  readonly #writes = new Set<Promise<unknown>>();

  constructor(readonly folder: string) {}

  path(name: string): string {
    return join(this.folder, name);
  }

  /** Undefined for a file that is missing. */
  async size(name: string): Promise<number | undefined> {
    return (await stat(this.path(name)).catch(unlessMissing))?.size;
  }

  read(name: string, fromByte: number, toByte: number): Promise<Buffer> {
    this.lastUsedMs = performance.now();
    return readAt(this.path(name), fromByte, toByte).finally(() => this.#checkOpen());
  }

  lines(name: string, size: number, fromByte = 0) {
    return wholeLines((from, to) => this.read(name, from, to), size, fromByte);
  }

  async firstValue(name: string): Promise<unknown> {
    for await (const { text } of this.lines(name, (await this.size(name)) ?? 0)) return parseJson(text);
    return undefined;
  }

  /** For writes made in the background, which closing must wait for. */
  async write(work: () => Promise<void>): Promise<void> {
    this.#checkOpen();
    const writing = work();
    this.#writes.add(writing);
    await writing.finally(() => this.#writes.delete(writing));
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.allSettled(this.#writes);
  }

  damaged(cause: string): DataError {
    return new DataError(
      `The stream in ${this.folder} is damaged: ${cause}. It was left as it is. Restore it, or erase the stream.`,
    );
  }

  #checkOpen(): void {
    if (this.closed) throw new Refusal(404, "The stream was erased.");
  }
}
