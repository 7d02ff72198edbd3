import { expect } from "vitest";
import type { Json } from "../support/peer";
import { startSite } from "../support/site";

/** A site with one account, and that account's side of the client API. */
export async function startLocal() {
  const site = await startSite();
  const { token } = await site.createAccount("alice");
  async function api(path: string, body?: Json, method = body ? "POST" : "GET"): Promise<Json> {
    const response = await fetch(`${site.origin}/api/${path}`, {
      method,
      headers: { authorization: `Bearer ${token}`, "content-type": "application/json" },
      body: JSON.stringify(body),
    });
    expect(response.status, await response.clone().text()).toBe(200);
    return response.json();
  }
  return {
    site,
    api,
    alice: `${site.origin}/@alice`,
    inbox: `${site.origin}/inbox`,
    publish: (fields: Json = {}) => api("v1/statuses", { status: "A sample note.", ...fields }),
    search: (query: string) => api(`v2/search?resolve=true&q=${encodeURIComponent(query)}`),
  };
}

export type Local = Awaited<ReturnType<typeof startLocal>>;
