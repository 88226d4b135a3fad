// One child's answers into results: each task at its latest sitting, with the sittings before it.
import { groupBy } from "../common/group-by.ts";
import { TASK_NAMES } from "../phonetics/tasks.ts";
import { counts } from "./answers.ts";
import { bandOf } from "./bands.ts";
import { shareLikelihoods } from "./share.ts";
import { sittingsOf } from "./sittings.ts";
import type { Slips } from "./slips.ts";
import { itemsOf, type Tally, tallyItems, tallyReadings } from "./tally.ts";
import {
  ALL_TASKS,
  type Answer,
  type ChildResult,
  type Cut,
  type DatedShare,
  NO_TASK,
  type TaskResult,
} from "./types.ts";
import { voiceDoubtOf } from "./voice-doubt.ts";
import { type PatternRecord, patternRecords, weaknessesIn } from "./weaknesses.ts";

/** What every child is judged by. */
export interface Yardsticks {
  readonly cuts: readonly Cut[];
  readonly slips: Slips;
}

/** A task's result before it is ranked, with the answers that it came from. */
export interface TaskStudy extends Omit<TaskResult, "rank"> {
  readonly answers: readonly Answer[];
  /** Breaks ties in the ranking. */
  readonly meanRight: number;
}

export interface ChildStudy extends Omit<ChildResult, "tasks"> {
  readonly tasks: readonly TaskStudy[];
  readonly patterns: readonly PatternRecord[];
}

interface Step {
  readonly date: string | undefined;
  readonly answers: readonly Answer[];
  readonly notHeard: number;
  readonly tally: Tally;
}

/** The known tasks in their usual order, then a screener's own, then all of them. */
export function byTask(first: string, second: string): number {
  const known: readonly string[] = TASK_NAMES;
  const place = (task: string): number =>
    task === ALL_TASKS ? known.length + 1 : known.includes(task) ? known.indexOf(task) : known.length;
  return place(first) - place(second) || first.localeCompare(second, "en");
}

export function taskOf({ task }: Pick<Answer, "task">): string {
  return task === undefined || task === ALL_TASKS ? NO_TASK : task;
}

export function studyChild(answers: readonly Answer[], { cuts, slips }: Yardsticks): ChildStudy {
  const steps = new Map<string, Step[]>();
  const add = (task: string, step: Step): void => void steps.set(task, [...(steps.get(task) ?? []), step]);
  const latest = new Map<string, Step>();
  let grade: string | undefined;
  for (const { date, answers: given } of sittingsOf(answers)) {
    grade = given.findLast((answer) => answer.grade)?.grade ?? grade;
    const tallied = tallyTasks(given, date);
    for (const [task, step] of tallied) {
      add(task, step);
      latest.set(task, step);
    }
    if (tallied.size > 0)
      add(ALL_TASKS, {
        ...pool([...latest.values()]),
        date,
        notHeard: given.filter((answer) => !counts(answer)).length,
      });
  }
  const tasks = [...steps.keys()].sort(byTask).map((task): TaskStudy => {
    const history = steps.get(task)!;
    const { answers, notHeard, tally } = history.at(-1)!;
    const [current, ...earlier] = history
      .map((step): DatedShare => ({ date: step.date, ...step.tally.share, ...voiceDoubtOf(step.answers) }))
      .reverse();
    const meanRight = tally.counts.reduce((total, chance, count) => total + chance * count, 0) / (current!.items || 1);
    const band = bandOf(tally, task, grade, cuts);
    return { task, ...current!, notHeard, band, earlier: earlier.reverse(), answers, meanRight };
  });
  const patterns = patternRecords(
    [...latest.values()].flatMap((step) => step.answers),
    slips,
  );
  const className = answers.find((answer) => answer.className)?.className;
  return { speaker: answers[0]!.speaker, className, grade, tasks, patterns, weaknesses: weaknessesIn(patterns) };
}

function tallyTasks(given: readonly Answer[], date: string | undefined): Map<string, Step> {
  const tasks = [...groupBy(given.filter(counts), taskOf)].map(([task, answers]) => {
    const items = answers.some((answer) => answer.reading) ? undefined : itemsOf(answers);
    return { task, answers, items, likelihoods: items && shareLikelihoods(items) };
  });
  const steps = tasks.map(({ task, answers, items }): [string, Step] => {
    const others = tasks.flatMap((other) => (other.task !== task && other.likelihoods ? [other.likelihoods] : []));
    const notHeard = given.filter((answer) => taskOf(answer) === task).length - answers.length;
    return [task, { date, answers, notHeard, tally: items ? tallyItems(items, others) : tallyReadings(answers) }];
  });
  return new Map(steps);
}

/** A passage's hundred words would swamp the items, so readings count towards `all` only if there is nothing else. */
function pool(steps: readonly Step[]): Pick<Step, "answers" | "tally"> {
  const untimed = steps.filter((step) => step.tally.minutes === undefined);
  const pooled = untimed.length > 0 ? untimed : steps;
  const answers = pooled.flatMap((step) => step.answers);
  return { answers, tally: untimed.length > 0 ? tallyItems(itemsOf(answers)) : tallyReadings(answers) };
}
