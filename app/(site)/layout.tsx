import type { ReactNode } from "react";
import { Frame } from "@/components/site/frame";
import { currentActor } from "@/lib/accounts/session";

export default async function SiteLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  return <Frame viewer={await currentActor()}>{children}</Frame>;
}
