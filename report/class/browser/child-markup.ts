// One child's results, for her page and her printed sheet.
import { resultFor } from "../../../screening/classes.ts";
import { placeRate } from "../../../screening/norms.ts";
import { ALL_TASKS, type TaskResult } from "../../../screening/types.ts";
import { type Content, html, type Markup } from "../../html/markup.ts";
import { gradeName } from "../../names.ts";
import { tally } from "../../numbers.ts";
import type { Pupil } from "./school.ts";
import { bandChip, change, dateName, figure, rangeBar, skillName, weaknessList } from "./share-markup.ts";
import { voiceNote, voiceNotice } from "./voice-markup.ts";

const SITTINGS_SHOWN = 8;

export function childMarkup(pupil: Pupil): Markup {
  const { speaker, className, grade, weaknesses } = pupil;
  const overall = pupil.tasks.at(-1);
  const facts = [className, grade && gradeName(grade), dateName(overall?.date)].filter(Boolean).join(" · ");
  const heading = html`<div class="room-heading"><h2><bdi>${speaker}</bdi></h2><p class="muted">${facts}</p></div>`;
  if (!overall)
    return html`<div class="card room">${heading}<p>No answer has a usable recording or a mark, so there is no result.</p></div>`;
  const sounds =
    weaknesses.length > 0
      ? html`<div class="notice"><b>Keeps missing</b>${weaknessList(weaknesses)}</div>`
      : html`<p class="muted">No sound or pattern stands out. A short screener can miss a real weakness.</p>`;
  const unheard = `${tally(overall.notHeard, "item")} with no usable recording and no mark ${overall.notHeard === 1 ? "is" : "are"} not counted.`;
  return html`<div class="card room">${heading}${voiceNotice(pupil)}${skillsTable(shownTasks(pupil))}
${overall.notHeard > 0 && html`<p class="notice warning">${unheard}</p>`}${norm(pupil)}${sounds}${progress(shownTasks(pupil))}</div>`;
}

function norm(pupil: Pupil): Content {
  const rate = resultFor(pupil, "passage_reading")?.wordsCorrectPerMinute;
  const placed = rate === undefined ? undefined : placeRate(rate, pupil.grade, pupil.season);
  return (
    placed &&
    "band" in placed &&
    html`<p><b>Passage reading</b> is ${placed.band}. <span class="muted">By ${placed.source}</span></p>`
  );
}

/** The overall result first, unless it only repeats the one task. */
function shownTasks({ tasks }: Pupil): TaskResult[] {
  const [overall, skills] = [tasks.at(-1)!, tasks.slice(0, -1)];
  return skills.length === 1 && (skills[0]!.band || !overall.band) ? skills : [overall, ...skills];
}

function skillsTable(results: readonly TaskResult[]): Markup {
  const hasBands = results.some((result) => result.band);
  const rows = results.map((result) => {
    const { task, items, shareRight, marked, wordsCorrectPerMinute: rate } = result;
    const cells =
      rate === undefined
        ? html`<td>${figure(result)}</td><td class="wide">${rangeBar(result)}</td>`
        : html`<td colspan="2">${figure(result)}</td>`;
    const right = Math.round(shareRight * items);
    const count = `${marked < items ? "About " : ""}${right} of ${tally(items, rate === undefined ? "answer" : "word")}`;
    return html`<tr class="${task === ALL_TASKS && "overall"}"><th scope="row">${skillName(task)}</th>${cells}
${hasBands && html`<td>${bandChip(result)}</td>`}<td>${count}</td><td>${marked > 0 ? marked : "None"}</td></tr>`;
  });
  return html`<div class="sideways"><table class="grid"><thead><tr><th scope="col">Skill</th><th scope="col" colspan="2">Result and likely range</th>
${hasBands && html`<th scope="col">Band</th>`}<th scope="col">Right</th><th scope="col">Marked by a person</th></tr></thead><tbody>${rows}</tbody></table></div>`;
}

function progress(results: readonly TaskResult[]): Content {
  if (results.every((result) => result.earlier.length === 0)) return false;
  const histories = results.map((result) => [...result.earlier, result]);
  const dates = [...new Set(histories.flat().map(({ date }) => date))].sort();
  const rows = dates.slice(-SITTINGS_SHOWN).map((date) => {
    const cells = histories.map((history) => {
      const at = history.findIndex((sitting) => sitting.date === date);
      const sitting = history[at];
      return html`<td>${sitting && html`<div>${figure(sitting)}</div><div class="under">${rangeBar(sitting)}${change(sitting, history[at - 1])}</div><small>${tally(sitting.items, sitting.wordsCorrectPerMinute === undefined ? "answer" : "word")}</small>${voiceNote(sitting)}`}</td>`;
    });
    return html`<tr><th scope="row">${dateName(date)}</th>${cells}</tr>`;
  });
  return html`<h3>Progress${dates.length > rows.length && `, in the last ${rows.length} of ${dates.length} sittings`}</h3>
<div class="sideways"><table class="grid"><thead><tr><th scope="col">Date</th>${results.map(({ task }) => html`<th scope="col">${skillName(task)}</th>`)}</tr></thead><tbody>${rows}</tbody></table></div>`;
}
