// What `--help` says of each flag, and what happens to a flag that is given twice. Both follow from its declaration.
import type { Argv } from "yargs";

/** What yargs records of the declared flags. @types/yargs lacks these methods. */
interface Declarations {
  getOptions(): {
    key: Record<string, boolean>;
    array: string[];
    choices: Record<string, unknown[]>;
    default: Record<string, unknown>;
    defaultDescription: Record<string, string>;
    demandedOptions: Record<string, unknown>;
  };
  getInternalMethods(): {
    getUsageInstance(): { getDescriptions(): Record<string, string | undefined>; cacheHelpMessage(): void };
  };
}

/** Adds choices, defaults and "required" to the descriptions. yargs shows them only beside types, which would mislead. */
export function describeFlags(parser: Argv): void {
  const yargs = parser as unknown as Declarations;
  const declared = yargs.getOptions();
  for (const [name, description] of Object.entries(yargs.getInternalMethods().getUsageInstance().getDescriptions())) {
    const fallback = declared.defaultDescription[name] ?? declared.default[name];
    const facts = [
      declared.choices[name] && `choices: ${declared.choices[name].join(", ")}`,
      fallback !== undefined && `default: ${fallback}`,
      name in declared.demandedOptions && "required",
    ].filter(Boolean);
    if (facts.length > 0) parser.describe(name, `${description} [${facts.join("; ")}]`);
  }
}

/** Before each command, yargs lays out the help in case the command should show it. None of ours does. */
export function skipUnaskedHelp(parser: Argv): void {
  (parser as unknown as Declarations).getInternalMethods().getUsageInstance().cacheHelpMessage = () => {};
}

/** Leaves the last value of each flag that takes one, and returns the names of those that were given more. */
export function keepLastValues(flags: Record<string, unknown>, parser: Argv): string[] {
  const declared = (parser as unknown as Declarations).getOptions();
  const repeated = Object.keys(declared.key).filter(
    (name) => Array.isArray(flags[name]) && !declared.array.includes(name),
  );
  for (const name of repeated) {
    const camelCase = name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
    flags[name] = flags[camelCase] = (flags[name] as unknown[]).at(-1);
  }
  return repeated;
}
