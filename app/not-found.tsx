import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Panel } from "@/components/site/panel";
import { site } from "@/lib/config/site";

export const metadata: Metadata = { title: "Nothing here" };

// Next.js sends this along with every page, so it leaves out the site's header and its queries.
export default function NotFound(): ReactNode {
  return (
    <main className="p-4">
      <Panel
        title="Nothing here"
        description="The address may be wrong, or what stood here was deleted or is not public."
      >
        <a href="/" className="button justify-self-start">
          Back to {site.name}
        </a>
      </Panel>
    </main>
  );
}
