import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { onTestFinished, vi } from "vitest";

/** Where a system program is, if it is installed. */
export const findProgram = (name: string) =>
  [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin"].map((dir) => join(dir, name)).find(existsSync);

/** Runs a server until the test ends, in a folder that holds `files`, and waits until it listens. */
export async function startProgram(
  name: string,
  args: string[],
  files: Record<string, string>,
  port: number,
  finished: (stop: () => Promise<void>) => unknown = onTestFinished,
) {
  const cwd = mkdtempSync(join(tmpdir(), `waypost-${name}-`));
  // Started by root, these servers go on as another user.
  chmodSync(cwd, 0o755);
  for (const [file, text] of Object.entries(files)) writeFileSync(join(cwd, file), text);
  const child = spawn(findProgram(name) as string, args, { cwd, stdio: ["ignore", "ignore", "inherit"] });
  const exited = once(child, "exit");
  finished(async () => {
    child.kill("SIGTERM");
    await exited;
    rmSync(cwd, { recursive: true, force: true });
  });
  const listens = () => {
    const socket = connect(port, "127.0.0.1");
    return once(socket, "connect").then(() => socket.destroy().destroyed);
  };
  await vi.waitFor(listens, 60_000);
}
