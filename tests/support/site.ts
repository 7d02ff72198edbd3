import { hash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { hashPassword } from "better-auth/crypto";
import { v7 as newId } from "uuid";
import { hasPart } from "@/lib/config/parts";
import { freePort } from "@/scripts/support/ports";
import { createDatabase, query, tempDir } from "./database";
import { family, type Settings, signal, startNode } from "./processes";
import { bundled } from "./scripts";

const CREATE_ACCOUNT = `with
  actor as (insert into actors (id, type, username, is_owner)
    values ($1::text::uuid, 'Person', $2, not exists (select from actors where is_owner))),
  account as (insert into users (id, name, email) values ($1, $2, $2 || '@users.invalid')),
  login as (insert into logins (id, user_id, account_id, provider_id, password) values ($1, $1, $1, 'credential', $3))
  insert into api_tokens (hash, actor_id) values ($4, $1::text::uuid)`;

export type Site = Awaited<ReturnType<typeof startSite>>;

/** Runs the production build as `npm start` does, on a free port and a database of its own. */
export async function startSite(options: { env?: Settings; embedded?: boolean; fromSource?: boolean } = {}) {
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
  const script = (name: "launch" | "cli") => (options.fromSource ? `scripts/${name}.ts` : bundled(name));
  const runs: ReturnType<typeof startNode>[] = [];
  const launcher = () => runs[runs.length - 1];

  async function start() {
    runs.push(startNode([script("launch"), "start"], env));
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
    cli: (args: string[], stdin?: string) => startNode([script("cli"), ...args], env, stdin).done,

    /** The first account is the owner. */
    async createAccount(username: string) {
      const [password, token] = [`password of ${username}`, newId()];
      await site.sql(CREATE_ACCOUNT, [
        newId(),
        username,
        await hashPassword(password),
        hash("sha256", token, "hex"),
      ]);
      return { username, password, token };
    },
    /** Whom an API token signs in. The core alone makes and keeps tokens, but takes none. */
    async tokenOwner(token: string): Promise<string | undefined> {
      if (!hasPart("api")) {
        const owners = "select username from api_tokens join actors on actors.id = actor_id where hash = $1";
        return (await site.sql(owners, [hash("sha256", token, "hex")]))[0]?.username;
      }
      const headers = { authorization: `Bearer ${token}` };
      return (await (await fetch(`${site.url}/api/v1/accounts/verify_credentials`, { headers })).json())
        .username;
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
