import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { cleanEnv } from "./environment";

export type Settings = Record<string, string | undefined>;

/** Starts Node.js in a process group of its own, as a shell would, and keeps what it prints. */
export function startNode(args: string[], env: Settings, stdin = "") {
  const loader = args[0].endsWith(".ts") ? ["--import=tsx"] : [];
  const child = spawn(process.execPath, [...loader, ...args], { env: cleanEnv(env), detached: true });
  const printed = { stdout: "", stderr: "", output: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      printed[stream] += text;
      printed.output += text;
    });
  }
  child.stdin.on("error", () => {}).end(stdin);
  const pid = child.pid as number;
  const onExit = () => signal(-pid, "SIGKILL");
  process.once("exit", onExit);
  const done = once(child, "close").then(([code]) => {
    process.off("exit", onExit);
    return { code, ...printed };
  });
  return {
    pid,
    printed,
    done,
    async waitFor(pattern: RegExp) {
      while (!pattern.test(printed.output)) {
        if (child.exitCode !== null) throw new Error(`${args.join(" ")} ended:\n${(await done).output}`);
        await sleep(50);
      }
    },
    stop() {
      child.kill("SIGTERM");
      return done;
    },
  };
}

export function signal(pid: number, name: NodeJS.Signals) {
  try {
    process.kill(pid, name);
  } catch {
    // It has ended already.
  }
}

/** A process and all that descend from it, of those still alive. */
export function family(pid: number): { pid: number; command: string }[] {
  const rows = execFileSync("ps", ["-Ao", "pid=,ppid=,stat=,args="], { encoding: "utf8" })
    .split("\n")
    .map((line) => line.trim().split(/\s+/))
    .filter(([, , state]) => state && !state.startsWith("Z"))
    .map(([id, parent, , ...args]) => ({ pid: Number(id), parent: Number(parent), command: args.join(" ") }));
  const found = rows.filter((row) => row.pid === pid);
  for (const member of found) found.push(...rows.filter((row) => row.parent === member.pid));
  return found;
}
