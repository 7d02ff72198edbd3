import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, statSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { hasPart } from "@/lib/config/parts";
import { freePort } from "@/scripts/support/ports";
import { createDatabase, query, tempDir } from "../support/database";
import { cleanEnv } from "../support/environment";
import { family, signal, startNode } from "../support/processes";
import { copyProject } from "../support/project";
import { bundled } from "../support/scripts";
import { startSite } from "../support/site";

const alive = (processes: { pid: number }[]) => processes.filter(({ pid }) => family(pid).length > 0);

test("runs on the embedded database, in a private folder with spaces, and leaves no process behind", async () => {
  const DATA_DIR = join(tempDir("my site's "), "new data");
  const site = await startSite({ embedded: true, fromSource: true, env: { DATA_DIR, WEB_ORIGIN: "" } });
  onTestFinished(() => site.stop(), 60_000);
  expect(site.setupLink).toMatch(`http://localhost:${site.env.PORT}/setup?token=`);
  expect(await (await fetch(`${site.url}/api/health`)).json()).toEqual({ status: "ok" });
  const show =
    "select current_setting('fsync') a, current_setting('listen_addresses') b, current_setting('server_encoding') c";
  expect(await site.sql(show)).toEqual([{ a: "on", b: "127.0.0.1", c: "UTF8" }]);
  expect(statSync(join(DATA_DIR, "postgres/password")).mode & 0o077).toBe(0);
  await expect(query(site.databaseUrl.replace(/:\w+@/, ":wrong@"), "select")).rejects.toThrow(/password/);

  // A command joins the running database, and leaves it running.
  expect((await site.cli(["account", "create", "Alice"], "a long password\n")).stdout).toBe(
    "Created @alice.\n",
  );
  expect((await fetch(`${site.url}/api/health`)).status).toBe(200);

  // Ctrl-C signals the whole group.
  let processes = site.processes();
  expect(processes.filter(({ command }) => /postgres|worker|next/.test(command)).length).toBeGreaterThan(3);
  signal(-site.pid, "SIGINT");
  expect((await site.stop()).code).toBe(0);
  await expect.poll(() => alive(processes)).toEqual([]);

  // With the site down, commands start the database between them.
  const tokens = await Promise.all([1, 2].map(() => site.cli(["token", "create", "ALICE"])));
  for (const { stdout, output } of tokens) expect(stdout, output).toMatch(/^[\w-]{43}\n$/);
  expect(site.processes()).toEqual([]);

  await site.restart();
  expect(await site.tokenOwner(tokens[0].stdout.trim())).toBe("alice");
  expect(site.output().match(/setup\?token/g)).toHaveLength(1);

  processes = site.processes();
  signal(site.pid, "SIGKILL");
  await expect.poll(() => alive(processes)).toEqual([]);
}, 240_000);

test("the embedded database runs from a checkout that only its owner can enter", async () => {
  const cwd = copyProject();
  const args = ["--import=tsx", "scripts/cli.ts", "account", "create", "alice"];
  const printed = execFileSync(process.execPath, args, { cwd, env: cleanEnv(), input: "a long password" });
  expect(String(printed)).toBe("Created @alice.\n");
});

test("a bad start ends with one line that names the cause", async () => {
  const taken = createServer().listen(0);
  await once(taken, "listening");
  onTestFinished(() => void taken.close());
  const cases = [
    [{ QUEUE_MODE: "sometimes" }, /QUEUE_MODE must be/],
    [{ PORT: String(taken.address().port) }, /Port \d+ is taken/],
    [{ DATABASE_URL: `postgres://me:secret@127.0.0.1:${await freePort()}/db` }, /DATABASE_URL.*ECONNREFUSED/],
    [{ DATA_DIR: "package.json/data" }, /DATA_DIR/],
    [{ VERCEL: "1" }, /DATABASE_URL is not set/],
  ] as const;
  for (const [env, message] of cases) {
    const settings = { PORT: String(await freePort()), DATA_DIR: tempDir(), ...env };
    const { code, output } = await startNode([bundled("launch"), "start"], settings).done;
    expect(output).toMatch(message);
    expect(output).not.toContain("secret");
    expect([code, output.trim().split("\n").length]).toEqual([1, 1]);
  }
});

test("commands refuse bad input in one line, and change a password", async () => {
  const DATABASE_URL = await createDatabase();
  const cli = (line: string, stdin?: string) =>
    startNode([bundled("cli"), ...line.split(" ")], { DATABASE_URL }, stdin).done;
  const hash = async () => (await query(DATABASE_URL, "select password from logins"))[0].password;
  expect(await cli("account create alice", "")).toMatchObject({
    code: 1,
    output: expect.stringMatching(/^Error: password.*\n$/),
  });
  expect(await cli("token create nobody")).toMatchObject({
    code: 1,
    output: "Error: There is no account named nobody.\n",
  });
  expect(await cli("account delete")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("token create NAME"),
  });
  await cli("account create alice", "no line end");
  const before = await hash();
  expect((await cli("password reset alice", "from Windows\r\n")).code).toBe(0);
  const { verifyPassword } = await import("better-auth/crypto");
  expect(await verifyPassword({ hash: before, password: "no line end" })).toBe(true);
  expect(await verifyPassword({ hash: await hash(), password: "from Windows" })).toBe(true);
});

// Next.js allows one development server in a folder, and yours may be running.
test.runIf(process.env.CI)(
  "`npm run dev` starts from nothing, adds no file to the project, and stops whole",
  async () => {
    const files = readdirSync(".");
    const dev = startNode(["scripts/launch.ts", "dev"], {
      PORT: String(await freePort()),
      DATA_DIR: tempDir(),
    });
    onTestFinished(() => dev.stop(), 60_000);
    await dev.waitFor(/setup\?token=\S+\n/);
    await dev.waitFor(/worker is running/);
    const link = dev.printed.output.match(/http\S+setup\?token=\S+/)?.[0];
    expect(await (await fetch(link)).text()).toContain('type="password"');
    if (hasPart("neighbour")) {
      await dev.waitFor(/next door:\s+\S+\n/);
      const neighbour = dev.printed.output.match(/next door:\s+(\S+)/)?.[1];
      expect(await (await fetch(neighbour)).text()).toContain("@neighbour@127.0.0.1");
    }
    const processes = family(dev.pid);
    signal(-dev.pid, "SIGINT");
    expect((await dev.done).code).toBe(0);
    await expect.poll(() => alive(processes)).toEqual([]);
    expect(readdirSync(".")).toEqual(files);
  },
  240_000,
);
