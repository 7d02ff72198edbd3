import { execFileSync } from "node:child_process";
import { cpSync } from "node:fs";
import { tempDir } from "./database";

/** A copy of the project with its packages, but no build, data or settings, in a private folder. */
export function copyProject() {
  const root = tempDir();
  cpSync(".", root, { recursive: true, filter: (path) => !/^(node_modules|\.[^/]+)$/.test(path) });
  execFileSync("sh", ["-c", 'cp -al node_modules "$0" || cp -a node_modules "$0"', root]);
  return root;
}
