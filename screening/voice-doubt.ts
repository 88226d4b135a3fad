// Answers that may be someone else's. They still count, since the model also takes some children for adults.
import { markOf } from "./answers.ts";
import type { Answer, VoiceDoubt } from "./types.ts";

/** Well above the tenth or so of older children's own clips that draw the warning. */
const LARGE_PART = 1 / 3;

/** A person's mark settles it. A timed reading is marked only word by word, so there a mark of any word does. */
export function isVoiceInDoubt(answer: Answer): boolean {
  if (!answer.voiceDoubted || markOf(answer) !== undefined) return false;
  return !answer.reading || Object.keys(answer.wordMarks ?? {}).length === 0;
}

export function voiceDoubtOf(answers: readonly Answer[]): VoiceDoubt {
  const voiceInDoubt = answers.filter(isVoiceInDoubt).length;
  return { voiceInDoubt, mayNotBeChilds: voiceInDoubt > LARGE_PART * answers.length };
}
