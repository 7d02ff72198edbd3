import type { ReactNode } from "react";
import { Picture } from "@/components/ui/picture";
import { getSite, iconPath } from "@/lib/site/settings";
import { Logo } from "./logo";

/** The owner's icon, or else the signpost. */
export async function SiteLogo(): Promise<ReactNode> {
  const site = await getSite();
  if (!site.hasIcon) return <Logo className="size-5.5 shrink-0 text-accent" />;
  return <Picture src={iconPath(site, "96.png")} alt="" className="size-7 shrink-0 rounded-md" />;
}
