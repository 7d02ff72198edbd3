import type { ComponentProps, ReactNode } from "react";

/** A signpost. `app/icon.svg` holds the same shape. */
export function Logo(props: ComponentProps<"svg">): ReactNode {
  return (
    <svg viewBox="0 0 24 24" fill="currentColor" aria-hidden="true" {...props}>
      <path d="M10.75 1h2.5v2H19l3 3.25-3 3.25H6V3h4.75zM18 11v6.5h-4.75V23h-2.5v-5.5H5l-3-3.25L5 11z" />
    </svg>
  );
}
