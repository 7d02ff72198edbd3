import type { ReactNode } from "react";

type Entry = { id: string; name: string; detail: ReactNode; control: ReactNode };

/** Things that an account holds, such as passkeys, each with the button that removes it. */
export function Entries({ items, empty }: { items: Entry[]; empty?: string }): ReactNode {
  if (items.length === 0) return empty && <p className="text-sm text-muted italic">{empty}</p>;
  return (
    <ul className="divide-y divide-line rounded-control border border-line">
      {items.map(({ id, name, detail, control }) => (
        <li key={id} className="flex items-center justify-between gap-3 px-4 py-3 text-sm">
          <div>
            <bdi className="font-medium">{name}</bdi>
            <p className="text-muted">{detail}</p>
          </div>
          {control}
        </li>
      ))}
    </ul>
  );
}
