import { ArrowUpRight, Rss } from "lucide-react";
import type { ReactNode } from "react";
import { Contours } from "@/components/ui/contours";
import { compact } from "@/components/ui/count";
import { EmojiText, Html } from "@/components/ui/html";
import { Picture } from "@/components/ui/picture";
import { actorPath, actorUri, handleOf, isLocal } from "@/lib/accounts/address";
import { findActor } from "@/lib/accounts/find";
import type { Actor } from "@/lib/db/schema/actors";
import { AccountControls } from "./controls";
import { Avatar, Identity, Name, tintOf } from "./identity";

const KINDS: Partial<Record<Actor["type"], string>> = {
  Service: "Bot",
  Application: "Bot",
  Group: "Community",
};

export function Banner({ actor }: { actor: Actor }): ReactNode {
  return (
    <div className="tinted -mx-4 h-36 overflow-hidden sm:mx-0 sm:h-56 sm:rounded-card" style={tintOf(actor)}>
      {actor.bannerUrl ? (
        <Picture
          src={actor.bannerUrl}
          alt=""
          loading="eager"
          fetchPriority="high"
          className="size-full object-cover"
        />
      ) : (
        <Contours seed={actor.username} className="size-full opacity-45" />
      )}
    </div>
  );
}

function Counts({ actor }: { actor: Actor }): ReactNode {
  const counts = [
    [actor.postsCount, actor.postsCount === 1 ? "post" : "posts", ""],
    [actor.followersCount, actor.followersCount === 1 ? "follower" : "followers", "/followers"],
    [actor.followingCount, "following", "/following"],
  ] as const;
  return (
    <p className="flex gap-7">
      {counts.map(([count, label, path]) => (
        <a key={path} href={actorPath(actor) + path} className="grid text-sm text-muted hover:text-accent">
          <span className="heading text-xl text-ink">{compact(count)}</span> {label}
        </a>
      ))}
    </p>
  );
}

function Fields({ actor: { fields, emojis } }: { actor: Actor }): ReactNode {
  if (fields.length === 0) return null;
  return (
    <dl className="divide-y divide-line border-y border-line text-sm">
      {fields.map(({ name, html }) => (
        <div key={name + html} className="grid grid-cols-[1fr_2fr] gap-3 py-2.5">
          <dt className="text-muted">
            <EmojiText text={name} emojis={emojis} />
          </dt>
          <Html as="dd" html={html} emojis={emojis} className="prose font-sans text-sm" />
        </div>
      ))}
    </dl>
  );
}

/** Who an account is: the side column of its page. */
export async function About({ actor }: { actor: Actor }): Promise<ReactNode> {
  const movedTo = await findActor(actor.movedToId);
  const kind = KINDS[actor.type];
  const footnote = "flex min-h-6 items-center gap-2 justify-self-start text-sm text-muted hover:text-accent";
  return (
    <div className="-mx-1 -mt-16 grid grid-cols-1 gap-5 self-start px-1 pt-2 pb-1 md:sticky md:top-4 md:max-h-[calc(100dvh-1rem)] md:overflow-y-auto">
      <div className="w-fit rounded-full ring-4 ring-paper sm:ms-6">
        <Avatar actor={actor} size={112} />
      </div>
      <header>
        <h1 className="heading text-4xl/[1.1]">
          <Name actor={actor} />
        </h1>
        <p className="mt-2 text-muted">
          <span className="select-all">{handleOf(actor)}</span>{" "}
          {kind && <span className="badge">{kind}</span>}
        </p>
      </header>
      {movedTo && (
        <div className="grid gap-3 rounded-card bg-wash p-4 text-sm">
          This account has moved to <Identity actor={movedTo} />
        </div>
      )}
      {actor.bioHtml && <Html html={actor.bioHtml} emojis={actor.emojis} className="prose" />}
      <AccountControls actor={actor} />
      <Fields actor={actor} />
      {/* A remote account has a count of posts only once its server's totals have been fetched. */}
      {(isLocal(actor) || actor.postsCount > 0) && <Counts actor={actor} />}
      {isLocal(actor) ? (
        <a href={`${actorPath(actor)}/feed.xml`} className={footnote}>
          <Rss /> Atom feed
        </a>
      ) : (
        <a href={actor.url ?? actorUri(actor)} rel="nofollow noreferrer" className={footnote}>
          <ArrowUpRight /> Full profile on {actor.host}
        </a>
      )}
    </div>
  );
}
