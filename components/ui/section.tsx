import type { ReactNode } from "react";

type Props = { title: string; description?: ReactNode; children: ReactNode };

/** A page in the reading column, under its title. */
export function Column({ title, description, children }: Props): ReactNode {
  return (
    <div className="mx-auto grid max-w-column grid-cols-1 gap-6 pt-6 sm:pt-10">
      <header>
        <h1 className="heading text-4xl">
          <bdi>{title}</bdi>
        </h1>
        {description && <p className="mt-2 text-muted">{description}</p>}
      </header>
      {children}
    </div>
  );
}

/** One subject on a settings page. */
export function Section({ title, description, children }: Props): ReactNode {
  return (
    <section className="card grid grid-cols-1 gap-5 p-5 sm:p-7">
      <header>
        <h2 className="heading text-xl">{title}</h2>
        {description && <p className="mt-1 text-sm/relaxed text-muted">{description}</p>}
      </header>
      {children}
    </section>
  );
}

/** Stands where a list has nothing to show. */
export function Empty({ title, children }: { title: string; children?: ReactNode }): ReactNode {
  return (
    <div className="rounded-card border border-dashed border-edge/50 px-6 py-14 text-center">
      <p className="font-serif text-xl italic">{title}</p>
      {children && <p className="mx-auto mt-2 max-w-sm text-sm/relaxed text-muted">{children}</p>}
    </div>
  );
}
