import { randomBytes } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import { removeStaleLock } from "./lock-file";
import { freePort } from "./ports";
import { handOver, removeCopyOfTools, runTool } from "./postgres-tools";

/** Every process that uses the server shares this lock, and the last one to leave stops it. */
const IN_USE = 0x77617971;
const INITDB = "-U waypost -E UTF8 --locale-provider=builtin --builtin-locale=C.UTF-8 --auth=scram-sha-256";

export type Embedded = { url: string; pidFile: string; close(): Promise<void> };

const linesOf = (file: string): string[] =>
  existsSync(file) ? readFileSync(file, "utf8").trim().split(/\r?\n/) : [];

/** Builds the folder under another name, so that it is there whole or not at all. */
async function initialise(home: string): Promise<void> {
  const draft = mkdtempSync(`${home}-`);
  const [data, password] = [join(draft, "data"), join(draft, "password")];
  try {
    mkdirSync(data, 0o700);
    writeFileSync(password, randomBytes(24).toString("hex"), { mode: 0o600 });
    for (const path of [draft, data, password]) handOver(path);
    await runTool("initdb", data, [...INITDB.split(" "), "--pwfile=../password"]);
    if (!existsSync(home)) renameSync(draft, home);
  } finally {
    removeCopyOfTools(data);
    rmSync(draft, { recursive: true, force: true });
  }
}

/** Joins the Postgres in `dataDir`, first creating or starting it if need be, and restarts it if it dies. */
export async function openEmbedded(dataDir: string, flags = ""): Promise<Embedded> {
  const home = resolve(dataDir, "postgres");
  const data = join(home, "data");
  const pidFile = join(data, "postmaster.pid");
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  if (!existsSync(home)) await initialise(home);
  const [password] = linesOf(join(home, "password"));
  const urlAt = (port: number) => `postgres://waypost:${password}@127.0.0.1:${port}/postgres`;
  let port = 0;
  let closed = false;

  async function connect(triesLeft: number): Promise<pg.Client> {
    const runningAt = port || Number(linesOf(pidFile)[3]) || 0;
    const client = new pg.Client({ connectionString: urlAt(runningAt), connectionTimeoutMillis: 10_000 });
    try {
      if (!runningAt) throw new Error("not running");
      await client.on("error", () => {}).connect();
      await client.query(`select pg_advisory_lock_shared(${IN_USE})`);
      port = runningAt;
      return client.once("end", rejoin);
    } catch (error) {
      if (closed || triesLeft === 0) {
        const log = linesOf(join(data, "server.log"));
        throw new Error(log.findLast((line) => line.includes("FATAL")) ?? String(error));
      }
      const listen = `-h 127.0.0.1 -p ${port || (await freePort())} -c unix_socket_directories=`;
      removeStaleLock(pidFile);
      // This fails while another process starts or stops the server, and the next try finds out which.
      await runTool("pg_ctl", data, ["start", "-l", "server.log", "-o", `${listen} ${flags}`]).catch(() =>
        sleep(1000),
      );
      return connect(triesLeft - 1);
    }
  }

  function rejoin(): void {
    if (closed) return;
    session = connect(Number.POSITIVE_INFINITY);
    session.catch(() => {});
  }

  let session = connect(15);
  await session;

  async function close(): Promise<void> {
    closed = true;
    const client = await session.catch(() => undefined);
    const leave = `select pg_advisory_unlock_all(), pg_try_advisory_lock(${IN_USE}) as last`;
    const result = await client?.query(leave).catch(() => undefined);
    await client?.end();
    if (result?.rows[0].last === false) return;
    await runTool("pg_ctl", data, ["stop", "-m", "fast"]).catch(() => {});
    removeCopyOfTools(data);
  }

  return { url: urlAt(port), pidFile, close };
}
