import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { handleHost, origin } from "@/lib/config/env";
import { newKeyPair } from "@/lib/peer/account";
import type { Doc } from "@/lib/peer/json";

export const KEPT = { posts: 100, traffic: 200, deleted: 1000 };

/** An account on the site. */
export type Person = {
  id: string;
  handle: string;
  name: string;
  inbox: string;
  followers?: string;
  /** The neighbour's Follow of it. */
  follow?: Doc;
  accepted?: boolean;
  followsUs?: boolean;
};

/** `Like` and `Announce` are the neighbour's own, kept for their Undo. */
export type Post = {
  id: string;
  author: string;
  object: Doc;
  trace?: string;
  boostedBy?: string;
  Like?: Doc;
  Announce?: Doc;
  voted?: string[];
};

/** One POST to an inbox, in either direction. */
export type Exchange = {
  direction: "in" | "out";
  at: string;
  body: string;
  status?: number;
  outcome: string;
  trace?: string;
};

/** Lists are newest first. */
export type State = {
  port?: number;
  site: string;
  privateKey: string;
  people: Person[];
  posts: Post[];
  traffic: Exchange[];
  deleted: string[];
  lastJson?: string;
};

export function loadState(file: string): State {
  const site = origin();
  if (!existsSync(file)) {
    const privateKey = String(newKeyPair().privateKey.export({ type: "pkcs8", format: "pem" }));
    return { site, privateKey, people: [], posts: [], traffic: [], deleted: [] };
  }
  const saved = readFileSync(file, "utf8");
  // The site may change its origin until it really federates, and keeps its followers when it does.
  const state: State = JSON.parse(saved.replaceAll(`${JSON.parse(saved).site}/`, `${site}/`));
  for (const person of state.people) person.handle = person.handle.replace(/[^@]+$/, handleHost());
  return { ...state, site };
}

export function saveState(file: string, state: State): void {
  for (const list of ["posts", "traffic", "deleted"] as const) state[list].splice(KEPT[list]);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(`${file}.new`, JSON.stringify(state), { mode: 0o600 });
  renameSync(`${file}.new`, file);
}
