import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { Refusal } from "@/lib/config/refusal";
import type { Drawing } from "./drawing";

const MAX_WAITING = 30;
const DRAW_SECONDS = 30;
const IDLE_SECONDS = 30;

let thread: Worker | undefined;
let idle: NodeJS.Timeout | undefined;
let last: Promise<unknown> = Promise.resolve();
let waiting = 0;

function stop(): void {
  void thread?.terminate();
  thread = undefined;
}

async function drawNow(drawing: Drawing): Promise<Uint8Array<ArrayBuffer>> {
  clearTimeout(idle);
  thread ??= new Worker(new URL("./drawing.tsx", import.meta.url)).on("error", stop);
  thread.postMessage(drawing);
  try {
    const [png] = await once(thread, "message", { signal: AbortSignal.timeout(DRAW_SECONDS * 1000) });
    // The thread holds tens of megabytes, and is seldom needed.
    idle = setTimeout(stop, IDLE_SECONDS * 1000).unref();
    return png;
  } catch (error) {
    stop();
    throw error;
  }
}

/** Draws a PNG off the thread that answers requests. One at a time, so that it never takes more than a core. */
export async function drawInTurn(drawing: Drawing): Promise<Uint8Array<ArrayBuffer>> {
  if (waiting >= MAX_WAITING) throw new Refusal("Too many pictures are waiting to be drawn.", 503);
  waiting++;
  const drawn = last.then(() => drawNow(drawing)).finally(() => waiting--);
  last = drawn.catch(() => {});
  return drawn;
}
