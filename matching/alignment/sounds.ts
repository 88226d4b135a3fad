import { sigmoid } from "../../common/logistic.ts";
import { align } from "./edit-distance.ts";
import type { TextGop } from "./gop.ts";
import { anyPhone, phoneOdds } from "./odds.ts";
import { swapCost } from "./phone-classes.ts";
import type { HeardPhone } from "./posteriors.ts";

/** An expected phone, a heard one, or both. */
export interface Sound {
  /** The index of the word that it belongs to. */
  readonly word: number;
  readonly expected: number | undefined;
  readonly heard: HeardPhone | undefined;
  /** The probability of being right. */
  readonly probability: number;
}

/** Breaks ties in favour of pairing phones that the lattice puts at the same time. */
const COST_PER_FRAME_APART = 0.03;

/** Pairs what was heard with what was expected, in the order of speaking. */
export function pairSounds({ words, heard }: Pick<TextGop, "words" | "heard">): Sound[] {
  const expected = words.flatMap((gop, word) => gop.phones.map((phone, place) => ({ ...phone, word, place })));
  const { pairs } = align(expected.length, heard.length, (e, h) => {
    const { phone, frame } = expected[e]!;
    const apart = Math.max(0, heard[h]!.firstFrame - frame, frame - heard[h]!.lastFrame);
    return swapCost(phone, heard[h]!.phone) + Math.min(1, COST_PER_FRAME_APART * apart);
  });
  let passed = 0;
  let followsSubstitution = false;
  return pairs.map((pair): Sound => {
    const sound = pair.heard === undefined ? undefined : heard[pair.heard];
    if (pair.expected !== undefined) {
      const phone = expected[passed++]!;
      followsSubstitution = sound !== undefined && sound.phone !== phone.phone;
      // Beside a real fault, changing a sound that was plainly heard also fits better than the text. That is no evidence.
      const plain = sound?.phone === phone.phone ? Math.exp(sound.logProbability) : 0;
      const probability = Math.max(plain, sigmoid(-phoneOdds(phone)));
      return { word: phone.word, expected: phone.phone, heard: sound, probability };
    }
    // An inserted sound belongs to the nearer word, unless it carries on a word that has already gone wrong.
    const [before, after] = [expected[passed - 1], expected[passed]];
    const nearerNext = before && after && after.frame - sound!.lastFrame < sound!.firstFrame - before.frame;
    const joinsNext = !before || (nearerNext && !followsSubstitution);
    const [word, gap] = joinsNext ? [after!.word, after!.place] : [before.word, before.place + 1];
    return {
      word,
      expected: undefined,
      heard: sound,
      probability: sigmoid(-anyPhone(words[word]!.insertionOdds[gap]!)),
    };
  });
}
