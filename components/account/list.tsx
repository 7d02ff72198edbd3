import type { ReactNode } from "react";
import { Pager } from "@/components/ui/pager";
import type { Page } from "@/lib/db/paging";
import type { Actor } from "@/lib/db/schema/actors";
import { Identity } from "./identity";

type Props = {
  page: Page<Actor>;
  empty?: ReactNode;
  /** The cursor's name, where a page has two lists. */
  cursor?: string;
  controls?: (actor: Actor) => ReactNode;
};

export function AccountList({ page, empty, cursor, controls }: Props): ReactNode {
  if (page.items.length === 0) return empty;
  return (
    <>
      <ul className="card divide-y divide-line">
        {page.items.map((actor) => (
          <li key={actor.id} className="flex flex-wrap items-center justify-between gap-3 px-5 py-4">
            <Identity actor={actor} />
            <div className="flex gap-2 empty:hidden">{controls?.(actor)}</div>
          </li>
        ))}
      </ul>
      <Pager next={page.next} name={cursor} />
    </>
  );
}
