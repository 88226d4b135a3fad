import type { PhoneGop, WordGop } from "./gop.ts";
import { areNeighbours, IS_VOWEL } from "./phone-classes.ts";
import { logAdd } from "./posteriors.ts";

/** Stands for the log odds of an edit that cannot be made, such as changing the vowel of a word that has none. */
const IMPOSSIBLE = -30;
const IS_FAR = IS_VOWEL.map((_, phone) => IS_VOWEL.map((_, other) => !areNeighbours(phone, other)));

/** The log odds that any one of several edits fits better than the text. */
export function anyOf(odds: readonly number[]): number {
  let sum = IMPOSSIBLE;
  for (const each of odds) sum = logAdd(sum, each);
  return sum;
}

/** `anyOf` for the odds of putting in each phone, or each of those that are `counted`. */
export function anyPhone(odds: Float64Array, counted?: readonly boolean[]): number {
  let sum = IMPOSSIBLE;
  for (let phone = 0; phone < odds.length; phone++) if (!counted || counted[phone]) sum = logAdd(sum, odds[phone]!);
  return sum;
}

/** The log odds that the phone was changed or dropped. */
export function phoneOdds(phone: PhoneGop): number {
  return logAdd(anyPhone(phone.substitutionOdds), phone.deletionOdds);
}

/** The log odds that the phone was changed for one that an accent would not explain. */
export function farSubstitutionOdds({ phone, substitutionOdds }: PhoneGop): number {
  return anyPhone(substitutionOdds, IS_FAR[phone]);
}

/** The log odds of any change or drop. Halving each lets many fairly likely edits count, beside the likeliest. */
export function broadEditOdds(phones: readonly PhoneGop[]): number {
  let sum = IMPOSSIBLE;
  for (const { substitutionOdds, deletionOdds } of phones) {
    for (let other = 0; other < substitutionOdds.length; other++) sum = logAdd(sum, substitutionOdds[other]! / 2);
    sum = logAdd(sum, deletionOdds / 2);
  }
  return 2 * sum - 2 * Math.log(phones.length * (IS_VOWEL.length + 1)) + 8;
}

/** The log odds of one edit anywhere in the word or at its edges. */
export function wordOdds(word: WordGop): number {
  return anyOf([...word.phones.map(phoneOdds), ...word.insertionOdds.map((odds) => anyPhone(odds))]);
}

/** Compresses log odds: linear where the answer is in doubt, logarithmic beyond. */
export function squash(logOdds: number): number {
  return Math.asinh(logOdds / 4);
}
