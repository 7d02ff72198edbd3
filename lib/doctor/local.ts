import { localAccounts } from "@/lib/accounts/find";
import { env, handleHost, origin } from "@/lib/config/env";
import { keepIdentity } from "@/lib/db/identity";
import { pendingMigrations } from "@/lib/db/status";
import { storage } from "@/lib/media/storage";
import { countSetAside, laneDepths } from "@/lib/queue/table";
import { type Check, need } from "./report";

const LATE_SECONDS = 120;
const PROBE = "doctor-probe";

async function checkSettings(): Promise<string> {
  await keepIdentity();
  const { ALLOW_PRIVATE_ADDRESSES, ABANDON_ORIGIN, QUEUE_MODE, CRON_SECRET, RECOVERY_TOKEN } = env();
  need(
    !ALLOW_PRIVATE_ADDRESSES,
    "Strangers can make the site fetch from your private network.",
    "Unset ALLOW_PRIVATE_ADDRESSES.",
    "warn",
  );
  need(!ABANDON_ORIGIN, "ABANDON_ORIGIN is needed for one start only.", "Unset it.", "warn");
  need(!RECOVERY_TOKEN, "RECOVERY_TOKEN is needed only while you are locked out.", "Unset it.", "warn");
  need(
    QUEUE_MODE !== "request" || CRON_SECRET,
    "A quiet site may leave jobs waiting.",
    "Set CRON_SECRET, so that the daily cron can run.",
    "warn",
  );
  return origin();
}

async function checkMigrations(): Promise<string> {
  const pending = await pendingMigrations();
  need(
    pending === 0,
    `${pending} have not been applied.`,
    "Run `npm start`, or deploy again; each applies them.",
  );
  return "all applied";
}

async function checkQueue(): Promise<string> {
  const lanes = await laneDepths();
  const total = (count: "due" | "later" | "failed"): number =>
    lanes.reduce((sum, lane) => sum + lane[count], 0);
  const waiting = total("due") + total("later");
  const late = Math.max(...lanes.map(({ oldestMs }) => oldestMs ?? 0)) / 1000;
  need(
    late <= LATE_SECONDS,
    `A job has been due for ${Math.round(late / 60)} min, and ${waiting} are waiting.`,
    "Start a worker with `npm start` or `npm run worker`, or add more. In request mode, call /api/cron.",
  );
  const unknown = (await countSetAside()).map(({ kind, jobs }) => `${jobs} of ${kind}`);
  need(
    unknown.length === 0,
    `Jobs that this version does not know are being kept: ${unknown.join(", ")}.`,
    "Deploy the version that added them, and they will run.",
    "warn",
  );
  return `${waiting} waiting, ${total("failed")} given up on`;
}

async function checkStorage(): Promise<string> {
  const { S3_BUCKET_URL, BLOB_READ_WRITE_TOKEN, BLOB_STORE_ID, VERCEL, DATA_DIR } = env();
  if (!(S3_BUCKET_URL || BLOB_READ_WRITE_TOKEN || BLOB_STORE_ID)) {
    need(!VERCEL, "Uploads have nowhere to go.", "Connect a public Blob store, and deploy again.");
    return `on disk, in ${DATA_DIR}`;
  }
  await storage().put(PROBE, Buffer.from("doctor"));
  await storage().remove(PROBE);
  return `${S3_BUCKET_URL ? "S3" : "Vercel Blob"} takes files`;
}

/** Checks this copy's settings, database and storage, and gives the handle of an account, if there is one. */
export async function checkLocal(check: Check): Promise<string | undefined> {
  await check("settings", checkSettings);
  if (!(await check("migrations", checkMigrations))) return undefined;
  await check("queue", checkQueue);
  await check("storage", checkStorage);
  const [account] = (await localAccounts()).items;
  return account && `${account.username}@${handleHost()}`;
}
