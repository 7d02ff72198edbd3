import type { ReactNode } from "react";

type Props = {
  next: string | undefined;
  name?: string;
  /** The rest of the link's query string. */
  query?: Record<string, string>;
  children?: ReactNode;
};

/** The link to a list's next page, if it has one. */
export function Pager({ next, name = "before", query, children = "Show more" }: Props): ReactNode {
  if (!next) return null;
  return (
    <a
      href={`?${new URLSearchParams({ ...query, [name]: next })}`}
      rel="next"
      className="button my-2 justify-self-center"
    >
      {children}
    </a>
  );
}
