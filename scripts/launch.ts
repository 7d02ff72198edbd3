// `npm run dev` and `npm start`: the database, the migrations, the worker and the site.
import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { setupLink } from "@/lib/accounts/setup";
import { env, origin, overrideEnv } from "@/lib/config/env";
import { Refusal } from "@/lib/config/refusal";
import { site } from "@/lib/config/site";
import * as listed from "@/parts/scripts";
import { type Child, ifKilled, startChild } from "./support/children";
import { withDatabase } from "./support/database";
import { freePort } from "./support/ports";
import { run, stopSignal } from "./support/run";

const [, , command, ...args] = process.argv;
const dev = command === "dev";
Object.assign(process.env, { NODE_ENV: dev ? "development" : "production" });

/** Left alone, V8 lets a busy heap grow fourfold between collections. `next dev` cannot take this flag. */
const HEAP_FLAGS = ["--heap-growing-percent=50"];

async function checkStart(): Promise<void> {
  const options = { port: { type: "string", short: "p" }, hostname: { type: "string", short: "H" } } as const;
  const { port, hostname } = parseArgs({ args, options }).values;
  overrideEnv({ ...(port && { PORT: port }), ...(hostname && { LISTEN_HOST: hostname }) });
  const { PORT, LISTEN_HOST } = env();
  await freePort(PORT, LISTEN_HOST).catch((error: NodeJS.ErrnoException) => {
    if (error.code === "EADDRINUSE")
      throw new Refusal(`Port ${PORT} is taken. Free it, or set PORT to another.`);
    throw new Refusal(`Cannot listen at PORT and LISTEN_HOST: ${error.message}.`);
  });
  if (!dev && !existsSync(".next/BUILD_ID"))
    throw new Refusal("There is no build: run `npm run build` first.");
}

function startWeb(): Child {
  const { PORT, LISTEN_HOST, TRUST_PROXY } = env();
  return startChild([
    ...(dev ? [] : HEAP_FLAGS),
    ...(TRUST_PROXY ? [] : ["--import=./scripts/support/distrust-forwarded.mjs"]),
    "node_modules/next/dist/bin/next",
    dev ? "dev" : "start",
    `--port=${PORT}`,
    ...(LISTEN_HOST ? [`--hostname=${LISTEN_HOST}`] : []),
  ]);
}

/** In development the worker restarts when its code changes. */
function startWorker(sharesCores: boolean): Child {
  const flags = dev ? ["--watch", "--watch-preserve-output"] : HEAP_FLAGS;
  // Each busy connection is a Postgres process, and more of them than cores only slow the site down.
  const connections = Math.min(env().DATABASE_POOL_SIZE, sharesCores ? availableParallelism() + 1 : Infinity);
  return startChild([...flags, "--import=tsx", "scripts/worker.ts"], {
    DATABASE_POOL_SIZE: String(connections),
  });
}

async function announce(link: string | undefined, notes: (string | undefined)[]): Promise<void> {
  const { PORT, LISTEN_HOST, ALLOW_PRIVATE_ADDRESSES } = env();
  const host = LISTEN_HOST?.includes(":") ? `[${LISTEN_HOST}]` : (LISTEN_HOST ?? "localhost");
  while (!(await fetch(`http://${host}:${PORT}/api/health`).catch(() => undefined))) await sleep(100);
  if (ALLOW_PRIVATE_ADDRESSES) {
    console.warn(
      "Warning: ALLOW_PRIVATE_ADDRESSES lets strangers reach your private network. It is for tests.",
    );
  }
  const next = link ? ` Create the first account:\n\n  ${link}\n` : "";
  console.log(`\n${site.name} is running at ${origin()}.${next}`);
  for (const note of notes) if (note) console.log(note);
}

await run(
  async () => {
    const stopped = stopSignal();
    await checkStart();
    await withDatabase(async (embedded) => {
      if (embedded) process.once("exit", ifKilled('kill -INT "$(head -n 1 "$1")"', embedded.pidFile));
      const link = await setupLink();
      const parts = dev ? Object.values<listed.ScriptsPart>(listed) : [];
      const notes = await Promise.all(parts.map((part) => part.develop?.()));
      const children = [
        startWeb(),
        ...(env().QUEUE_MODE === "resident" ? [startWorker(Boolean(embedded))] : []),
      ];
      void announce(link, notes);
      // Half a site is worse than none: if a part dies, all stop, and the service manager starts afresh.
      const died = Promise.race(children.map((child) => child.exited)).then(() => sleep(200, true));
      const failed = await Promise.race([stopped, died]);
      await Promise.all(children.map((child) => child.stop()));
      if (failed) throw new Refusal("The web server or the worker stopped; see above for why.");
    });
  },
  { dev },
);
