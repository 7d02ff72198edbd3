import { notFound, redirect } from "next/navigation";
import { currentActor } from "@/lib/accounts/session";
import { isId } from "@/lib/db/columns";
import type { Cursor } from "@/lib/db/paging";
import type { Actor } from "@/lib/db/schema/actors";

export type PageProps<Param extends string = never> = {
  params: Promise<Record<Param, string>>;
  searchParams: Promise<Record<string, string | string[] | undefined>>;
};

/** The query string, with the first value of a repeated name. */
export async function queryOf({ searchParams }: PageProps): Promise<Record<string, string | undefined>> {
  const entries = Object.entries(await searchParams);
  return Object.fromEntries(entries.map(([name, value]) => [name, [value].flat()[0]?.replaceAll("\0", "")]));
}

/** Which page of a list is asked for. */
export async function cursorOf(props: PageProps, name = "before"): Promise<Cursor> {
  const before = (await queryOf(props))[name];
  return !before || isId(before) ? { before } : notFound();
}

/** Who is signed in. A visitor is sent to sign in, and then on to `path`. */
export async function requireViewer(path = "/"): Promise<Actor> {
  return (await currentActor()) ?? redirect(`/login?next=${encodeURIComponent(path)}`);
}

export async function requireOwnerViewer(): Promise<Actor> {
  const viewer = await requireViewer("/admin");
  return viewer.isOwner ? viewer : notFound();
}
