import type { ReactNode } from "react";
import NotFound from "./(site)/not-found";

// For addresses outside the site's layout. Next.js renders this along with every page, so it makes no query of its own.
export default function RootNotFound(): ReactNode {
  return (
    <main className="p-4">
      <NotFound />
    </main>
  );
}
