import type { ComponentProps, ReactNode } from "react";
import { LOGO_PATH } from "@/lib/site/logo";

export function Logo(props: ComponentProps<"svg">): ReactNode {
  return (
    <svg viewBox="0 0 24 24" fill="currentColor" aria-hidden="true" {...props}>
      <path d={LOGO_PATH} />
    </svg>
  );
}
