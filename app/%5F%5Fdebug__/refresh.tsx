"use client";

import { useRouter } from "next/navigation";
import { type ReactNode, useEffect, useState } from "react";

/** Reloads the page's data every 3 s, while it is in view and the box is ticked. */
export function Refresh(): ReactNode {
  const router = useRouter();
  const [live, setLive] = useState(true);
  useEffect(() => {
    const timer = setInterval(() => live && !document.hidden && router.refresh(), 3_000);
    return () => clearInterval(timer);
  }, [router, live]);
  return (
    <label className="flex min-h-8 items-center gap-2 whitespace-nowrap text-sm text-muted">
      <input type="checkbox" className="size-4" checked={live} onChange={() => setLive(!live)} />
      Refresh every 3 s
    </label>
  );
}
