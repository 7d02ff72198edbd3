import type { ReactNode } from "react";
import { Frame } from "@/components/site/frame";
import NotFound from "./(site)/not-found";

/** For addresses that match no route, which the site's layout does not wrap. */
export default function NoRoute(): ReactNode {
  return (
    <Frame>
      <NotFound />
    </Frame>
  );
}
