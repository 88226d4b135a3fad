// The class as a table of children by skill.
import { groupBy } from "../../../common/group-by.ts";
import { byTask } from "../../../screening/child.ts";
import { byName, byRank, resultFor } from "../../../screening/classes.ts";
import { ALL_TASKS, type TaskResult } from "../../../screening/types.ts";
import { isBandInDoubt, isHeadline } from "../../../screening/worth-hearing.ts";
import { type Content, html, type Markup } from "../../html/markup.ts";
import { whole } from "../../numbers.ts";
import type { Pupil, Room } from "./school.ts";
import { bandChip, change, dateName, figure, rangeBar, skillName, weaknessList } from "./share-markup.ts";
import { hasVoiceInDoubt, voiceNote } from "./voice-markup.ts";

/** The order that is no task's. A task's name has no capitals. */
export const BY_NAME = "NAME";

export function childCount(count: number): string {
  return `${whole(count)} ${count === 1 ? "child" : "children"}`;
}

export function roomName({ className }: Pick<Room, "className">, rooms: number): string {
  return className ?? (rooms > 1 ? "No class given" : "The class");
}

export function inOrder(pupils: readonly Pupil[], order: string): Pupil[] {
  return pupils.toSorted(order === BY_NAME ? (first, second) => byName(first.speaker, second.speaker) : byRank(order));
}

export function roomMarkup(room: Room, name: string, order: string): Markup {
  const { children, weaknesses } = room;
  const dates = children.flatMap((child) => resultFor(child, ALL_TASKS)?.date ?? []).sort();
  const span = [...new Set([dates[0], dates.at(-1)])].map(dateName).join(" to ");
  const facts = [childCount(children.length), span, order !== BY_NAME && "weakest first"].filter(Boolean).join(" · ");
  return html`<div class="card room"><div class="room-heading"><h2>${name}</h2><p class="muted">${facts}</p>${bandCounts(children)}</div>
${weaknesses.length > 0 && html`<div class="notice"><b>As a class, they keep missing</b>${weaknessList(weaknesses)}</div>`}
${childrenGrid(inOrder(children, order), order)}${legend(children)}</div>`;
}

function bandCounts(pupils: readonly Pupil[]): Content {
  const bands = pupils.flatMap((pupil) => resultFor(pupil, ALL_TASKS)?.band ?? []);
  const groups = groupBy(
    bands.sort((first, second) => first.level - second.level),
    (band) => band.name,
  );
  const counts = [...groups.values()].map(
    (same) => html`<span>${bandChip({ band: { ...same[0]!, chance: 1 } })} ${same.length}</span>`,
  );
  return counts.length > 0 && html`<p class="band-counts">${counts}</p>`;
}

/** With an `order`, the headings are buttons that sort. */
export function childrenGrid(pupils: readonly Pupil[], order?: string): Markup {
  const skills = [...new Set(pupils.flatMap((pupil) => pupil.tasks.map(({ task }) => task)))].sort(byTask).slice(0, -1);
  const isSame = (pupil: Pupil): boolean =>
    resultFor(pupil, skills[0]!)?.band?.name === resultFor(pupil, ALL_TASKS)?.band?.name;
  const tasks = skills.length === 1 && pupils.every(isSame) ? [ALL_TASKS] : [ALL_TASKS, ...skills];
  const titleOf = (task: string): string =>
    skillName(tasks.length === 1 && skills[0] !== "unknown" ? (skills[0] ?? task) : task);
  const hasWeaknesses = pupils.some((pupil) => pupil.weaknesses.length > 0);
  const heading = (key: string, title: string): Markup =>
    order === undefined
      ? html`<th scope="col">${title}</th>`
      : html`<th scope="col" aria-sort="${key === order ? "ascending" : "none"}"><button type="button" data-order="${key}">${title}</button></th>`;
  const rows = pupils.map((pupil) => {
    const cells =
      pupil.tasks.length === 0
        ? html`<td class="muted" colspan="${tasks.length}">No answers to count</td>`
        : tasks.map((task) => html`<td>${resultCell(resultFor(pupil, task))}</td>`);
    const missing = pupil.weaknesses.map(({ name }) => name).join("; ");
    return html`<tr><th scope="row"><a href="#child-${pupil.id}"><bdi>${pupil.speaker}</bdi></a></th>${cells}${hasWeaknesses && html`<td class="missing">${missing}</td>`}</tr>`;
  });
  return html`<div class="sideways" role="region" aria-label="Children by skill" tabindex="0"><table class="grid">
<thead><tr>${heading(BY_NAME, "Child")}${tasks.map((task) => heading(task, titleOf(task)))}${hasWeaknesses && html`<th scope="col">Keeps missing</th>`}</tr></thead>
<tbody>${rows}</tbody></table></div>`;
}

function resultCell(result: TaskResult | undefined): Content {
  if (!result) return html`<span class="muted">Not given</span>`;
  // One skill has too few items for its change to mean much at a glance. The child's page has it.
  const step = isHeadline(result) && change(result, result.earlier.at(-1));
  return html`<div>${figure(result)}</div><div class="under">${bandChip(result) || rangeBar(result)}${step}</div>${voiceNote(result)}`;
}

export function legend(pupils: readonly Pupil[]): Markup {
  const results = pupils.flatMap((pupil) => pupil.tasks);
  const isTimed = ({ wordsCorrectPerMinute }: TaskResult): boolean => wordsCorrectPerMinute !== undefined;
  const notes = [
    !results.every(isTimed) &&
      "A percentage is the share of answers that were right: your mark where there is one, and otherwise the computer's estimate. The small figures are the range that it is 90% sure of.",
    results.some(isTimed) && "A timed reading shows words correct a minute, and the share right of the words reached.",
    results.some((result) => result.band)
      ? "Bands come from your school's cut scores."
      : "No cut scores were given for these items, so the children are only ranked.",
    results.some(isBandInDoubt) && "A band with ? could change once you have checked a few answers.",
    results.some((result) => result.earlier.length > 0) &&
      "+ and − show the change since the last sitting, with ▲ or ▼ where the two ranges do not overlap.",
    pupils.some(hasVoiceInDoubt) &&
      "Voice in doubt counts unmarked answers that may be an adult's or another speaker's. Some children do sound like adults.",
    "Listen before you decide about a child.",
  ];
  return html`<p class="muted legend">${notes.filter(Boolean).join(" ")}</p>`;
}
