// What is known of scored clips, gathered field by field from every table that names them.
import { statSync } from "node:fs";
import { DataError } from "../../common/errors.ts";
import type { Prompt } from "../../phonetics/prompt.ts";
import { filenameKey } from "./by-filename.ts";
import { readMetadata } from "./metadata.ts";
import type { Asked } from "./types.ts";

export interface Description extends Partial<Pick<Asked, "prompt" | "speaker" | "className" | "date">> {
  /** The group of like voices that `--group-by-voice` put the clip in, such as `voices 1`. */
  readonly voiceGroup?: string | undefined;
}

/** By `filenameKey`. */
export type Descriptions = ReadonlyMap<string, Description>;

/** The metadata in each table's own columns. The figures need none, so a fault in it is only a warning. */
export async function readDescriptions(
  paths: readonly (string | undefined)[],
  onWarning?: (message: string) => void,
): Promise<Descriptions[]> {
  const tables: Descriptions[] = [];
  for (const path of new Set(paths)) {
    // A pipe cannot be read twice.
    if (path === undefined || !statSync(path, { throwIfNoEntry: false })?.isFile()) continue;
    try {
      tables.push((await readMetadata(path, { textless: true })).rows);
    } catch (error) {
      if (!(error instanceof DataError)) throw error;
      onWarning?.(`No tasks, grades or speakers were taken from ${path}. ${error.message}`);
    }
  }
  return tables;
}

/** Gives a clip each field that it lacks from the first table that has it. */
export function described<Clip extends Description & { readonly filename: string }>(
  clip: Clip,
  tables: readonly Descriptions[],
): Clip {
  const key = filenameKey(clip.filename);
  const rows: Description[] = [clip, ...tables.flatMap((table) => table.get(key) ?? [])];
  return {
    ...clip,
    prompt: mergedPrompt(rows.flatMap((row) => row.prompt ?? [])),
    speaker: firstGiven(rows, "speaker"),
    voiceGroup: firstGiven(rows, "voiceGroup"),
    className: firstGiven(rows, "className"),
    date: firstGiven(rows, "date"),
  };
}

function mergedPrompt(prompts: readonly Prompt[]): Prompt | undefined {
  const [text, task, grade, phones] = (["text", "task", "grade", "phones"] as const).map((field) =>
    firstGiven(prompts, field),
  );
  return text || task || grade || phones ? { ...prompts[0], text: text ?? "", task, grade, phones } : undefined;
}

function firstGiven<Row, Field extends keyof Row>(rows: readonly Row[], field: Field): Row[Field] | undefined {
  return rows.find((row) => row[field])?.[field];
}
