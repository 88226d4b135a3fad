import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../../common/package-root.ts";
import { folderWith } from "./folder-with.ts";

/** Written by scripts/reference/released/save-examples.ts. */
export const releasedPath = (name: string, release = "0.1.0") =>
  packagePath("test", "fixtures", "released", release, name);

/** Stored models leave out their graphs, and check them by checksum. Whoever replaces a shipped graph must keep it here. */
const GRAPH_FOLDERS = { "0.1.0": releasedPath(""), "0.2.0": packagePath("models", "shipped", "recogniser") };

/** A copy of a whole model folder, as that release wrote it. */
export function releasedModel(name: string, release = "0.1.0"): string {
  const folder = folderWith();
  cpSync(releasedPath(name, release), folder, { recursive: true });
  const { graphs = { "model.onnx": {} } } = JSON.parse(
    readFileSync(join(folder, "recogniser", "recogniser.json"), "utf8"),
  );
  for (const graph of Object.keys(graphs))
    cpSync(join(GRAPH_FOLDERS[release], graph), join(folder, "recogniser", graph));
  return folder;
}
