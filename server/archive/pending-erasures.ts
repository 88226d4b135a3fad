import { listErasures } from "../store/erasures.ts";
import type { Store } from "../store/store.ts";
import { readRecord } from "./record.ts";

/** The erased streams whose objects remain: those in this archive, and a warning for each of the other archives. */
export async function pendingErasures({ folder }: Pick<Store, "folder">, archive: string | undefined) {
  const here: { path: string; folder: string }[] = [];
  const warnings = new Set<string>();
  for (const path of await listErasures(folder)) {
    const record = await readRecord(path).catch((error: Error) => void warnings.add(error.message));
    if (!record) continue;
    if (record.archive === archive) here.push({ path, folder: record.folder });
    else {
      const remedy = "Serve once with that --archive, and AWS_ENDPOINT_URL as it was then.";
      warnings.add(`${record.archive} still holds streams that were erased here. ${remedy}`);
    }
  }
  return { here, warnings: [...warnings] };
}
