// Follows the `routes` of the Build Output API, as far as a Next.js app uses them.
import type { Build } from "./build";

/** A request on its way. The routes change all of it. */
export type Routed = {
  path: string;
  query: URLSearchParams;
  headers: Headers;
  status?: number;
  responseHeaders: Headers;
  /** The middleware's own answer. */
  response?: Response;
};

/** The groups that a route's pattern and conditions capture, if it applies. */
function match({ src, has = [], missing = [] }, { path, headers }: Routed) {
  const test = ({ type, key, value = ".*" }) => {
    if (type !== "header") throw new Error(`The stand-in knows no condition on a ${type}.`);
    return headers.get(key)?.match(`^(?:${value})$`);
  };
  const found = [path.match(new RegExp(`^(?:${src})$`, "i")), ...has.map(test)];
  if (found.some((one) => !one) || missing.some(test)) return undefined;
  return Object.assign({ ...found[0] }, ...found.map((one) => one.groups));
}

function goTo(request: Routed, address: string) {
  const { pathname, searchParams } = new URL(address, "http://stand-in.invalid");
  request.path = pathname;
  for (const [name, value] of searchParams) request.query.set(name, value);
}

function applyMiddleware(request: Routed, answer: Response) {
  const said = (name: string) => answer.headers.get(`x-middleware-${name}`);
  if (!said("next") && !said("rewrite")) {
    request.response = answer;
    return;
  }
  const names = said("override-headers")?.split(",");
  if (names) request.headers = new Headers(names.map((name) => [name, said(`request-${name}`) ?? ""]));
  if (said("rewrite")) goTo(request, said("rewrite"));
  for (const [name, value] of answer.headers) {
    if (!name.startsWith("x-middleware-")) request.responseHeaders.append(name, value);
  }
}

/** Leaves in `request.path` the file or function that answers, unless a redirect or the middleware does. */
export async function route(build: Build, request: Routed, middleware: (path: string) => Promise<Response>) {
  const phases: Record<string, object[]> = {};
  let phase = "start";
  for (const one of build.config.routes) {
    if (one.handle) phase = one.handle;
    else phases[phase] = [...(phases[phase] ?? []), one];
  }
  const exists = () => {
    if (request.path === "/") request.path = "/index";
    return build.statics.has(request.path) || build.functions.has(request.path);
  };

  /** Returns whether the request has its answer. */
  async function run(name: string) {
    for (const one of phases[name] ?? []) {
      const groups = match(one, request);
      if (!groups || one.transforms || (name === "error" && one.status !== request.status)) continue;
      const fill = (text: string) => text.replace(/\$(\w+)/g, (_, group) => groups[group] ?? "");
      if (one.middlewarePath) applyMiddleware(request, await middleware(`/${one.middlewarePath}`));
      for (const [key, value] of Object.entries(one.headers ?? {}))
        request.responseHeaders.set(key, fill(value));
      if (one.dest) goTo(request, fill(one.dest));
      request.status = one.status ?? request.status;
      if (request.response || request.responseHeaders.has("location")) return true;
      if (one.check ? exists() : !one.continue) break;
    }
    return exists();
  }

  for (const name of ["start", "filesystem", "rewrite", "miss", "resource", "error"]) {
    if (await run(name)) break;
  }
  if (exists()) await run("hit");
}
