import { expect, test } from "vitest";
import { greedyDecode } from "../../matching/alignment/posteriors.ts";
import { diagnose } from "../../matching/diagnosis/diagnose.ts";
import { speechPieces } from "../../matching/transcript/pieces.ts";
import { withWordsSaid } from "../../matching/transcript/said-instead.ts";
import { searchText } from "../../matching/transcript/search.ts";
import { END_TOKEN, type Step } from "../../models/transcriber/load.ts";
import { spikes, spoken } from "../support/posteriors.ts";

const TOKENS = ["", "", "", " the", " dog", " duck", " ele", "phant", ".", " x", " shit", " sit"];

/** A transcriber whose probabilities are a function of the text so far. "" ends the text. */
function scripted(next: (text: string) => Record<string, number>): Step {
  let texts = [""];
  return async (steps) => {
    texts = steps.map(({ token, parent }) => texts[parent] + TOKENS[token]);
    return texts.map((text) =>
      Object.entries({ ...next(text), " x": 1e-6 }).map(([piece, probability]) => ({
        token: piece === "" ? END_TOKEN : TOKENS.indexOf(piece),
        logProbability: Math.log(probability),
      })),
    );
  };
}

const search = (next: Parameters<typeof scripted>[0], phones: string) =>
  searchText(scripted(next), TOKENS, spikes(spoken(phones)));

test.each([
  ["DH AH D AO G", "the dog"],
  ["DH AH D AH K", "the duck"],
  ["DH AH EH L AH F AH N T", "the elephant"],
])("the phones %s settle the transcriber's doubt", async (phones, text) => {
  const script = {
    "": { " the": 0.9 },
    " the": { " dog": 0.5, " duck": 0.2, " ele": 0.2 },
    " the ele": { phant: 0.9 },
  };
  expect(await search((said) => script[said] ?? { "": 0.9 }, phones)).toBe(text);
});

test.each([1, 3])(
  "a transcriber that would loop for ever gives a phrase the %i times that it was said",
  async (times) => {
    const looping = (said: string) => ({ [said.endsWith("the") ? " dog" : " the"]: 0.999 });
    const phones = Array(times).fill("DH AH D AO G").join(" ");
    expect(await search(looping, phones)).toBe(Array(times).fill("the dog").join(" "));
  },
);

test("an obscenity gives way to the next likeliest word", async () => {
  expect(await search((said) => (said ? { "": 0.5, ".": 0.4 } : { " shit": 0.8, " sit": 0.1 }), "SH IH T")).toBe("sit");
});

test("punctuation alone is no text", async () => {
  expect(await search((said) => (said ? { "": 0.99 } : { ".": 0.99 }), "AH")).toBe("");
});

/** Sounds of one frame in five. A number is a pause of so many frames. */
function piecesOf(...parts: (string | number)[]) {
  const frames = parts.flatMap((part) =>
    typeof part === "number" ? Array(part).fill("quiet") : spoken(part).split(" "),
  );
  const decibels = Float32Array.from(frames, (frame) => (frame === "quiet" ? -70 : -20));
  const { phones } = greedyDecode(spikes(frames.join(" ").replaceAll("quiet", ".")));
  return { phones, decibels, pieces: speechPieces(phones, { decibels, frameSeconds: 0.02 }) };
}

test("ten minutes are cut at their pauses into short pieces, and no sound is lost or heard twice", () => {
  const sentence = Array(12).fill("D AO G").join(" ");
  const { phones, decibels, pieces } = piecesOf(
    ...Array.from({ length: 190 }, (_, at) => [sentence, 10 + (at % 7)]).flat(),
  );
  expect(decibels.length).toBeGreaterThan(29_000);
  expect(Math.max(...pieces.map(([from, to]) => to - from))).toBeLessThan(550);
  expect(pieces.slice(1).filter(([from]) => decibels[from] !== -70)).toEqual([]);
  const timesHeard = phones.map(
    ({ firstFrame }) => pieces.filter(([from, to]) => from <= firstFrame && firstFrame < to).length,
  );
  expect(new Set(timesHeard)).toEqual(new Set([1]));
});

test("speech with no pause is still cut, and a long silence and a lone hiss are left out", () => {
  expect(piecesOf(Array(120).fill("D AO G").join(" ")).pieces.length).toBeGreaterThan(2);
  const { pieces } = piecesOf(500, "D AO G", 500, "S", 500, "D AH K", 500);
  expect(pieces.map(([from, to]) => to - from < 60)).toEqual([true, true]);
});

test("an examiner's words are not the child's, and only a wrong word says what stood in its place", () => {
  const timed = (text: string, start: number) => ({ text, start, end: start + 1 });
  const marked = {
    ...diagnose({ heard: "", words: [], extraSpeech: [{ start: 0, end: 2, heard: "" }] }, 0.1, []),
    words: [
      { ...timed("two", 3), verdict: "correct" as const, probability: 0.9, phones: [] },
      { ...timed("Red,", 4), verdict: "mispronounced" as const, probability: 0.4, phones: [] },
      { ...timed("birds", 5), verdict: "mispronounced" as const, probability: 0.1, phones: [] },
    ],
  };
  const words = [timed("Say", 0), timed("birds", 1), timed("to", 3), timed("red", 4), timed("cats", 5)];
  const { said, words: judged } = withWordsSaid(marked, { text: "", words });
  expect([said, judged.map((word) => word.said)]).toEqual(["to red cats", [undefined, undefined, "cats"]]);
});

test("gives the words of an answer that attempts none of the text, and still not the adult's", () => {
  const marked = {
    heard: "R EY N",
    words: [{ text: "birds", verdict: "omitted", start: 1, end: 1 }],
    extraSpeech: [
      { start: 0, end: 0.5, heard: "G OW" },
      { start: 1, end: 1.5, heard: "R EY N" },
    ],
  };
  const words = [
    { text: "go", start: 0, end: 0.5 },
    { text: "rain", start: 1, end: 1.5 },
  ];
  expect(withWordsSaid(marked, { text: "", words }).said).toBe("rain");
});
