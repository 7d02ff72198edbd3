import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { freePort } from "@/scripts/support/ports";
import { createDatabase, query, tempDir } from "./database";
import { family, type Settings, signal, startNode } from "./processes";

const CREATE_ACCOUNT = `
  const { createAccount } = await import("./lib/accounts/create.ts");
  const { createToken } = await import("./lib/accounts/tokens.ts");
  const [username, password] = process.argv.slice(1);
  console.log(await createToken(await createAccount({ username, password })));
  process.exit();`;

export type Site = Awaited<ReturnType<typeof startSite>>;

/** Runs the production build as `npm start` does, on a free port and a database of its own. */
export async function startSite(options: { env?: Settings; embedded?: boolean } = {}) {
  const port = options.env?.PORT ?? String(await freePort());
  const env: Settings = {
    PORT: port,
    DATA_DIR: tempDir(),
    DATABASE_URL: options.embedded ? "" : (options.env?.DATABASE_URL ?? (await createDatabase())),
    WEB_ORIGIN: `http://127.0.0.1:${port}`,
    ALLOW_PRIVATE_ADDRESSES: "true",
    ...options.env,
  };
  const embeddedFile = (name: string) => {
    const file = join(env.DATA_DIR as string, "postgres", name);
    return existsSync(file) ? readFileSync(file, "utf8").split("\n") : [];
  };
  const runs: ReturnType<typeof startNode>[] = [];
  const launcher = () => runs[runs.length - 1];

  async function start() {
    runs.push(startNode(["scripts/launch.ts", "start"], env));
    await launcher().waitFor(/is running at .*\n/);
  }
  await start();

  const site = {
    env,
    /** Where the server listens, which differs from `origin` if WEB_ORIGIN was given. */
    url: `http://127.0.0.1:${port}`,
    get origin() {
      return env.WEB_ORIGIN || `http://localhost:${port}`;
    },
    /** The domain in handles. */
    get host() {
      return env.HANDLE_HOST || new URL(site.origin).host;
    },
    get databaseUrl() {
      const [[password], [, , , at]] = [embeddedFile("password"), embeddedFile("data/postmaster.pid")];
      return env.DATABASE_URL || `postgres://waypost:${password}@127.0.0.1:${at}/postgres`;
    },
    get setupLink() {
      return site.output().match(/first account:\s+(\S+)/)?.[1] as string;
    },
    get pid() {
      return launcher().pid;
    },
    /** The launcher, its children and the embedded Postgres. */
    processes: () => [...family(site.pid), ...family(Number(embeddedFile("data/postmaster.pid")[0]))],
    /** All that was printed, across restarts. */
    output: () => runs.map((run) => run.printed.output).join(""),
    sql: (text: string, values?: unknown[]) => query(site.databaseUrl, text, values),
    cli: (args: string[], stdin?: string) => startNode(["scripts/cli.ts", ...args], env, stdin).done,

    /** The first account is the owner. One process does both steps, which halves the wait. */
    async createAccount(username: string) {
      const password = `password of ${username}`;
      const args = ["--input-type=module", "-e", CREATE_ACCOUNT, username, password];
      const result = await startNode(args, { ...env, DATABASE_URL: site.databaseUrl }).done;
      if (result.code !== 0) throw new Error(result.output);
      return { username, password, token: result.stdout.trim() };
    },
    stop: () => launcher().stop(),
    /** `kill -9` of every process, the embedded Postgres too. */
    async kill() {
      for (const { pid } of site.processes()) signal(pid, "SIGKILL");
      await launcher().done;
    },
    /** Starts again on the same port and data, after a stop if it still runs. */
    async restart(changes: Settings = {}) {
      await site.stop();
      Object.assign(env, changes);
      await start();
    },
  };
  return site;
}
