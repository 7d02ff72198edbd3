import { spawnSync } from "node:child_process";
import { readFileSync, rmSync, statSync } from "node:fs";

/** Postgres fills a new lock file at once, so an older empty one was left by a power cut. */
const EMPTY_MS = 5000;

function read(file: string): string {
  try {
    return readFileSync(file, "utf8");
  } catch {
    return "";
  }
}

/** Whether the id belongs to another program, or to a Postgres that has ended but was never collected. */
function isTakenOver(pid: number): boolean {
  // Slim images have no `ps`. On Windows, Postgres tells its own processes apart by itself.
  if (process.platform === "linux") return /^\d+ (?!\(postgres\) [^Z])/.test(read(`/proc/${pid}/stat`));
  if (process.platform === "win32") return false;
  const name = spawnSync("ps", ["-o", "comm=", "-p", String(pid)], { encoding: "utf8" }).stdout?.trim();
  return Boolean(name) && !name.endsWith("postgres");
}

/**
 * Postgres will not start while any process has the id in `postmaster.pid`. After a container is killed, or a
 * machine loses power, the same small ids are handed out again.
 */
export function removeStaleLock(file: string): void {
  const lock = read(file);
  const written = statSync(file, { throwIfNoEntry: false });
  if (!written) return;
  const isStale =
    written.size > 0 ? isTakenOver(Number.parseInt(lock, 10)) : Date.now() - written.mtimeMs > EMPTY_MS;
  if (isStale && read(file) === lock) rmSync(file, { force: true });
}
