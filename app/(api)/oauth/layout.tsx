import type { Metadata } from "next";
import type { ReactNode } from "react";

export const metadata: Metadata = { robots: { index: false } };

// Without the site's header, since these pages open in an app's own sheet or pop-up.
export default function OAuthLayout({ children }: { children: ReactNode }): ReactNode {
  return <main className="px-4 pb-6">{children}</main>;
}
