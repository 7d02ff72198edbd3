// The one import from inside Next.js. Its public `headers()` is asynchronous, and a log call cannot wait.
import { workUnitAsyncStorage } from "next/dist/server/app-render/work-unit-async-storage.external";
import { type Context, readTrace } from "../ids";

const earlyRequests = new WeakMap<object, Context>();

/** The request that woke the process began before we could listen, so its ids come from Next's own store. */
export function contextFromNext(): Context {
  const store = workUnitAsyncStorage.getStore();
  if (store?.type !== "request") return { runtime: "node" };
  const context = earlyRequests.get(store) ?? {
    ...readTrace((name) => store.headers.get(name)),
    runtime: "node",
  };
  earlyRequests.set(store, context);
  return context;
}
