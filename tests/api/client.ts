import { createToken } from "@/lib/accounts/tokens";
import { serveApi } from "@/lib/api/serve";
import { sampleActor } from "../support/actors";

/** Calls the API in this process. `route` is a method and a path under /api/v1, or a whole path. */
export async function call(route: string, token?: string, body?: object, headers = {}) {
  const [method, path] = route.split(" ");
  const isForm = body instanceof FormData || body instanceof URLSearchParams;
  const response = await serveApi(
    new Request(new URL(path, "http://localhost/api/v1/"), {
      method,
      body: isForm ? body : JSON.stringify(body),
      headers: {
        ...(token && { authorization: `Bearer ${token}` }),
        ...(!isForm && { "content-type": "application/json" }),
        ...headers,
      },
    }),
  );
  const links = [...(response.headers.get("link") ?? "").matchAll(/<(.+?)>; rel="(\w+)"/g)];
  return {
    status: response.status,
    json: await response.json().catch(() => undefined),
    links: Object.fromEntries(links.map(([, url, rel]) => [rel, url])),
  };
}

/** A new account, whose `ask` expects success. */
export async function person() {
  const actor = await sampleActor();
  const token = await createToken(actor);
  async function ask(route: string, body?: object) {
    const { status, json } = await call(route, token, body);
    if (status !== 200) throw new Error(`${status} ${json.error}`);
    return json;
  }
  return {
    ...actor,
    token,
    ask,
    ids: async (path: string) => (await ask(`GET ${path}`)).map(({ id }) => id),
    post: async (status: string, more = {}) => (await ask("POST statuses", { status, ...more })).id,
  };
}
