import type { CSSProperties, ReactNode } from "react";
import { seedOf } from "@/components/ui/contours";
import { EmojiText } from "@/components/ui/html";
import { Picture } from "@/components/ui/picture";
import { actorPath, handleOf, isLocal } from "@/lib/accounts/address";
import type { Actor } from "@/lib/db/schema/actors";

export const nameOf = (actor: Actor): string => actor.name || actor.username;

/** `@alice` for this site's accounts, and the whole handle for others. */
export const shortHandle = (actor: Actor): string =>
  isLocal(actor) ? `@${actor.username}` : handleOf(actor);

/** What to type to mention an account. A person and a community can share a handle, and "!" tells them apart. */
export const mentionOf = (actor: Actor): string =>
  actor.type === "Group" ? shortHandle(actor).replace(/^@/, "!") : shortHandle(actor);

/** The style that gives a `.tinted` element this account's colour. */
export const tintOf = (actor: Actor): CSSProperties =>
  ({ "--hue": (seedOf(actor.username) * 47) % 360 }) as CSSProperties;

export function Avatar({ actor, size = 44 }: { actor: Actor; size?: number }): ReactNode {
  const style = { ...tintOf(actor), width: size, height: size };
  const className = "tinted grid shrink-0 place-items-center rounded-full object-cover";
  if (actor.avatarUrl) return <Picture src={actor.avatarUrl} alt="" className={className} style={style} />;
  const initial = /\p{L}|\p{N}/u.exec(nameOf(actor))?.[0].toUpperCase();
  return (
    <span
      aria-hidden="true"
      data-initial={initial}
      className={`${className} font-serif font-semibold before:content-[attr(data-initial)]`}
      style={{ ...style, fontSize: size * 0.45 }}
    />
  );
}

export function Name({ actor }: { actor: Actor }): ReactNode {
  return <EmojiText text={nameOf(actor)} emojis={actor.emojis} />;
}

/** A name in running text. */
export function NameLink({ actor }: { actor: Actor }): ReactNode {
  return (
    <a href={actorPath(actor)} title={handleOf(actor)} className="font-semibold text-ink hover:underline">
      <Name actor={actor} />
    </a>
  );
}

/** Picture, name and handle, as one link. */
export function Identity({ actor, size }: { actor: Actor; size?: number }): ReactNode {
  return (
    <a href={actorPath(actor)} className="group flex min-w-0 items-center gap-3">
      <Avatar actor={actor} size={size} />
      <span className="grid text-sm/5 sm:text-base/5">
        <span className="truncate font-semibold group-hover:underline">
          <Name actor={actor} />
        </span>{" "}
        <span className="truncate text-sm text-muted">{shortHandle(actor)}</span>
      </span>
    </a>
  );
}
