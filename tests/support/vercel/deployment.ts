import * as asyncHooks from "node:async_hooks";
import * as nodeBuffer from "node:buffer";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { format } from "node:util";
import { EdgeVM } from "@edge-runtime/vm";
import { type Settings, startNode } from "../processes";
import type { Build } from "./build";

export type Deployment = ReturnType<typeof createDeployment>;

/** The Node modules that Vercel's Edge has, as far as Next.js asks for them. */
const EDGE_MODULES = { async_hooks: asyncHooks, buffer: nodeBuffer };

/** A build with an id and settings. Each Node function gets a process when it is first called. */
export function createDeployment(build: Build, id: string, settings: Settings) {
  const env = { ...settings, NODE_ENV: "production", VERCEL_DEPLOYMENT_ID: id, VERCEL_URL: `${id}.invalid` };
  const instances = new Map<string, ReturnType<typeof startNode>>();
  let edgeOutput = "";
  let middleware: EdgeVM | undefined;

  function startEdge(path: string) {
    const { folder, config } = build.functions.get(path);
    const print = (...args) => (edgeOutput += `${format(...args)}\n`);
    const globals = {
      process: { env: { ...env, ...config.environment } },
      AsyncLocalStorage: asyncHooks.AsyncLocalStorage,
      console: { ...console, log: print, info: print, warn: print, error: print },
      require: (name) => EDGE_MODULES[name.replace(/^node:/, "")],
    };
    const code = readFileSync(join(folder, config.entrypoint), "utf8");
    const vm = new EdgeVM({ extend: (context) => Object.assign(context, globals) });
    vm.evaluate(code.replace(/^\s*export default /m, "globalThis.handle = "));
    return vm;
  }

  return {
    id,
    build,
    /** Where the function at a path listens. */
    async urlOf(path: string) {
      const { folder, config } = build.functions.get(path);
      const args = ["tests/support/vercel/instance.mjs", join(folder, config.handler)];
      if (!instances.has(folder)) instances.set(folder, startNode(args, env));
      const instance = instances.get(folder);
      await instance.waitFor(/^Port \d+\./m);
      return `http://127.0.0.1:${instance.printed.stdout.match(/^Port (\d+)\./m)[1]}`;
    },
    runMiddleware(path: string, url: URL, init: RequestInit): Promise<Response> {
      middleware ??= startEdge(path);
      const { handle, Request } = middleware.context;
      return handle(new Request(url.href, init), { waitUntil: (promise) => promise.catch(console.error) });
    },
    /** Whether Vercel could freeze all its functions. */
    isIdle: () =>
      [...instances.values()].every(
        ({ printed }) => printed.stdout.match(/^(Busy|Idle)\.$/gm)?.at(-1) === "Idle.",
      ),
    output: () => edgeOutput + [...instances.values()].map(({ printed }) => printed.output).join(""),
    stop: () => Promise.all([...instances.values()].map((instance) => instance.stop())),
  };
}
