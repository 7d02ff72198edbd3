// Runs after `next build` compiles, and keeps React and Next.js out of the way of a page's first paint.
// `rootMainFiles` is not a public part of Next.js: tests/browser/scripts.test.ts fails if an upgrade changes it.
import { hash } from "node:crypto";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";

/**
 * Lets Chrome compile a script on another thread while it downloads. Otherwise it compiles each module as it
 * first runs, and the page stalls. See https://v8.dev/blog/explicit-compile-hints.
 */
async function addCompileHint(path: string): Promise<void> {
  const code = await readFile(path, "utf8");
  // The extra line would put a source map off by one.
  if (code.includes("\n//# sourceMappingURL=")) return;
  await writeFile(path, `//# allFunctionsCalledOnLoad\n${code}`);
}

/** A script that loads `files`. They get its own prefix and query, which name the CDN and the deployment. */
function loaderOf(files: string[]): string {
  return `for (const file of ${JSON.stringify(files)}) {
  const script = document.createElement("script");
  script.src = document.currentScript.getAttribute("src").replace(/static\\/chunks\\/start-\\w+\\.js/, file);
  document.head.append(script);
}
`;
}

/** Pages then name one small loader, so the styles and pictures are on their way before the framework is. */
export async function startFrameworkLast({ distDir }: { distDir: string }): Promise<void> {
  const manifestPath = join(distDir, "build-manifest.json");
  const manifest: { rootMainFiles: string[] } = JSON.parse(await readFile(manifestPath, "utf8"));
  for (const file of manifest.rootMainFiles) await addCompileHint(join(distDir, file));
  const code = loaderOf(manifest.rootMainFiles);
  const loader = `static/chunks/start-${hash("sha256", code).slice(0, 12)}.js`;
  await writeFile(join(distDir, loader), code);
  await writeFile(manifestPath, JSON.stringify({ ...manifest, rootMainFiles: [loader] }));
}
