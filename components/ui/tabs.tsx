"use client";

import { usePathname } from "next/navigation";
import type { ReactNode } from "react";

/** Links to sibling pages, as `{ title: path }`, with the current one marked. */
export function Tabs({ label, links }: { label: string; links: Record<string, string> }): ReactNode {
  const path = decodeURIComponent(usePathname()).toLowerCase();
  return (
    <nav aria-label={label} className="flex flex-wrap gap-x-5 border-b border-line sm:gap-x-7">
      {Object.entries(links).map(([title, href]) => (
        <a key={href} href={href} aria-current={href.toLowerCase() === path && "page"} className="tab">
          {title}
        </a>
      ))}
    </nav>
  );
}
