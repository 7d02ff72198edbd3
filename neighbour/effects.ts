// What Mastodon does with an activity whose sender is proved. Each rule says in words what came of it.
import { type Doc, docOf, docsOf, idOf, listOf } from "@/lib/peer/json";
import { isShown } from "@/lib/peer/mastodon";
import type { Neighbour } from "./neighbour";
import type { Person } from "./state";

const DAY_MS = 86_400_000;

type Arrival = { neighbour: Neighbour; from: Person; activity: Doc; object: Doc; id: string; trace?: string };
type Effect = (arrival: Arrival) => string | Promise<string>;

const timeOf = (value: unknown): number => Date.parse(String(value)) || 0;

const create: Effect = ({ neighbour, from, object, id, trace }) => {
  const { me, state } = neighbour;
  if (!isShown(object)) return `Ignored: Mastodon shows no ${object.type}.`;
  if (state.deleted.includes(id)) return "Ignored: a post of that id was deleted.";
  if (neighbour.post(id)) return "Ignored: it has that post already.";
  const parent = neighbour.post(idOf(object.inReplyTo));
  const isReply = parent?.author === me.id;
  if (isReply && parent.object.type === "Question" && object.name) return `A vote for "${object.name}".`;
  const isAddressed = [...listOf(object.to), ...listOf(object.cc)].includes(me.id);
  if (!from.accepted && !isAddressed && !isReply) return "Ignored: it concerns nobody here.";
  neighbour.keep(object, from.id, trace);
  const isMention =
    isAddressed && docsOf(object.tag).some((tag) => tag.type === "Mention" && tag.href === me.id);
  return isMention ? "Shown, with a notification of the mention." : "Shown.";
};

const update: Effect = async (arrival) => {
  const { neighbour, from, object, id, trace } = arrival;
  if (id === from.id) return `Refreshed the profile of ${(await neighbour.meet(id)).handle}.`;
  const post = neighbour.post(id);
  if (!post) {
    const isRecent = Date.now() - timeOf(object.published) < DAY_MS;
    return isRecent ? create(arrival) : "Ignored: the post is unknown here, and over a day old.";
  }
  if (post.author !== from.id) return "Ignored: the post is someone else's.";
  const isEdit = timeOf(object.updated) > timeOf(post.object.updated);
  const { oneOf, anyOf, votersCount, closed, likes, shares } = object;
  const counts = { oneOf, anyOf, votersCount, closed, likes, shares };
  neighbour.keep(isEdit ? object : { ...post.object, ...counts }, from.id, isEdit ? trace : undefined);
  return isEdit ? "Edited." : "Refreshed the counts. An edit would need a later time in updated.";
};

const remove: Effect = ({ neighbour, from, id }) => {
  const { state } = neighbour;
  if (id === from.id) {
    state.people = state.people.filter((person) => person !== from);
    state.posts = state.posts.filter((post) => post.author !== id);
    return `Forgot ${from.handle} and its posts.`;
  }
  const post = neighbour.post(id);
  if (post && post.author !== from.id) return "Ignored: the post is someone else's.";
  neighbour.forget(id);
  return post ? "Removed the post." : "It had no such post, and will now never take it.";
};

const announce: Effect = async ({ neighbour, from, id, trace }) => {
  let post = neighbour.post(id);
  if (!post && !from.accepted) return "Ignored: it concerns nobody here.";
  if (!post) {
    const object = await neighbour.me.fetch(id);
    post = neighbour.keep(object, (await neighbour.meet(String(idOf(object.attributedTo)))).id, trace);
  }
  post.boostedBy = from.handle;
  return `Shown as boosted by ${from.handle}.`;
};

const follow: Effect = ({ neighbour, from, activity, id }) => {
  if (id !== neighbour.me.id) return "Ignored: there is no such account here.";
  from.followsUs = true;
  const followed = { id: activity.id, type: "Follow", actor: from.id, object: id };
  // A failure shows in the traffic.
  neighbour.send(from.inbox, neighbour.me.activity("Accept", followed)).catch(() => {});
  return `${from.handle} follows the neighbour.`;
};

const answer: Effect = ({ neighbour, from, activity, object, id }) => {
  const isOurs = id === from.follow?.id || (object.type === "Follow" && object.actor === neighbour.me.id);
  if (!from.follow || !isOurs) return "Ignored: it answers no Follow of the neighbour's.";
  from.accepted = activity.type === "Accept";
  if (!from.accepted) from.follow = undefined;
  return from.accepted
    ? `The neighbour follows ${from.handle}.`
    : `${from.handle} refused or ended the follow.`;
};

const undo: Effect = ({ neighbour, from, object }) => {
  if (object.type === "Follow") from.followsUs = false;
  const post = neighbour.post(idOf(object.object));
  if (object.type === "Announce" && post?.boostedBy === from.handle) post.boostedBy = undefined;
  return `${from.handle} took back its ${object.type ?? "activity"}.`;
};

const EFFECTS = new Map<unknown, Effect>(
  Object.entries({
    Create: create,
    Update: update,
    Delete: remove,
    Announce: announce,
    Follow: follow,
    Accept: answer,
    Reject: answer,
    Undo: undo,
    Like: ({ from }) => `${from.handle} likes the post.`,
    Block({ from }) {
      Object.assign(from, { follow: undefined, accepted: false, followsUs: false });
      return `${from.handle} blocked the neighbour, which ends both follows.`;
    },
  } satisfies Record<string, Effect>),
);

export async function takeEffect(neighbour: Neighbour, activity: Doc, trace?: string): Promise<string> {
  const effect = EFFECTS.get(activity.type);
  if (!effect) return `The neighbour does nothing with ${activity.type}.`;
  const from = neighbour.person(activity.actor) ?? (await neighbour.meet(String(activity.actor)));
  const [object, id = ""] = [docOf(activity.object), idOf(activity.object)];
  return effect({ neighbour, from, activity, object, id, trace });
}
