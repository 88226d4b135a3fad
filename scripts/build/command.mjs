// Replaces the command and its worker with a bundle each. Node takes about a millisecond to find, read and link a module,
// and scoring one word needs some 250 of them. A module that is imported on demand is still run only then.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { bundle, ROOT, readManifest } from "./bundling.mjs";

/** Every run imports these. Any other package is loaded from where it is installed, when it is used. */
const BUNDLED_PACKAGES = ["yargs", "p-limit"];
/** As Biome formats it: a default, then names or a namespace, from anything but a relative path. */
const PACKAGE_IMPORT = /^import (?!type )(?:(\w+),? )?(?:\{([^}]*)\} |\* as (\w+) )?from "([^."][^"]*)";/gm;

/** A bundle's imports all move to its top, and would load every package at once. An awaited one stays in its module. */
function awaitPackages(source) {
  return source.replace(PACKAGE_IMPORT, (statement, main, names = "", namespace, specifier) => {
    if (BUNDLED_PACKAGES.includes(specifier)) return statement;
    const values = names.split(",").filter((name) => name.trim() && !name.trim().startsWith("type "));
    const fields = [...(main ? [`default: ${main}`] : []), ...values.map((name) => name.replace(" as ", ": "))];
    return `const ${namespace ?? `{ ${fields.join()} }`} = await import("${specifier}");`;
  });
}

const startQuickly = {
  name: "start-quickly",
  setup(build) {
    const rewrite = (filter, loader, change) =>
      build.onLoad({ filter }, ({ path }) => ({ loader, contents: change(readFileSync(path, "utf8")) }));
    rewrite(/\.ts$/, "ts", awaitPackages);
    // yargs finds its messages from the address of one of its own files.
    const address = 'new URL("lib/platform-shims/esm.mjs", import.meta.resolve("yargs/package.json"))';
    rewrite(/yargs[\\/]lib[\\/]platform-shims[\\/]esm\.mjs$/, "js", (text) =>
      text.replaceAll("import.meta.url", address),
    );
    // It lays out the help on every run. Ours is ASCII, so it can do without loading Unicode's tables of widths.
    rewrite(/string-width[\\/]index\.js$/, "js", () => "export default (text) => text.length;");
  },
};

export default async function buildCommand() {
  const { dependencies, optionalDependencies } = readManifest(".");
  const packages = Object.keys({ ...dependencies, ...optionalDependencies });
  await bundle({
    entryPoints: ["cli/main.ts", "pipeline/extraction/workers/worker-main.ts"],
    outdir: join(ROOT, "dist"),
    splitting: false,
    // Less to read on every run. Names are kept and lines are short, so a stack trace still says where it is.
    minifyWhitespace: true,
    lineLimit: 160,
    external: [...packages.filter((name) => !BUNDLED_PACKAGES.includes(name)), "@tensorflow/*"],
    plugins: [startQuickly],
  });
}
