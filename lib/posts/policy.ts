import { actorUri } from "@/lib/accounts/address";
import { Refusal } from "@/lib/config/refusal";
import type { Actor, QuotePolicy } from "@/lib/db/schema/actors";
import type { Interaction, Policy, Post } from "@/lib/db/schema/posts";
import { isShareable } from "./visibility";

export type Permissions = Record<Interaction, boolean>;
/** Whether the viewer follows the author, and the other way round. */
export type Ties = { followers: boolean; following: boolean };

export const policyFor = (quote: QuotePolicy): Policy => ({ quote: quote === "nobody" ? [] : [quote] });

export const quotePolicyOf = ({ policy }: Pick<Post, "policy">): QuotePolicy =>
  (["public", "followers"] as const).find((who) => (policy?.quote ?? ["public"]).includes(who)) ?? "nobody";

/** Whether it takes the viewer's follows to apply a post's policy. */
export const needsTies = ({ policy }: Post): boolean =>
  Object.values(policy ?? {}).some((rule) => !rule.includes("public"));

/** What a viewer who can read a post may do with it. */
export function permissions(post: Post, viewer: Actor | undefined, ties: Ties): Permissions {
  const allows = (interaction: Interaction): boolean =>
    viewer?.id === post.authorId ||
    (post.policy?.[interaction] ?? ["public"]).some((who) =>
      who === "followers" || who === "following"
        ? ties[who]
        : who === "public" || (viewer && who === actorUri(viewer)),
    );
  return {
    // As on GoToSocial, whoever is mentioned may always answer.
    reply: allows("reply") || post.mentionIds.includes(viewer?.id ?? ""),
    like: allows("like"),
    boost: isShareable(post) && allows("boost"),
    quote: isShareable(post) && allows("quote"),
  };
}

export function requirePermission(post: Post & { may: Permissions }, interaction: Interaction): void {
  if (post.may[interaction]) return;
  if (!isShareable(post) && (interaction === "boost" || interaction === "quote"))
    throw new Refusal(
      `Only public and unlisted posts can be ${interaction === "boost" ? "boosted" : "quoted"}.`,
    );
  throw new Refusal(
    `Its author does not allow you to ${interaction.replace("reply", "reply to")} this post.`,
    403,
  );
}
