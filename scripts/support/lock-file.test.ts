import { spawn } from "node:child_process";
import { chownSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { query, tempDir } from "@/tests/support/database";
import { openEmbedded } from "./embedded";
import { removeStaleLock } from "./lock-file";

test("the embedded Postgres starts after a stale lock file, and a live one is left alone", async () => {
  const folder = tempDir();
  const first = await openEmbedded(folder, "-c fsync=off");
  removeStaleLock(first.pidFile);
  const lock = readFileSync(first.pidFile, "utf8");
  await first.close();

  // As in a restarted container: the id now belongs to another program of the same user.
  const { uid, gid } = statSync(join(folder, "postgres/data"));
  const other = spawn("sleep", ["600"], { uid, gid });
  onTestFinished(() => void other.kill());
  for (const stale of [lock.replace(/\d+/, String(other.pid)), ""]) {
    writeFileSync(first.pidFile, stale);
    chownSync(first.pidFile, uid, gid);
    utimesSync(first.pidFile, 0, 0);
    const again = await openEmbedded(folder, "-c fsync=off");
    expect(await query(again.url, "select 1 as one").finally(again.close)).toEqual([{ one: 1 }]);
  }
});
