import { connection } from "next/server";
import type { ReactNode } from "react";
import { Panel } from "@/components/site/panel";
import { getSite } from "@/lib/site/settings";

export default async function NotFound(): Promise<ReactNode> {
  await connection();
  const site = await getSite();
  return (
    <Panel
      title="Nothing here"
      description="The address may be wrong, or what stood here was deleted or is not public."
    >
      {/* A page whose metadata calls `notFound()` gets no title from Next.js. */}
      <title>{`Nothing here · ${site.name}`}</title>
      <a href="/" className="button justify-self-start">
        Back to {site.name}
      </a>
    </Panel>
  );
}
