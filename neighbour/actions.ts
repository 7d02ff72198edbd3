// What the page's forms do. One that returns text has it shown.
import { z } from "zod";
import { origin } from "@/lib/config/env";
import { parseOrRefuse, Refusal } from "@/lib/config/refusal";
import { parseJson } from "@/lib/federation/json";
import { type Doc, docOf, hostOf, idOf, PUBLIC } from "@/lib/peer/json";
import { isShown } from "@/lib/peer/mastodon";
import { compose, fullHandle } from "./compose";
import { FAILURES } from "./inbox";
import type { Neighbour } from "./neighbour";
import type { Person, Post } from "./state";

type Action = (neighbour: Neighbour, form: URLSearchParams) => Promise<unknown>;

const read = <T extends z.ZodRawShape>(form: URLSearchParams, shape: T): z.infer<z.ZodObject<T>> =>
  parseOrRefuse(z.object(shape), Object.fromEntries([...form].filter(([, value]) => value.trim())));

const filled = z.string("is empty").trim();
const siteInbox = (): string => `${origin()}/inbox`;

function postIn(neighbour: Neighbour, form: URLSearchParams): Post {
  const post = neighbour.post(form.get("post"));
  if (!post) throw new Refusal("The neighbour no longer has that post.", 404);
  return post;
}

async function follow(neighbour: Neighbour, person: Person): Promise<void> {
  // Noted first, since the Accept can arrive before the answer.
  person.follow = neighbour.me.activity("Follow", person.id);
  await neighbour.send(person.inbox, person.follow).catch((error: unknown) => {
    if (!person.accepted) person.follow = undefined;
    throw error;
  });
}

/** Follows an account, or fetches a post. */
const find: Action = async (neighbour, form) => {
  const { address } = read(form, { address: filled });
  if (!/^https?:/.test(address)) return follow(neighbour, await neighbour.meet(fullHandle(address)));
  const object = await neighbour.me.fetch(address);
  if (object.inbox) return follow(neighbour, await neighbour.meet(address));
  if (!isShown(object)) throw new Refusal(`Mastodon shows no ${object.type}.`);
  neighbour.keep(object, (await neighbour.meet(String(idOf(object.attributedTo)))).id);
};

const unfollow: Action = async (neighbour, form) => {
  const person = neighbour.person(form.get("person"));
  if (!person?.follow) throw new Refusal("The neighbour does not follow that account.");
  await neighbour.send(person.inbox, neighbour.me.activity("Undo", person.follow));
  Object.assign(person, { follow: undefined, accepted: false });
};

const publish: Action = async (neighbour, form) => {
  const { me, state } = neighbour;
  const draft = read(form, {
    text: filled.max(5000, "is longer than 5,000 characters"),
    visibility: z.enum(["public", "unlisted", "followers", "direct"]).default("public"),
    warning: filled.optional(),
    reply: filled.optional(),
  });
  const { note, mentioned } = await compose(neighbour, { ...draft, inReplyTo: draft.reply });
  const isDirect = draft.visibility === "direct";
  if (isDirect && mentioned.length === 0)
    throw new Refusal("A direct post must mention an account of the site.");
  const answered = neighbour.person(neighbour.post(draft.reply)?.author);
  const reader = mentioned[0] ?? state.people.find((person) => person.followsUs || person === answered);
  // Kept first, since the site may fetch it at once.
  const post = neighbour.keep(note, me.id);
  if (!reader)
    return "Posted, but sent to nobody: no account of the site follows the neighbour, or is mentioned.";
  const activity = me.activity("Create", note, { to: note.to, cc: note.cc });
  post.trace = await neighbour.send(reader.inbox, activity).catch((error: unknown) => {
    neighbour.forget(post.id);
    throw error;
  });
};

const remove: Action = async (neighbour, form) => {
  const { id } = postIn(neighbour, form);
  await neighbour.send(
    siteInbox(),
    neighbour.me.activity("Delete", { id, type: "Tombstone" }, { to: [PUBLIC] }),
  );
  neighbour.forget(id);
};

/** Reacts, or takes the reaction back. */
const toggle =
  (type: "Like" | "Announce"): Action =>
  async (neighbour, form) => {
    const [{ me }, post] = [neighbour, postIn(neighbour, form)];
    const audience = type === "Announce" ? { to: [PUBLIC], cc: [post.author, me.followers] } : {};
    const earlier = post[type];
    const activity = earlier ? me.activity("Undo", earlier) : me.activity(type, post.id, audience);
    await neighbour.send(siteInbox(), activity);
    post[type] = earlier ? undefined : activity;
  };

const vote: Action = async (neighbour, form) => {
  const [{ me }, post, choices] = [neighbour, postIn(neighbour, form), form.getAll("choice")];
  if (choices.length === 0) throw new Refusal("Choose an option first.");
  for (const name of choices) {
    const id = `${me.id}#votes/${crypto.randomUUID()}`;
    const note = { id, type: "Note", name, attributedTo: me.id, inReplyTo: post.id, to: post.author };
    await neighbour.send(siteInbox(), me.activity("Create", note, { id: `${id}/activity`, to: post.author }));
    post.voted = [...(post.voted ?? []), name];
  }
};

function parseActivity(json: string): Doc {
  try {
    JSON.parse(json);
  } catch (error) {
    throw new Refusal(`That is not JSON: ${(error as Error).message}.`);
  }
  return parseJson(Buffer.from(json));
}

/** Fills in only what is left out, so that a wrong value reaches the site as it was written. */
const sendJson: Action = async (neighbour, form) => {
  const { me, state } = neighbour;
  const { json, signature } = read(form, {
    json: filled,
    signature: z.enum(["cavage", "rfc9421", "none"]).optional(),
  });
  const activity = me.activity(undefined, undefined, parseActivity(json));
  state.lastJson = json;
  let object = docOf(activity.object);
  if (activity.type === "Create" && object.type) {
    const { id, attributedTo, published } = me.note();
    activity.object = object = { id, attributedTo, published, ...object };
  }
  // Served at its id, in case the site asks for it.
  const isOwn =
    /^(Create|Update)$/.test(String(activity.type)) && hostOf(object) === me.peer.host && object.id !== me.id;
  const post = isOwn ? neighbour.keep(object, me.id) : {};
  Object.assign(post, { trace: await neighbour.send(siteInbox(), activity, signature) });
};

const fail: Action = async (neighbour, form) => {
  const { how, times } = read(form, {
    how: z.enum([...FAILURES.keys()]).optional(),
    times: z.coerce.number().int().positive().default(Number.MAX_SAFE_INTEGER),
  });
  neighbour.failure = how ? { how, times } : undefined;
};

export const ACTIONS = new Map<string, Action>([
  ["/find", find],
  ["/unfollow", unfollow],
  ["/publish", publish],
  ["/delete", remove],
  ["/like", toggle("Like")],
  ["/boost", toggle("Announce")],
  ["/vote", vote],
  ["/json", sendJson],
  ["/fail", fail],
]);
