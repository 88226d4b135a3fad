import { defineCommand } from "../command.ts";
import { deviceOption, jobsOption, queueOption, textOption } from "../options.ts";

export const workerCommand = defineCommand({
  usage: "worker",
  summary: "Analyse the clips that other commands put on a queue",
  examples: ["--queue redis://queue-host:6379"],
  options: (parser) =>
    parser.options({
      queue: { ...queueOption.queue, describe: "Redis URL of the queue", demandOption: true },
      ...jobsOption,
      ...deviceOption,
      recogniser: textOption("recogniser", "shipped, fast, or this machine's copy of a recogniser that jobs may need"),
    }),
  async run({ queue, jobs, device, recogniser }, terminal) {
    const stop = new AbortController();
    // Each is heard once, so a second Ctrl-C ends the process without waiting.
    for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => stop.abort());
    const { serveQueue } = await import("../../pipeline/extraction/queue/worker.ts");
    const totals = await serveQueue(queue, {
      ...{ jobs, device, recogniser, signal: stop.signal },
      onNote: (message) => terminal.note(message),
      onWarning: (message) => terminal.warn(message),
    });
    terminal.result(totals, () => `Analysed ${totals.clips} clips in ${totals.batches} batches.`);
  },
});
