import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    globalSetup: ["scripts/build/kernels.mjs", "scripts/build/pages.mjs", "test/support/private-cache.ts"],
    include: ["test/**/*.test.ts"],
    // Copies of ONNX Runtime, which must load as Node loads them.
    server: { deps: { external: [/dist\/engines\//] } },
    // By default two cores run one file at a time, though many tests only wait for a server or a browser.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
