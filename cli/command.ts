import type { ArgumentsCamelCase, Argv, CommandModule } from "yargs";
import { onNotice } from "../common/notices.ts";
import { describeFlags, skipUnaskedHelp } from "./help.ts";
import { Terminal } from "./terminal.ts";

interface CommandDefinition<Flags> {
  /** The name, then any positional arguments, as in `score <clip>`. */
  readonly usage: string;
  readonly summary: string;
  /** Calls that `--help` shows, each without "litscreen" and the command's name. */
  readonly examples: readonly string[];
  readonly options: (parser: Argv) => Argv<Flags>;
  /** Imports its heavy modules itself, so that other commands and `--help` start quickly. */
  readonly run: (flags: ArgumentsCamelCase<Flags>, terminal: Terminal) => Promise<void>;
}

export function defineCommand<Flags>(definition: CommandDefinition<Flags>): CommandModule {
  const { usage, summary, examples, options, run } = definition;
  return {
    command: usage,
    describe: summary,
    builder(parser) {
      const declared = options(parser);
      describeFlags(parser);
      skipUnaskedHelp(parser);
      for (const example of examples) parser.example(`$0 ${usage.split(" ")[0]} ${example}`, "");
      return declared;
    },
    async handler(flags) {
      const terminal = new Terminal({ json: flags.json === true, quiet: flags.quiet === true });
      onNotice(({ level, message }) => (level === "note" ? terminal.note(message) : terminal.warn(message)));
      try {
        await run(flags as ArgumentsCamelCase<Flags>, terminal);
      } finally {
        terminal.endProgress();
      }
    },
  };
}
