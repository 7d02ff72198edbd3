import { afterAll, beforeAll, expect } from "vitest";
import { type Json, type Peer, startPeer } from "../support/peer";
import { type Site, startSite } from "../support/site";

export const ACTIVITY_JSON = "application/activity+json";

/** A site whose owner is alice, and a peer, for the tests of one file. */
export function useScene(env: Record<string, string> = {}) {
  let token: string;
  const scene = {
    site: undefined as unknown as Site,
    peer: undefined as unknown as Peer,
    alice: "",
    inbox: "",

    /** Calls the client API as alice. */
    async api(method: string, path: string, body?: Json, status = 200): Promise<Json> {
      const headers = { authorization: `Bearer ${token}`, "content-type": "application/json" };
      const response = await fetch(`${scene.site.url}/api/${path}`, {
        method,
        headers,
        body: JSON.stringify(body),
      });
      const json = await response.json();
      expect(response.status, JSON.stringify(json)).toBe(status);
      return json;
    },
    publish: (status: string, rest: Json = {}) => scene.api("POST", "v1/statuses", { status, ...rest }),
    get: (url: string, accept = ACTIVITY_JSON) =>
      fetch(new URL(url, scene.site.url), { headers: { accept } }),

    /** Waits until the queue has nothing due, and fails if a job did. */
    async settle() {
      const jobs = () =>
        scene.site.sql(
          "select state, output from pgboss.job where state in ('retry', 'failed') or start_after <= now()",
        );
      await expect.poll(jobs, { interval: 25, timeout: 20_000 }).toEqual([]);
    },
    /** The stored post with this ActivityPub id, once the queue is idle. */
    async stored(uri: string) {
      await scene.settle();
      return (await scene.site.sql("select * from posts where uri = $1", [uri]))[0];
    },
    async count(from: string, values?: unknown[]) {
      await scene.settle();
      return (await scene.site.sql(`select count(*)::int as n from ${from}`, values))[0].n;
    },
  };
  beforeAll(async () => {
    [scene.site, scene.peer] = await Promise.all([
      startSite({ env }),
      startPeer({ requireSignedFetches: true }),
    ]);
    ({ token } = await scene.site.createAccount("alice"));
    scene.alice = `${scene.site.origin}/@alice`;
    scene.inbox = `${scene.site.origin}/inbox`;
  });
  afterAll(() => Promise.all([scene.site.stop(), scene.peer.stop()]));
  return scene;
}
