import type { ReactNode } from "react";
import { Picture } from "@/components/ui/picture";
import { getSite } from "@/lib/site/settings";
import { Logo } from "./logo";

/** The owner's icon, or else the signpost. */
export async function SiteLogo(): Promise<ReactNode> {
  const { hasIcon, iconUrl } = await getSite();
  if (!hasIcon) return <Logo className="size-5.5 shrink-0 text-accent" />;
  return <Picture src={iconUrl.replace("512", "96")} alt="" className="size-7 shrink-0 rounded-md" />;
}
