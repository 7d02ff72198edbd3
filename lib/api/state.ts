// What an account's apps share: how far it has read, and its defaults for new posts.
import { and, eq } from "drizzle-orm";
import { z } from "zod";
import { parseOrRefuse } from "@/lib/config/refusal";
import { db } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { appState } from "@/lib/db/schema/api";
import { markRead, newestRead } from "@/lib/timelines/notifications";
import { cursorParam } from "./cursors";
import { names, optional } from "./params";
import type { Routes } from "./route";

export const PRIVACIES = ["public", "unlisted", "private", "direct"] as const;
const TIMELINES = ["home", "notifications"] as const;

type Timeline = (typeof TIMELINES)[number];
type Marker = { last_read_id: string; version: number; updated_at: string };
export type Defaults = { privacy: (typeof PRIVACIES)[number]; sensitive: boolean; language: string | null };
type State = Record<Timeline, Marker> & { defaults: Defaults };

async function getState<Key extends keyof State>(actor: Actor, key: Key): Promise<State[Key] | undefined> {
  const [row] = await db
    .select()
    .from(appState)
    .where(and(eq(appState.actorId, actor.id), eq(appState.key, key)));
  return row?.value as State[Key] | undefined;
}

export async function setState<Key extends keyof State>(
  actor: Actor,
  key: Key,
  value: State[Key],
): Promise<void> {
  await db
    .insert(appState)
    .values({ actorId: actor.id, key, value })
    .onConflictDoUpdate({ target: [appState.actorId, appState.key], set: { value } });
}

export const defaultsOf = async (actor: Actor): Promise<Defaults> =>
  (await getState(actor, "defaults")) ?? { privacy: "public", sensitive: false, language: null };

const nextMarker = (old: Marker | undefined, id: string): Marker => ({
  last_read_id: id,
  version: (old?.version ?? 0) + 1,
  updated_at: new Date().toISOString(),
});

/** Notifications that were read on the site's own page count as read in apps too. */
async function markerOf(actor: Actor, timeline: Timeline): Promise<Marker | undefined> {
  const stored = await getState(actor, timeline);
  const read = timeline === "notifications" && (await newestRead(actor));
  return read && read > (stored?.last_read_id ?? "") ? nextMarker(stored, read) : stored;
}

const position = optional(z.object({ last_read_id: cursorParam }));

export const stateRoutes: Routes = {
  "GET /api/v1/markers read:statuses": async ({ actor, params }) => {
    const { timeline } = parseOrRefuse(z.object({ timeline: names }), params);
    const asked = TIMELINES.filter((name) => timeline?.includes(name));
    return Object.fromEntries(
      await Promise.all(asked.map(async (name) => [name, await markerOf(actor, name)])),
    );
  },
  "POST /api/v1/markers write:statuses": async ({ actor, params }) => {
    const given = parseOrRefuse(z.object({ home: position, notifications: position }), params);
    const saved: Partial<Record<Timeline, Marker>> = {};
    for (const name of TIMELINES) {
      const id = given[name]?.last_read_id;
      if (!id) continue;
      saved[name] = nextMarker(await getState(actor, name), id);
      await setState(actor, name, saved[name]);
      if (name === "notifications") await markRead(actor, id);
    }
    return saved;
  },
  "GET /api/v1/preferences read:accounts": async ({ actor }) => {
    const { privacy, sensitive, language } = await defaultsOf(actor);
    return {
      "posting:default:visibility": privacy,
      "posting:default:sensitive": sensitive,
      "posting:default:language": language,
      "reading:expand:media": "default",
      "reading:expand:spoilers": false,
    };
  },
};
