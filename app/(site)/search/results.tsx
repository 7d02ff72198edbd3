import { headers } from "next/headers";
import type { ReactNode } from "react";
import { AccountControls } from "@/components/account/controls";
import { AccountList } from "@/components/account/list";
import { Post } from "@/components/post/post";
import { Pager } from "@/components/ui/pager";
import { Empty } from "@/components/ui/section";
import { currentActor } from "@/lib/accounts/session";
import { isRefusal, type Refusal } from "@/lib/config/refusal";
import { limits } from "@/lib/config/site";
import type { Cursor, Page } from "@/lib/db/paging";
import type { Actor } from "@/lib/db/schema/actors";
import { search } from "@/lib/federation/resolve";
import type { PostView } from "@/lib/posts/view";
import type { Viewer } from "@/lib/posts/visibility";
import { limitSearches, searchAccounts, searchPosts, searchTags } from "@/lib/search";

/** `type` narrows the results to "accounts" or "posts". */
type Props = { query: string; type?: string; cursor: Cursor };
type Found = { accounts?: Actor[]; tags?: string[]; posts?: Page<PostView>; refusal?: Refusal };

/** How many accounts and hashtags stand above the posts. */
const FEW = 5;

function refused(error: unknown): Found {
  if (!isRefusal(error)) throw error;
  return { refusal: error };
}

/** What a whole handle or address names, fetched from its server if need be. */
async function lookUp(viewer: Viewer, query: string): Promise<Found> {
  const { actor, post } = await search(viewer, query);
  return { accounts: actor && [actor], posts: post && { items: [post] } };
}

async function find(viewer: Viewer, { query, type, cursor }: Props): Promise<Found> {
  await limitSearches(viewer, await headers());
  if (type === "posts") return { posts: await searchPosts(viewer, query, cursor) };
  if (type === "accounts")
    return { accounts: await searchAccounts(viewer, query, { limit: 2 * limits.pageSize }) };
  const exact = await lookUp(viewer, query).catch(refused);
  if ((exact.accounts || exact.posts) && /.[@/]/.test(query)) return exact;
  // "@name" asks for an account, not for every post that mentions it.
  const wantsPosts = !/^[@!]\S+$/.test(query);
  const [similar, tags, posts] = await Promise.all([
    searchAccounts(viewer, query, { limit: FEW + 1 }),
    searchTags(viewer, query, { limit: FEW }),
    wantsPosts ? searchPosts(viewer, query) : undefined,
  ]);
  const accounts = new Map([...(exact.accounts ?? []), ...similar].map((actor) => [actor.id, actor]));
  return { accounts: [...accounts.values()], tags, posts, refusal: exact.refusal };
}

function Group({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <section className="grid grid-cols-1 gap-4">
      <h2 className="eyebrow">{title}</h2>
      {children}
    </section>
  );
}

function Advice({ viewer, query }: { viewer: Viewer; query: string }): ReactNode {
  if (viewer) return "Try whole words, or fewer. For someone on another server, type their full handle.";
  return (
    <>
      <a
        href={`/login?next=${encodeURIComponent(`/search?q=${encodeURIComponent(query)}`)}`}
        className="link"
      >
        Sign in
      </a>{" "}
      to look on other servers.
    </>
  );
}

export async function Results(props: Props): Promise<ReactNode> {
  const { query: q, type } = props;
  const viewer = await currentActor();
  const {
    accounts = [],
    tags = [],
    posts = { items: [] },
    refusal,
  } = await find(viewer, props).catch(refused);
  if (accounts.length + tags.length + posts.items.length === 0) {
    return (
      <Empty title={refusal?.status === 429 ? "Please wait a moment" : "Nothing found"}>
        {refusal?.message ?? <Advice viewer={viewer} query={q} />}
      </Empty>
    );
  }
  const shown = type === "accounts" ? accounts : accounts.slice(0, FEW);
  return (
    <>
      {refusal && <p className="text-sm text-muted">{refusal.message}</p>}
      {accounts.length > 0 && (
        <Group title="Accounts">
          <AccountList
            page={{ items: shown }}
            controls={(actor) => viewer && <AccountControls actor={actor} />}
          />
          <Pager name="type" next={shown.length < accounts.length ? "accounts" : undefined} query={{ q }}>
            More accounts
          </Pager>
        </Group>
      )}
      {tags.length > 0 && (
        <Group title="Hashtags">
          <p className="flex flex-wrap gap-2">
            {tags.map((tag) => (
              <a key={tag} href={`/tags/${encodeURIComponent(tag)}`} className="button max-w-full">
                <bdi className="truncate">#{tag}</bdi>
              </a>
            ))}
          </p>
        </Group>
      )}
      {posts.items.length > 0 && (
        <Group title="Posts">
          {posts.items.map((post) => (
            <Post key={post.id} post={post} />
          ))}
          <Pager next={posts.next} query={{ q, type: "posts" }}>
            Older posts
          </Pager>
        </Group>
      )}
    </>
  );
}
