// Which few answers a teacher should hear: those whose marks could move a child into another band, and those that may
// not be the child's.
import { markOf, wordMarkOf, wordsReached } from "./answers.ts";
import type { ChildStudy, TaskStudy } from "./child.ts";
import { chanceRight } from "./share.ts";
import { ALL_TASKS, type Answer } from "./types.ts";
import { isVoiceInDoubt } from "./voice-doubt.ts";

/** A band at least this likely is settled. */
export const SETTLED_CHANCE = 0.8;
const MOST_FOR_A_CHILD = 3;
/** Single skills are checked once the headlines are settled. */
const SKILL_WEIGHT = 0.1;
/** Times the share of a task's answers whose voice is in doubt. A result that may not be the child's comes before any band. */
const VOICE_WEIGHTS = { few: 0.25, many: 100 };

export interface Doubt {
  readonly answer: Answer;
  /** Greater for an answer that is more worth hearing. */
  readonly worth: number;
}

export function isBandInDoubt({ band }: Pick<TaskStudy, "band">): boolean {
  return band !== undefined && band.chance < SETTLED_CHANCE;
}

/** The results that decide a child's support: the overall share, and each rate. */
export function isHeadline({
  task,
  wordsCorrectPerMinute,
}: Pick<TaskStudy, "task" | "wordsCorrectPerMinute">): boolean {
  return task === ALL_TASKS || wordsCorrectPerMinute !== undefined;
}

/** The most worth hearing first. Each kind has its own few places, so that neither crowds out the other. */
export function worthHearing(child: ChildStudy): Doubt[] {
  const voices = voiceDoubts(child);
  const others = markDoubts(child).filter(({ answer }) => !voices.some((doubt) => doubt.answer === answer));
  return [...voices, ...others].sort(byWorth);
}

function byWorth(first: Doubt, second: Doubt): number {
  return second.worth - first.worth;
}

function voiceDoubts({ tasks }: ChildStudy): Doubt[] {
  const skills = tasks.filter(({ task }) => task !== ALL_TASKS);
  const doubts = skills.flatMap(({ answers, voiceInDoubt, mayNotBeChilds }) => {
    const worth = (VOICE_WEIGHTS[mayNotBeChilds ? "many" : "few"] * voiceInDoubt) / answers.length;
    return answers.filter(isVoiceInDoubt).map((answer) => ({ answer, worth }));
  });
  return doubts.sort(byWorth).slice(0, MOST_FOR_A_CHILD);
}

/** With no cut scores, they are the answers that most widen the child's intervals. */
function markDoubts({ tasks }: ChildStudy): Doubt[] {
  const hasBands = tasks.some((study) => study.band);
  const worths = new Map<Answer, number>();
  for (const study of hasBands ? tasks.filter(isBandInDoubt) : tasks) {
    const doubt = study.band ? 1 - study.band.chance : study.shareRightHigh - study.shareRightLow;
    const stake = isHeadline(study) ? doubt : SKILL_WEIGHT * doubt;
    for (const answer of study.answers) {
      worths.set(answer, (worths.get(answer) ?? 0) + stake * Math.min(0.25, varianceOf(answer, study)));
    }
  }
  return [...worths]
    .map(([answer, worth]) => ({ answer, worth }))
    .filter(({ worth }) => worth > 0)
    .sort(byWorth)
    .slice(0, MOST_FOR_A_CHILD);
}

/** Of the number right in one answer, which a person's mark would take away. */
function varianceOf(answer: Answer, study: TaskStudy): number {
  const variance = (chance: number): number => chance * (1 - chance);
  if (!answer.reading) return markOf(answer) === undefined ? variance(chanceRight(answer.evidence!, study)) : 0;
  const unmarked = answer.words.slice(0, wordsReached(answer)).filter((_, at) => wordMarkOf(answer, at) === undefined);
  return unmarked.reduce((total, word) => total + variance(word.probability), 0);
}
