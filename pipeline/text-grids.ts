// Where the TextGrids of clips go. Those that a person has made or corrected are never replaced.
import { readFile, stat } from "node:fs/promises";
import { join, posix } from "node:path";
import { checkWritable, writeFileAtomically } from "../common/atomic-write.ts";
import { UsageError } from "../common/errors.ts";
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
  if (isUntouchedTextGrid(await readFile(path, "utf8").catch(() => ""))) return;
  throw new UsageError(`${path} was not written by litscreen, or was edited since. Move it, or choose another place.`);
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
