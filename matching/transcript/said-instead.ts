import type { Diagnosis, WordDiagnosis } from "../diagnosis/types.ts";
import type { Transcript, TranscriptWord } from "./types.ts";
import { wordsIn } from "./words-in.ts";

/** Adds what the child said, in words. Speech that was set aside, such as an examiner's, is not the child's answer. */
export function withWordsSaid<Marked extends Pick<Diagnosis, "words" | "extraSpeech" | "heard">>(
  diagnosis: Marked,
  { words }: Transcript,
): Marked & { said: string } {
  // An answer that attempts no word of the text is listed among the extra speech too.
  const attemptsNone = diagnosis.words.every(({ verdict }) => verdict === "omitted");
  const setAside = diagnosis.extraSpeech.filter(({ heard }) => !(attemptsNone && diagnosis.heard.includes(heard)));
  const answer = words.filter((word) => !setAside.some((speech) => isDuring(word, speech)));
  const inPlaceOf = (word: WordDiagnosis): Pick<WordDiagnosis, "said"> => {
    const said = joined(answer.filter((each) => isDuring(each, word)));
    const differs = said.toLowerCase() !== wordsIn(word.text).join(" ").toLowerCase();
    return word.verdict === "mispronounced" && said !== "" && differs ? { said } : {};
  };
  return {
    ...diagnosis,
    said: joined(answer),
    words: diagnosis.words.map((word) => ({ ...word, ...inPlaceOf(word) })),
  };
}

function joined(words: readonly TranscriptWord[]): string {
  return words.map(({ text }) => text).join(" ");
}

function isDuring(word: TranscriptWord, { start, end }: { start: number; end: number }): boolean {
  const middle = (word.start + word.end) / 2;
  return start <= middle && middle < end;
}
