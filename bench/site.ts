import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import pg from "pg";
import { settings } from "@/lib/config/env";
import { hasPart } from "@/lib/config/parts";
import { Refusal } from "@/lib/config/refusal";
import { openEmbedded } from "@/scripts/support/embedded";
import { freePort } from "@/scripts/support/ports";
import { compose, signIn } from "./forms";
import { seedFollowers } from "./seed";
import { byApi, connect, type Post, type Target, type Tools } from "./target";

export type Site = Target & {
  origin: string;
  token: string;
  post: Post;
  database: pg.Pool;
  /** Gives the cookie of a new session. */
  signIn(): Promise<string>;
  /** Seconds from the command to a healthy site: with no database yet, and with one. */
  firstStart: number;
  /** Postgres comes back on another port, so `database` and the server's figures end here. */
  restart(): Promise<number>;
  /** Resident megabytes of the web server and the worker. Postgres is not counted. */
  memory(): Promise<number>;
};

const run = promisify(execFile);
const running = new Set<() => Promise<void>>();

export const stopSites = (): Promise<unknown> => Promise.all([...running].map((stop) => stop()));

async function memoryBelow(parent: number | undefined): Promise<number> {
  const { stdout } = await run("ps", ["-A", "-o", "ppid=,rss=,args="]);
  const rows = stdout.split("\n").filter((row) => /next|worker/.test(row));
  const children = rows.map((row) => row.trim().split(/\s+/)).filter(([ppid]) => Number(ppid) === parent);
  return children.reduce((sum, [, kilobytes]) => sum + Number(kilobytes) / 1024, 0);
}

/** Runs the production build as `npm start` does, with default settings and its own embedded Postgres. */
export async function startSite(tools: Tools, label: string, changes: string[]): Promise<Site> {
  if (!existsSync(".next/BUILD_ID"))
    await once(spawn("npm run build", { shell: true, stdio: [0, 2, 2] }), "exit");
  const [folder, port] = [mkdtempSync(join(tmpdir(), "waypost-bench-")), await freePort()];
  const [origin, log] = [`http://localhost:${port}`, join(folder, "output.log")];
  const env = {
    ...process.env,
    // An empty value also hides the one in a .env file, so a real database or bucket is never touched.
    ...Object.fromEntries(Object.keys(settings.shape).map((name) => [name, ""])),
    ...Object.fromEntries(changes.map((change) => change.split(/=(.*)/s))),
    DATABASE_URL: "",
    DATA_DIR: folder,
    PORT: String(port),
    ALLOW_PRIVATE_ADDRESSES: "true",
  };
  let pid: number | undefined;
  let halt = async (): Promise<void> => {};
  running.add(async function stop() {
    await halt();
    running.delete(stop);
    rmSync(folder, { recursive: true, force: true });
  });

  async function start(): Promise<number> {
    await halt();
    const [began, output] = [performance.now(), openSync(log, "a")];
    const args = ["--import=tsx", "scripts/launch.ts", "start"];
    const launcher = spawn(process.execPath, args, { env, stdio: ["ignore", output, output] });
    const exited = once(launcher, "exit");
    pid = launcher.pid;
    halt = async () => {
      launcher.kill();
      await exited;
    };
    while ((await tools.http.send({ url: `${origin}/api/health` }).catch(() => {}))?.status !== 200) {
      if (launcher.exitCode !== null)
        throw new Refusal(`The site did not start:\n${readFileSync(log, "utf8")}`);
      await sleep(50);
    }
    return (performance.now() - began) / 1000;
  }

  const password = crypto.randomUUID();
  async function cli(command: string): Promise<string> {
    const result = run(process.execPath, ["--import=tsx", "scripts/cli.ts", ...command.split(" ")], { env });
    result.child.stdin?.end(password);
    return (await result).stdout.trim();
  }

  const firstStart = await start();
  await cli("account create alice");
  const token = await cli("token create alice");
  const cookie = hasPart("api") ? undefined : await signIn(origin, "alice", password);
  const post: Post = cookie ? (note) => compose(origin, cookie, note) : byApi(tools.http, origin, token);
  const { url: databaseUrl, close } = await openEmbedded(folder);
  await close();
  const database = new pg.Pool({ connectionString: databaseUrl, max: 1 }).on("error", () => {});
  return {
    ...(await connect(tools, label, { url: origin, account: "alice", token, databaseUrl, post })),
    setFollowers: (accounts) => seedFollowers(database, accounts),
    memory: () => memoryBelow(pid),
    signIn: () => signIn(origin, "alice", password),
    restart: start,
    firstStart,
    origin,
    token,
    post,
    database,
  };
}
