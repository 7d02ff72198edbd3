import type { ReactNode } from "react";
import { Contours } from "@/components/ui/contours";

type Props = { title: string; description: ReactNode; children?: ReactNode };

/** A page with one thing to say or ask: signing in, an error, a wrong address. */
export function Panel({ title, description, children }: Props): ReactNode {
  return (
    <div className="card mx-auto mt-6 max-w-md overflow-hidden sm:mt-16">
      <Contours seed={title} className="h-32 w-full bg-accent-wash text-accent/50" />
      <div className="grid grid-cols-1 gap-6 p-6 sm:p-8">
        <header>
          <h1 className="heading text-3xl">{title}</h1>
          <p className="mt-2 text-muted">{description}</p>
        </header>
        {children}
      </div>
    </div>
  );
}
