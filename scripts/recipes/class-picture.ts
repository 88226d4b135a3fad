// Makes the README's picture of the class view, with the shipped model: node dist/scripts/recipes/class-picture.js
// The children are made up. Each gives some of the demo's synthetic answers, with more or fewer of them right.
import { mkdtemp, rm, symlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { groupBy } from "../../common/group-by.ts";
import { packagePath } from "../../common/package-root.ts";
import { seededRandom, shuffled } from "../../common/random.ts";
import { readDataset } from "../../pipeline/dataset/dataset.ts";
import { writeCsv } from "../../pipeline/dataset/write-csv.ts";
import { reviewDataset } from "../../pipeline/report.ts";
import { writeReport } from "../../report/review/write-report.ts";
import { launchChromium } from "../benchmarks/chromium.ts";

const SHARES = [0.9, 0.35, 0.8, 1, 0.55, 0.7, 0.9];
const ITEMS_A_TASK = 8;
const BANDS = [
  ["Intensive", "0%"],
  ["Strategic", "50%"],
  ["On track", "75%"],
];

const { rows } = await readDataset(packagePath("data", "demo"), { defaultSplit: "train", needLabels: true });
const random = seededRandom(0);
const answers = SHARES.flatMap((share, child) =>
  [...groupBy(rows, (row) => row.prompt.task).values()].flatMap((items) => {
    const right = Array.from({ length: ITEMS_A_TASK }, random).filter((draw) => draw < share).length;
    const take = (label: 0 | 1, count: number) =>
      shuffled(
        items.filter((row) => row.label === label),
        random,
      ).slice(0, count);
    return [...take(1, right), ...take(0, ITEMS_A_TASK - right)].map((row) => ({
      ...row,
      speaker: `Child ${"ABCDEFG"[child]}`,
    }));
  }),
);

const folder = await mkdtemp(join(tmpdir(), "litscreen-class-"));
const browser = await launchChromium();
try {
  for (const [at, { path }] of answers.entries()) await symlink(path, join(folder, `${at}.wav`));
  // No grade is given, since the demo's voices are adults' and would rightly be doubted.
  const table = answers.map(({ speaker, prompt }, at) => [speaker, prompt.task, prompt.text, `${at}.wav`]);
  await writeCsv(join(folder, "Room 4.csv"), ["speaker", "task", "expected_text", "filename"], table);
  await writeCsv(join(folder, "bands.csv"), ["band", "from"], BANDS);
  const report = join(folder, "report.html");
  await writeReport(await reviewDataset({ data: folder }), { out: report, audioMinutes: 0 });
  const page = await browser.newPage({ viewport: { width: 1000, height: 600 } });
  await page.goto(pathToFileURL(report).href);
  const card = (await page.locator(".room").boundingBox())!;
  const out = packagePath("docs", "class.png");
  await page.screenshot({
    path: out,
    fullPage: true,
    clip: { x: 0, y: 0, width: 1000, height: card.y + card.height + 16 },
  });
  console.log(`Wrote ${out}.`);
} finally {
  await browser.close();
  await rm(folder, { recursive: true });
}
