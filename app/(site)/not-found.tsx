import type { ReactNode } from "react";
import { Panel } from "@/components/site/panel";

export default function NotFound(): ReactNode {
  return (
    <Panel
      title="Nothing here"
      description="The address may be wrong, or what stood here was deleted or is not public."
    >
      <a href="/" className="button justify-self-start">
        Back to the home page
      </a>
    </Panel>
  );
}
