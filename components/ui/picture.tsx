import type { ComponentProps, ReactNode } from "react";

/** Not `next/image`: uploads are resized when they arrive, and remote media must not pass through this site. */
export function Picture({ alt, ...props }: ComponentProps<"img"> & { alt: string }): ReactNode {
  return <img alt={alt} loading="lazy" referrerPolicy="no-referrer" {...props} />;
}
