import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";

/**
 * Marks the scripts that every page starts with, React and Next.js, so that Chrome compiles them on another
 * thread while they download. Otherwise it compiles each module as it first runs, and the page stalls.
 * See https://v8.dev/blog/explicit-compile-hints.
 */
export async function addCompileHints({ distDir }: { distDir: string }): Promise<void> {
  const manifest = await readFile(join(distDir, "build-manifest.json"), "utf8");
  const { rootMainFiles }: { rootMainFiles: string[] } = JSON.parse(manifest);
  for (const file of rootMainFiles.map((name) => join(distDir, name))) {
    const code = await readFile(file, "utf8");
    // The extra line would put a source map off by one.
    if (code.includes("\n//# sourceMappingURL=")) continue;
    await writeFile(file, `//# allFunctionsCalledOnLoad\n${code}`);
  }
}
