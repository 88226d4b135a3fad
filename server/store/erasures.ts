// An erased stream's archive records outlive it here, until the objects that they name are gone too.
import { randomUUID } from "node:crypto";
import { mkdir, readdir } from "node:fs/promises";
import { join } from "node:path";
import { renamePatiently } from "../../common/rename.ts";
import { PRIVATE_FOLDER, syncFolder, unlessMissing } from "./files.ts";

const ERASURES_FOLDER = "erasures";
/** One for each place that the stream has been archived to. */
const RECORD_NAME = /^archive-[0-9a-f]+\.json$/;

export async function keepArchiveRecords(streamFolder: string, storeFolder: string): Promise<void> {
  const erasures = join(storeFolder, ERASURES_FOLDER);
  for (const name of (await readdir(streamFolder).catch(unlessMissing)) ?? []) {
    if (!RECORD_NAME.test(name)) continue;
    if (await mkdir(erasures, { recursive: true, mode: PRIVATE_FOLDER })) await syncFolder(storeFolder);
    await renamePatiently(join(streamFolder, name), join(erasures, `${randomUUID()}.json`));
    await syncFolder(erasures);
  }
}

export async function listErasures(storeFolder: string): Promise<string[]> {
  const folder = join(storeFolder, ERASURES_FOLDER);
  const names = (await readdir(folder).catch(unlessMissing)) ?? [];
  return names.filter((name) => name.endsWith(".json")).map((name) => join(folder, name));
}
