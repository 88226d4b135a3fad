// No handle outlives a call here, so the number of streams is not bounded by the number of open files.
import { type FileHandle, open, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { renamePatiently } from "../../common/rename.ts";

export const PRIVATE_FILE = 0o600;
export const PRIVATE_FOLDER = 0o700;

const LINE_BLOCK_BYTES = 128 * 1024;
const NEWLINE = 0x0a;

export async function withFile<T>(path: string, flags: string, work: (file: FileHandle) => Promise<T>): Promise<T> {
  const file = await open(path, flags, PRIVATE_FILE);
  try {
    return await work(file);
  } finally {
    await file.close();
  }
}

/** Writes at `position` and not at the end, so that whatever a failed write left behind is overwritten. */
export function writeAt(path: string, bytes: Uint8Array, position: number, { durable }: { durable: boolean }) {
  return withFile(path, "r+", async (file) => {
    try {
      for (let done = 0; done < bytes.length; ) {
        done += (await file.write(bytes, done, bytes.length - done, position + done)).bytesWritten;
      }
      if (durable) await file.datasync();
    } catch (error) {
      await file.truncate(position).catch(() => undefined);
      throw error;
    }
  });
}

export function readAt(path: string, from: number, to: number): Promise<Buffer> {
  return withFile(path, "r", async (file) => {
    const bytes = Buffer.allocUnsafeSlow(to - from);
    for (let done = 0; done < bytes.length; ) {
      const { bytesRead } = await file.read(bytes, done, bytes.length - done, from + done);
      if (bytesRead === 0) throw new Error(`${path} ends before byte ${to}.`);
      done += bytesRead;
    }
    return bytes;
  });
}

/** Cuts off what follows `length`, and makes the rest durable: a killed process may have written it but not synced. */
export function keepFirst(path: string, length: number): Promise<void> {
  return withFile(path, "r+", async (file) => {
    if ((await file.stat()).size > length) await file.truncate(length);
    await file.datasync();
  });
}

/** Makes a folder's new, renamed and removed names durable. Windows cannot sync a folder, and journals them itself. */
export async function syncFolder(path: string): Promise<void> {
  if (process.platform !== "win32") await withFile(path, "r", (folder) => folder.sync());
}

/** Durably, and whole or not at all. */
export async function replaceFile(path: string, bytes: Uint8Array): Promise<void> {
  await writeFile(`${path}.new`, bytes, { mode: PRIVATE_FILE, flush: true });
  await renamePatiently(`${path}.new`, path);
  await syncFolder(dirname(path));
}

export function unlessMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code !== "ENOENT") throw error;
}

export function jsonLine(value: unknown): Buffer {
  return Buffer.from(`${JSON.stringify(value)}\n`);
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Each line between `fromByte` and `size` that has its newline, and the position after it. */
export async function* wholeLines(
  read: (from: number, to: number) => Promise<Buffer>,
  size: number,
  fromByte = 0,
): AsyncGenerator<{ text: string; endByte: number }> {
  let rest: Buffer = Buffer.alloc(0);
  for (let from = fromByte; from < size; from += LINE_BLOCK_BYTES) {
    const to = Math.min(size, from + LINE_BLOCK_BYTES);
    rest = Buffer.concat([rest, await read(from, to)]);
    for (let end = rest.indexOf(NEWLINE); end >= 0; end = rest.indexOf(NEWLINE)) {
      const text = rest.toString("utf8", 0, end);
      rest = rest.subarray(end + 1);
      yield { text, endByte: to - rest.length };
    }
  }
}
