// Where the TextGrids of clips go. Those that a person has made or corrected are never replaced.
import { readFile, rm, stat } from "node:fs/promises";
import { join, posix } from "node:path";
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { checkWritable, writeFileAtomically } from "../common/atomic-write.ts";
import { fileError, UsageError } from "../common/errors.ts";
import { groupBy } from "../common/group-by.ts";
import { isUntouchedTextGrid } from "../matching/diagnosis/text-grid.ts";
import { filenameKey } from "./dataset/by-filename.ts";

/** Throws, before the long work, if the file cannot be written or should not be replaced. */
export async function checkTextGridFile(path: string): Promise<void> {
  await checkWritable(path, "file");
  await checkReplaceable(path);
}

/** Checks again, since a person may have saved corrections during a long run. */
export async function writeTextGrid(path: string, text: string): Promise<void> {
  await checkReplaceable(path);
  await writeFileAtomically(path, text);
}

async function checkReplaceable(path: string): Promise<void> {
  const earlier = await stat(path).catch(() => undefined);
  if (!earlier?.isFile() || earlier.size === 0) return;
  if (await isUntouched(path)) return;
  throw new UsageError(`${path} was not written by litscreen, or was edited since. Move it, or choose another place.`);
}

async function isUntouched(path: string): Promise<boolean> {
  return isUntouchedTextGrid(await readFile(path, "utf8").catch(() => ""));
}

/** The grids of one run, by each clip's place in it. */
export class TextGridWriter {
  /** Compressed, since a large data set's grids would fill the memory. */
  readonly #held = new Map<number, Buffer>();

  /** With `allOrNothing`, no grid is written before `finish`. */
  constructor(
    private readonly paths: readonly string[],
    private readonly allOrNothing: boolean,
  ) {}

  async write(clip: number, text: string): Promise<void> {
    // Copied, because zlib's small results are views of far larger buffers.
    if (this.allOrNothing) this.#held.set(clip, Buffer.from(deflateRawSync(text)));
    else await writeTextGrid(this.paths[clip]!, text);
  }

  /** For a clip that cannot be read: an earlier run's grid would pass for this one's. */
  async removeStale(clip: number): Promise<void> {
    const path = this.paths[clip]!;
    const earlier = await stat(path).catch(() => undefined);
    if (this.allOrNothing || !earlier?.isFile() || !(await isUntouched(path))) return;
    await rm(path, { force: true }).catch((error) => {
      throw fileError("write", path, error);
    });
  }

  async finish(): Promise<void> {
    for (const [clip, packed] of this.#held) await writeTextGrid(this.paths[clip]!, inflateRawSync(packed).toString());
  }
}

/**
 * A path in `folder` for each clip: its name, with any folders, and `.TextGrid` for its ending. Clips that would then
 * share a path, on a disk that ignores capitals, keep their endings, and are numbered if that is not enough.
 */
export async function planTextGrids(folder: string, filenames: readonly string[]): Promise<string[]> {
  await checkWritable(folder, "folder");
  const names = filenames.map((filename) => posix.normalize(`/${filenameKey(filename)}`));
  const stemOf = (name: string): string => name.slice(0, name.length - posix.extname(name).length);
  const sharing = groupBy(names, (name) => stemOf(name).toLowerCase());
  const taken = new Set<string>();
  const paths = names.map((name) => {
    const stem = sharing.get(stemOf(name).toLowerCase())!.length > 1 ? name : stemOf(name);
    let free = stem;
    for (let number = 2; taken.has(free.toLowerCase()); number++) free = `${stem}-${number}`;
    taken.add(free.toLowerCase());
    return join(folder, `${free}.TextGrid`);
  });
  for (const path of paths) await checkReplaceable(path);
  return paths;
}
