import { z } from "zod";

/** What may follow `read:` or `write:`, in words for the consent page. */
const SUBJECTS = {
  accounts: "your profile",
  blocks: "whom you block",
  bookmarks: "your bookmarks",
  collections: "your collections",
  conversations: "your conversations",
  favourites: "your likes",
  filters: "your filters",
  follows: "whom you follow",
  lists: "your lists",
  media: "your uploads",
  mutes: "whom you mute",
  notifications: "your notifications",
  reports: "your reports",
  search: "search results",
  statuses: "posts, private ones included",
};

const DESCRIPTIONS = new Map([
  ["read", "Read all that you can, direct posts included"],
  ["write", "Post, delete, like, follow, block and edit your profile, as you"],
  ["follow", "See and change whom you follow, block and mute"],
  ["profile", "See your profile"],
  ...Object.entries(SUBJECTS).flatMap(([subject, words]): [string, string][] => [
    [`read:${subject}`, `See ${words}`],
    [
      `write:${subject}`,
      subject === "statuses" ? "Publish, edit and delete posts, as you" : `Change ${words}`,
    ],
  ]),
]);

/** Apps ask for `push` and `admin:…` whatever the server has, and fail without them. They open nothing here. */
export const SCOPES: string[] = [...DESCRIPTIONS.keys(), "push"];
const isScope = (scope: string): boolean =>
  SCOPES.includes(scope) || /^admin:(read|write)(:\w{1,30})?$/.test(scope);

export const scopeList = z
  .string()
  .max(2_000)
  .transform((text) => [...new Set(text.split(/[\s+]+/).filter(Boolean))])
  .pipe(z.array(z.string().refine(isScope, { error: ({ input }) => `"${input}" is not a scope` })).min(1));

/** Whether any of `granted` includes `scope`. Null is full access. */
export const covers = (granted: string[] | null, scope: string): boolean =>
  granted?.some(
    (one) =>
      one === scope ||
      scope.startsWith(`${one}:`) ||
      (one === "follow" && /^(read|write):(follows|blocks|mutes)$/.test(scope)) ||
      (scope === "profile" && (one === "read" || one === "read:accounts")),
  ) ?? true;

/** One line for each scope that opens something which the others do not. */
export const describeScopes = (scopes: string[]): string[] =>
  scopes
    .filter(
      (scope) =>
        !covers(
          scopes.filter((other) => other !== scope),
          scope,
        ),
    )
    .flatMap((scope) => DESCRIPTIONS.get(scope) ?? []);
