// How the class report shows answers that may not be the child's.
import { sum } from "../../../common/statistics.ts";
import { ALL_TASKS, type ChildResult, type VoiceDoubt } from "../../../screening/types.ts";
import { type Content, html } from "../../html/markup.ts";
import { tally } from "../../numbers.ts";
import { skillName } from "./share-markup.ts";

export function hasVoiceInDoubt({ tasks }: ChildResult): boolean {
  return tasks.some((result) => result.voiceInDoubt > 0);
}

export function mayNotBeChilds({ tasks }: ChildResult): boolean {
  return tasks.some((result) => result.mayNotBeChilds);
}

/** Under one result in a table. */
export function voiceNote({ voiceInDoubt, mayNotBeChilds }: VoiceDoubt): Content {
  const caution = mayNotBeChilds && html`<span class="band low">May not be the child's</span> `;
  return voiceInDoubt > 0 && html`<div>${caution}<small>Voice in doubt: ${voiceInDoubt}</small></div>`;
}

/** For a child's page and sheet. */
export function voiceNotice({ tasks }: ChildResult): Content {
  const skills = tasks.filter(({ task }) => task !== ALL_TASKS);
  const count = sum(skills.map((result) => result.voiceInDoubt));
  const doubted = skills.filter((result) => result.mayNotBeChilds).map(({ task }) => skillName(task));
  const caution = doubted.length > 0 && html`<b>This may not be the child's own result: ${doubted.join(", ")}.</b> `;
  return (
    count > 0 &&
    html`<p class="notice warning">${caution}In ${tally(count, "answer")} the voice sounds like an adult's, or it is unclear which speech is the child's. The result counts ${count === 1 ? "it" : "them"}. Listen, and give your own mark.</p>`
  );
}
