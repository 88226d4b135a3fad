import { type Random, shuffled } from "../../common/random.ts";

/** A division of rows into folds, none of them empty. */
export interface Folding {
  readonly count: number;
  readonly foldOf: Uint8Array;
}

export const FOLD_COUNT = 5;
/** A `Folding` keeps each row's fold in a byte. */
export const MOST_FOLDS = 255;

/** A number for each row that the rows of one speaker share. A row with no speaker is a group of its own. */
export function speakerGroups(speakers: readonly (string | undefined)[]): Int32Array {
  const firstRows = new Map<string, number>();
  return Int32Array.from(speakers, (speaker, row) => {
    if (!speaker) return row;
    if (!firstRows.has(speaker)) firstRows.set(speaker, row);
    return firstRows.get(speaker)!;
  });
}

/**
 * Deals whole groups to at most `most` folds, largest first, each to the fold that is shortest of its classes. With a
 * row to a group, that is stratification. A single group cannot be held out from itself, so its rows are dealt singly.
 */
export function assignFolds(labels: Uint8Array, groups: Int32Array, most: number, random: Random): Folding {
  const members = new Map<number, number[]>();
  const singly = groups.every((group) => group === groups[0]);
  for (const [row, group] of groups.entries()) {
    const key = singly ? row : group;
    if (!members.has(key)) members.set(key, []);
    members.get(key)!.push(row);
  }
  const allRight = labels.reduce((sum, label) => sum + label, 0);
  const folds = Array.from({ length: Math.min(most, members.size) }, (_, index) => ({ index, right: 0, wrong: 0 }));
  const foldOf = new Uint8Array(labels.length);
  for (const rows of shuffled(members.values(), random).sort((first, second) => second.length - first.length)) {
    const right = rows.reduce((sum, row) => sum + labels[row]!, 0);
    const wrong = rows.length - right;
    const crowding = (fold: { right: number; wrong: number }): number =>
      (fold.right * right) / (allRight ** 2 || 1) + (fold.wrong * wrong) / ((labels.length - allRight) ** 2 || 1);
    const fold = folds.toSorted((a, b) => crowding(a) - crowding(b) || a.right + a.wrong - b.right - b.wrong)[0]!;
    fold.right += right;
    fold.wrong += wrong;
    for (const row of rows) foldOf[row] = fold.index;
  }
  return { count: folds.length, foldOf };
}

/** The rows outside and inside each fold. */
export function splitRows({ count, foldOf }: Folding): { trainingRows: Int32Array; heldOutRows: Int32Array }[] {
  const rows = Int32Array.from(foldOf.keys());
  return Array.from({ length: count }, (_, fold) => ({
    trainingRows: rows.filter((row) => foldOf[row] !== fold),
    heldOutRows: rows.filter((row) => foldOf[row] === fold),
  }));
}

/** What a reader of figures from these folds should know, if they can put one child on both sides. */
export function foldWarnings(speakers: readonly (string | undefined)[]): string[] {
  const unnamed = speakers.filter((speaker) => !speaker).length;
  const effect = "a child may be on both sides of a fold, and the figures may be better than on new children";
  if (unnamed === speakers.length) {
    return [
      `There is no speaker column, so the folds are only stratified by label: ${effect}. Add one if you can, or use evaluate --group-by-voice.`,
    ];
  }
  if (unnamed > 0) return [`${unnamed} of the ${speakers.length} clips have no speaker, so ${effect}.`];
  if (new Set(speakers).size > 1) return [];
  return [`Every clip has the same speaker, so the folds are only stratified by label: ${effect}.`];
}
