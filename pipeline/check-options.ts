import { inspect } from "node:util";
import { UsageError } from "../common/errors.ts";

const PATHS = [
  "data",
  "out",
  "scoresOut",
  "details",
  "model",
  "recogniser",
  "predictions",
  "labels",
  "against",
  "textgrids",
  "bands",
] as const;
const CALLBACKS = ["onProgress", "onWarning", "onNote", "onFold"];

/** Catches what callers in plain JavaScript may pass to the library's `command`, before Node fails on it obscurely. */
export function checkOptions(
  command: string,
  options: unknown,
  required: readonly (typeof PATHS)[number][] = [],
): void {
  if (typeof options !== "object" || options === null) {
    const example = required.length > 0 ? `, such as { ${required.map((name) => `${name}: "…"`).join(", ")} }` : "";
    throw new UsageError(`${command} takes an object of options${example}, not ${inspect(options)}.`);
  }
  const given = options as Record<string, unknown>;
  for (const name of required) {
    if (given[name] === undefined)
      throw new UsageError(`${command} needs the option ${name}, a path. Add ${name}: "…".`);
  }
  const check = (name: string, isValid: boolean, expected: string): void => {
    if (given[name] === undefined || isValid) return;
    throw new UsageError(`${name} must be ${expected}, not ${inspect(given[name])}.`);
  };
  for (const name of PATHS) {
    check(
      name,
      typeof given[name] === "string" || (name === "recogniser" && given[name] === null),
      "a path, as a string",
    );
  }
  for (const name of CALLBACKS) check(name, typeof given[name] === "function" || given[name] === null, "a function");
}
