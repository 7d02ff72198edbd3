"use client";

import { type ReactNode, useId } from "react";

type Props = { label: string; icon: ReactNode; className?: string; children: ReactNode };

/** A native popover, so it closes on Escape or a click outside with no script. Fill it with `.menu-item`s. */
export function Menu({ label, icon, className = "icon-button", children }: Props): ReactNode {
  // On the server `useId` counts anew in each request, so a page's menu could open that of the layout around it.
  const id = useId();
  return (
    <>
      <button type="button" popoverTarget={id} aria-label={label} className={className}>
        {icon}
      </button>
      <div id={id} popover="auto" className="popover">
        {children}
      </div>
    </>
  );
}
