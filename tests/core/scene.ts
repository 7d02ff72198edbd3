import { afterAll, beforeAll, expect } from "vitest";
import { type Peer, startPeer } from "../support/peer";
import { type Site, startSite } from "../support/site";
import { asUser, type PostOptions, type User } from "../support/user";

export const ACTIVITY_JSON = "application/activity+json";

/** A site whose owner is alice, and a peer, for the tests of one file. */
export function useScene(env: Record<string, string> = {}) {
  const scene = {
    site: undefined as unknown as Site,
    peer: undefined as unknown as Peer,
    user: undefined as unknown as User,
    alice: "",
    inbox: "",

    publish: (text: string, options?: PostOptions) => scene.user.publish(text, options),
    get: (url: string, accept = ACTIVITY_JSON) =>
      fetch(new URL(url, scene.site.url), { headers: { accept } }),

    /** Waits until the queue has nothing due or waiting its turn, and fails if a job did. */
    async settle() {
      const jobs = () =>
        scene.site.sql(
          `select state, output from pgboss.job where state in ('retry', 'failed') or start_after <= now()
            or data->'payload'->>'kind' <> 'poll-counted'`,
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
    await scene.site.createAccount("alice");
    scene.user = asUser(scene.site);
    scene.alice = `${scene.site.origin}/@alice`;
    scene.inbox = `${scene.site.origin}/inbox`;
  });
  afterAll(() => Promise.all([scene.site.stop(), scene.peer.stop()]));
  return scene;
}
