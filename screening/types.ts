// What a child's results are made from, and what they are. Nothing in this folder needs Node, since the class report
// runs it again in the browser after each of the teacher's marks.

export type Mark = 0 | 1;
/** A person's marks of single words, by each word's place in the text, from 0. */
export type WordMarks = Readonly<Record<number, Mark>>;

/** One word of an answer, as the model judged it. */
export interface AnswerWord {
  readonly text: string;
  readonly correct: boolean;
  /** Of being right. */
  readonly probability: number;
  /** The expected sounds in ARPAbet, with spaces between. Empty for a word that was not attempted. */
  readonly sounds: string;
  /** The places among `sounds` where something else was heard, or nothing, the surest first. */
  readonly misheard: readonly number[];
}

/** One item that one child was given. */
export interface Answer {
  readonly speaker: string;
  readonly className?: string | undefined;
  /** As `2026-09-14`. */
  readonly date?: string | undefined;
  readonly task?: string | undefined;
  readonly grade?: string | undefined;
  readonly text: string;
  /** The log of how much likelier the clip is from a right answer than from a wrong one. Undefined if it was not heard. */
  readonly evidence?: number | undefined;
  readonly words: readonly AnswerWord[];
  /** For a text that was read against the clock. */
  readonly reading?: { readonly wordsReached: number; readonly seconds: number } | undefined;
  /** Whether the model warned that the speech it scored may not be the child's. */
  readonly voiceDoubted?: boolean | undefined;
  readonly mark?: Mark | undefined;
  readonly wordMarks?: WordMarks | undefined;
}

/** How much was right, of items or of the words of a timed reading. */
export interface Share {
  readonly items: number;
  /** How many of them a person marked. */
  readonly marked: number;
  readonly shareRight: number;
  /** The 90% interval. It covers the model's doubt about these answers, and not how other items would have gone. */
  readonly shareRightLow: number;
  readonly shareRightHigh: number;
  /** Only for a timed reading, whose `shareRight` is its accuracy. */
  readonly wordsCorrectPerMinute?: number | undefined;
}

/** How far a result rests on speech that may be someone else's. */
export interface VoiceDoubt {
  /** Unmarked answers, all counted, in which the voice sounds like an adult's or it is unclear which is the child's. */
  readonly voiceInDoubt: number;
  /** Whether those are a large part of the answers. */
  readonly mayNotBeChilds: boolean;
}

export interface DatedShare extends Share, VoiceDoubt {
  readonly date: string | undefined;
}

export interface TaskResult extends DatedShare {
  /** `all` for every task together, and `unknown` for items that have none. */
  readonly task: string;
  /** Items that are not counted, having neither a usable clip nor a mark. */
  readonly notHeard: number;
  /** Within the class, with 1 for the weakest. */
  readonly rank: number;
  /** From the school's cut scores. `level` is 0 for the lowest of `levels`, and `chance` the probability that it is right. */
  readonly band?:
    | { readonly name: string; readonly level: number; readonly levels: number; readonly chance: number }
    | undefined;
  /** The sittings before this one, oldest first. */
  readonly earlier: readonly DatedShare[];
}

/** A sound, or a kind of sound, that is missed more than the recogniser's slips and other mistakes explain. */
export interface Weakness {
  /** Such as `final consonants` or `/th/`. */
  readonly name: string;
  /** Words in which it was missed, of those that have it. */
  readonly missed: number;
  readonly words: number;
  readonly examples: readonly string[];
}

export interface ChildResult {
  readonly speaker: string;
  readonly className: string | undefined;
  readonly grade: string | undefined;
  /** Each task's latest sitting, then `all`. Empty for a child with no answer that counts. */
  readonly tasks: readonly TaskResult[];
  readonly weaknesses: readonly Weakness[];
}

export interface ClassResult {
  readonly className: string | undefined;
  /** Weakest first, then those with no result. */
  readonly children: readonly ChildResult[];
  readonly weaknesses: readonly Weakness[];
}

/** A school's cut score: a band, and the least that earns it. It holds for any task or grade that it does not name. */
export interface Cut {
  readonly band: string;
  readonly task?: string | undefined;
  readonly grade?: string | undefined;
  /** A share from 0 to 1, or words correct per minute. */
  readonly from: number;
  readonly perMinute: boolean;
}

export const ALL_TASKS = "all";
export const NO_TASK = "unknown";
