import { spawn } from "node:child_process";
import { once } from "node:events";
import type { Socket } from "node:net";

/** Jobs and requests in hand get this long to finish. */
const GRACE_MS = 25_000;

/** Runs a shell command if this process dies without cleaning up, as after `kill -9`. Returns a way to cancel. */
export function ifKilled(command: string, argument: string): () => void {
  if (process.platform === "win32") return () => {};
  // `read` returns when the pipe closes, which the kernel does for us.
  const guard = spawn("sh", ["-c", `read _; ${command}`, "sh", argument], {
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  });
  guard.unref();
  (guard.stdin as Socket).unref();
  return () => guard.kill("SIGKILL");
}

export type Child = { exited: Promise<void>; stop(): Promise<void> };

/** Starts a Node.js process that never outlives this one. */
export function startChild(args: string[], settings: Record<string, string> = {}): Child {
  const child = spawn(process.execPath, args, {
    env: { ...process.env, ...settings },
    stdio: ["ignore", "inherit", "inherit"],
  });
  const exited = once(child, "exit").then(ifKilled('kill "$1"', String(child.pid)));
  return {
    exited,
    async stop() {
      child.kill("SIGTERM");
      const timer = setTimeout(() => child.kill("SIGKILL"), GRACE_MS);
      await exited;
      clearTimeout(timer);
    },
  };
}
