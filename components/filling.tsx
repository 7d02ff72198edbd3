"use client";

import { useRouter } from "next/navigation";
import { type ReactNode, useEffect } from "react";

/** Shown while the queue fetches more for this page. It reloads the page's data every 2 s, for up to a minute. */
export function Filling({ children }: { children: ReactNode }): ReactNode {
  const router = useRouter();
  useEffect(() => {
    const timer = setInterval(() => router.refresh(), 2_000);
    const end = setTimeout(() => clearInterval(timer), 60_000);
    return () => {
      clearInterval(timer);
      clearTimeout(end);
    };
  }, [router]);
  return (
    <p role="status" className="text-sm text-muted">
      {children}
    </p>
  );
}
