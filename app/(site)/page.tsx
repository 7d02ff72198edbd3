import type { ReactNode } from "react";
import { site } from "@/lib/config/site";

export default function HomePage(): ReactNode {
  return (
    <main className="mx-auto max-w-column p-6">
      <h1 className="heading text-5xl">{site.name}</h1>
      <p className="text-muted">{site.description}</p>
    </main>
  );
}
