// One instance of a Node function from `vercel build`: `node instance.mjs LAUNCHER`. It prints its port and state.
import { AsyncLocalStorage } from "node:async_hooks";
import { once } from "node:events";
import { createServer } from "node:http";
import { createRequire } from "node:module";

const contexts = new AsyncLocalStorage();
globalThis[Symbol.for("@vercel/request-context")] = { get: () => contexts.getStore() };

// `@vercel/queue` has no setting for its address, and Next.js calls its own site over https, which the stand-in lacks.
const { fetch } = globalThis;
const toStandIn = (url) =>
  String(url)
    .replace(/^https:\/\/\w+\.vercel-queue\.com/, process.env.STAND_IN_QUEUES)
    .replace("https://127.0.0.1:", "http://127.0.0.1:");
globalThis.fetch = (url, init) => fetch(url instanceof Request ? url : toStandIn(url), init);

let pending = 0;
function waitUntil(promise) {
  if (pending++ === 0) console.log("Busy.");
  promise.catch(console.error).then(() => --pending === 0 && console.log("Idle."));
}

const handle = createRequire(import.meta.url)(process.argv[2]);
const server = createServer({ keepAliveTimeout: 120_000 }, (request, response) => {
  const deadline = new Date(Date.now() + 300_000).toISOString();
  waitUntil(once(response, "close"));
  contexts.run({ headers: request.headers, deadline, waitUntil }, handle, request, response);
}).listen(0, "127.0.0.1", () => console.log(`Port ${server.address().port}.`));
