// A signed-in person, who uses the site's own pages and forms as a browser without JavaScript would.
import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { expect } from "vitest";
import type { Site } from "./site";

type Fields = Record<string, string | number | undefined>;
/** Named as Mastodon names them, since the tests speak of what other servers see. */
export type PostOptions = {
  visibility?: string;
  title?: string;
  language?: string;
  spoiler_text?: string;
  in_reply_to_id?: string;
  media_ids?: string[];
  poll?: { options: string[]; multiple?: boolean; expires_in: number };
};

/** The id that the build gave `${name}Action`, and a page that has it. */
function findAction(name: string) {
  const { node } = JSON.parse(readFileSync(".next/server/server-reference-manifest.json", "utf8"));
  const [id, { workers }] = Object.entries(node).find(([, one]) => one.exportedName === `${name}Action`);
  const pages = Object.keys(workers).map((page) => page.replace(/^app|\/\(\w+\)|\/page$/g, "") || "/");
  return { id, page: pages.filter((page) => !page.includes("[")).sort()[0] };
}

function composerFields({ visibility, spoiler_text, in_reply_to_id, media_ids, poll, ...rest }: PostOptions) {
  return {
    ...rest,
    visibility: visibility === "private" ? "followers" : visibility,
    warning: spoiler_text,
    replyToId: in_reply_to_id,
    attachments: JSON.stringify(media_ids?.map((id) => ({ id }))),
    ...(poll && { type: "Question", seconds: poll.expires_in, multiple: poll.multiple ? "on" : undefined }),
    ...Object.fromEntries(poll?.options.map((option, index) => [`option${index}`, option]) ?? []),
  };
}

/** Signs in on first use, with the password of `createAccount`, unless it is given a cookie. */
export function asUser(site: Site, username = "alice", given?: string) {
  /** Throws what the form would show as its error. */
  async function submit(name: string, fields: Fields, cookie: string, url = site.url) {
    const { id, page } = findAction(name);
    const action = { $ACTION_REF_1: "", "$ACTION_1:0": JSON.stringify({ id, bound: "$@1" }) };
    const body = new FormData();
    for (const [key, value] of Object.entries({
      ...action,
      "$ACTION_1:1": "[{}]",
      $ACTION_KEY: "k",
      ...fields,
    }))
      if (value !== undefined) body.set(key, String(value));
    const headers = { cookie, origin: url };
    const response = await fetch(url + page, { method: "POST", headers, body, redirect: "manual" });
    const html = await response.text();
    if (response.status === 303) return response;
    const state = html.match(/__next_f\.push\(\[2,(.*?)\]\)<\/script>/)?.[1];
    const { error } = JSON.parse(state ?? "null")?.[0] ?? { error: `${name} answered ${response.status}.` };
    if (error) throw new Error(error);
    return response;
  }
  async function signIn() {
    const { headers } = await submit("signIn", { username, password: `password of ${username}` }, "");
    return headers
      .getSetCookie()
      .map((cookie) => cookie.split(";")[0])
      .join("; ");
  }
  let session: Promise<string> | string | undefined = given;
  const cookie = () => (session ??= signIn());

  const user = {
    /** Sends the form of a server action: `act("like", { id })` runs `likeAction`. */
    act: async (name: string, fields: Fields, url?: string) => submit(name, fields, await cookie(), url),
    async publish(source: string, options: PostOptions = {}, url?: string) {
      const fields = { source, ...composerFields(options), key: randomUUID(), next: "post" };
      const path = (await user.act("publish", fields, url)).headers.get("location");
      return { id: path.split("/").at(-1), uri: site.origin + path };
    },
    edit: (editId: string, source: string) => user.act("publish", { editId, source, next: "post" }),
    async page(path: string) {
      const response = await fetch(site.url + path, { headers: { cookie: await cookie() } });
      expect(response.status, path).toBe(200);
      return response.text();
    },
    /** Searches for a handle or an address, and gives the stored row of the account or post that the page shows. */
    async lookUp(query: string) {
      const html = await user.page(`/search?q=${encodeURIComponent(query)}`);
      const [found] = await site.sql(
        `select id, uri from actors where $1 in (uri, '@' || username || '@' || host)
         union all select id, uri from posts where uri = $1`,
        [query],
      );
      expect(found && html.includes(found.id), `${query} is found`).toBe(true);
      return found;
    },
    follow: async (account: string) => user.act("follow", { id: (await user.lookUp(account)).id }),
    async upload(body: Uint8Array) {
      const options = { method: "PUT", headers: { cookie: await cookie() }, body };
      const response = await fetch(`${site.url}/api/upload`, options);
      expect(response.status).toBe(200);
      return response.json();
    },
  };
  return user;
}

export type User = ReturnType<typeof asUser>;
