import type { ReactNode } from "react";
import { Picture } from "@/components/ui/picture";
import type { LinkCard as Card } from "@/lib/db/schema/posts";

export function LinkCard({ card }: { card: Card }): ReactNode {
  return (
    <a
      href={card.url}
      rel="nofollow noreferrer"
      className="flex overflow-hidden rounded-control border border-line transition-colors hover:border-edge"
    >
      {card.imageUrl && (
        <Picture src={card.imageUrl} alt="" className="max-h-36 w-24 shrink-0 bg-wash object-cover sm:w-40" />
      )}
      <span dir="auto" className="grid content-center gap-0.5 px-4 py-3 text-sm text-muted">
        <span className="truncate">{URL.parse(card.url)?.host}</span>
        <span className="line-clamp-2 text-base/snug font-semibold text-ink">{card.title}</span>
        <span className="line-clamp-2">{card.description}</span>
      </span>
    </a>
  );
}
