// The children's results as tables, for `report --children` and for the class report's download.
import {
  ALL_TASKS,
  type ChildResult,
  type ClassResult,
  type Share,
  type TaskResult,
  type VoiceDoubt,
} from "./types.ts";

type Cell = string | number | undefined;

export interface ResultTable {
  readonly header: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
}

const SHARE_HEADER = ["items", "share_right", "share_right_low", "share_right_high", "words_correct_per_minute"];
// biome-ignore format: in the groups of `resultCells`
const RESULT_HEADER = [
  "band", "band_probability", "rank", "marked", "not_heard",
  "class", "grade", "date",
  "previous_date", "previous_share_right", "previous_words_correct_per_minute",
  "keeps_missing",
];
const VOICE_HEADER = ["caution", "voice_in_doubt"];

/** A row for each child and task, and one for `all`. A child with no answer has only that one, with no share. */
export function childrenTable(classes: readonly ClassResult[]): ResultTable {
  const rows = childrenOf(classes).flatMap((child) => {
    const results = child.tasks.length > 0 ? child.tasks : [undefined];
    return results.map((result) => [
      child.speaker,
      result?.task ?? ALL_TASKS,
      ...shareCells(result),
      ...resultCells(child, result),
      ...voiceCells(result),
    ]);
  });
  return { header: ["speaker", "task", ...SHARE_HEADER, ...RESULT_HEADER, ...VOICE_HEADER], rows };
}

/** A row for each sitting of each child and task. Undefined if no child has sat anything twice. */
export function progressTable(classes: readonly ClassResult[]): ResultTable | undefined {
  const children = childrenOf(classes);
  if (!children.some((child) => child.tasks.some((result) => result.earlier.length > 0))) return undefined;
  const rows = children.flatMap(({ speaker, className, tasks }) =>
    tasks.flatMap((result) =>
      [...result.earlier, result].map((sitting) => [
        speaker,
        className,
        result.task,
        sitting.date,
        ...shareCells(sitting),
        ...voiceCells(sitting),
      ]),
    ),
  );
  return { header: ["speaker", "class", "task", "date", ...SHARE_HEADER, ...VOICE_HEADER], rows };
}

function childrenOf(classes: readonly ClassResult[]): ChildResult[] {
  return classes.flatMap((each) => each.children);
}

function shareCells(share: Share | undefined): Cell[] {
  const shares = [share?.shareRight, share?.shareRightLow, share?.shareRightHigh];
  return [share?.items ?? 0, ...shares.map(rounded), share?.wordsCorrectPerMinute];
}

function resultCells({ className, grade, weaknesses }: ChildResult, result: TaskResult | undefined): Cell[] {
  const previous = result?.earlier.at(-1);
  return [
    ...[result?.band?.name, rounded(result?.band?.chance), result?.rank, result?.marked, result?.notHeard],
    ...[className, grade, result?.date],
    ...[previous?.date, rounded(previous?.shareRight), previous?.wordsCorrectPerMinute],
    result?.task === ALL_TASKS ? weaknesses.map(({ name }) => name).join("; ") : undefined,
  ];
}

function voiceCells(doubt: VoiceDoubt | undefined): Cell[] {
  return [doubt?.mayNotBeChilds ? "This result may not be the child's" : undefined, doubt?.voiceInDoubt];
}

function rounded(share: number | undefined): number | undefined {
  return share === undefined ? undefined : Number(share.toFixed(6));
}
