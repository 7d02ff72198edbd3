// What a post or an actor should become, read from its document without any of the site's code.
import { DomUtils, parseDocument } from "htmlparser2";
import { expect } from "vitest";
import { type Json, PUBLIC } from "../support/peer";
import { idOf, listOf } from "../support/peer-client";
import type { Site } from "../support/site";

const squeeze = (text: string) => text.replace(/\s/g, "");
/** The visible characters of some HTML. A custom emoji counts as its name. */
const wordsOf = (html?: string) =>
  squeeze(
    DomUtils.textContent(
      parseDocument(
        (html ?? "")
          .replace(/<(script|style)\b.*?<\/\1>/gs, "")
          .replace(/<img [^>]*alt="(:\w+:)"[^>]*>/g, "$1"),
      ),
    ),
  );
const ofType = (items: Json, type: string) => listOf(items).filter((item) => item.type === type);
/** Mastodon's archives hold paths into the archive, which mean nothing to another server. */
const webAddress = (url?: string) => (url?.startsWith("http") ? new URL(url).href : null);
const emojisOf = (json: Json) =>
  ofType(json.tag, "Emoji").map(({ name, icon }) => ({ shortcode: name.slice(1, -1), url: icon.url }));
export const authorOf = (post: Json): string => idOf(listOf(post.attributedTo)[0]);

async function pageAt(site: Site, path: string) {
  const response = await fetch(site.origin + path, { headers: { accept: "text/html" } });
  const html = await response.text();
  const links = DomUtils.findAll(() => true, parseDocument(html).children).flatMap(
    ({ attribs }) => attribs.src ?? attribs.href ?? [],
  );
  return { status: response.status, links, words: wordsOf(html.slice(html.indexOf("<body"))) };
}

function visibilityOf({ to, cc }: Json) {
  if (listOf(to).includes(PUBLIC)) return "public";
  if (listOf(cc).includes(PUBLIC)) return "unlisted";
  return listOf(to).some((id) => id.endsWith("/followers")) ? "followers" : "direct";
}

/** Checks the stored post and its page, and returns its row. */
export async function expectPost(site: Site, json: Json) {
  const [row] = await site.sql(
    `select posts.*, actors.uri as author, username, host from posts join actors on actors.id = author_id
      where posts.uri = $1`,
    [json.id],
  );
  const type = ["Note", "Article", "Question", "Page"].includes(json.type) ? json.type : "Link";
  const content = json.content ?? Object.values(json.contentMap ?? {})[0] ?? "";
  const words = json.mediaType === "text/markdown" ? squeeze(content) : wordsOf(content);
  const title = json.name ?? (type === "Page" ? json.summary : null);
  // Lemmy attaches a picture as a link to it.
  const files = listOf(json.attachment)
    .map((file) => (file.href?.endsWith(".jpg") ? { url: file.href } : file))
    .filter(({ url }) => webAddress(url));
  const options = (json.oneOf ?? json.anyOf)?.map(({ name, replies }) => ({
    title: name,
    votes: replies?.totalItems ?? 0,
  }));
  expect(row).toMatchObject({
    type,
    title,
    author: authorOf(json),
    visibility: visibilityOf(json),
    warning: (["Note", "Question"].includes(type) && json.summary?.trim()) || null,
    sensitive: json.sensitive === true,
    emojis: emojisOf(json),
    attachments: files.map(({ url, name, mediaType }) => ({
      url: webAddress(url),
      alt: name ?? "",
      kind: mediaType?.split("/")[0] ?? (/\.jpe?g$/.test(url) ? "image" : "file"),
    })),
    poll: options ? { options, multiple: Boolean(json.anyOf) } : null,
    ...(json.published && { published_at: new Date(json.published) }),
    ...(json.contentMap && { language: Object.keys(json.contentMap)[0] }),
  });
  if (json.mediaType === "text/markdown")
    expect(row.html).toContain(`<a href="${/http\S+/.exec(json.content)[0]}"`);
  else expect(wordsOf(row.html)).toBe(words);
  const bare = (tag: string) => tag.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
  expect(row.tags.map(bare)).toEqual(ofType(json.tag, "Hashtag").map(({ name }) => bare(name)));

  const page = await pageAt(site, `/@${row.username}@${row.host}/${row.id}`);
  const isOpen = ["public", "unlisted"].includes(row.visibility);
  expect(page.status).toBe(isOpen ? 200 : 404);
  if (!isOpen) return row;
  // A type that the site does not render shows as a title, a summary and a link.
  const body = type === "Link" ? wordsOf(json.summary) || words.slice(0, 20) : words;
  const labels = [
    row.username,
    title ?? "",
    row.warning ?? "",
    ...(options ?? []).map((option) => option.title),
  ];
  for (const shown of [body, ...labels.map(squeeze)]) expect(page.words).toContain(shown);
  const target = listOf(json.url).find(
    (link) => !link.href || (link.mediaType ?? link.mimeType) === "text/html",
  );
  const links = [
    target?.href ?? target ?? json.id,
    ...ofType(json.attachment, "Link").map(({ href }) => href),
  ];
  for (const url of [...links, ...files.map(({ url }) => url)]) expect(page.links).toContain(webAddress(url));
  return row;
}

/** Checks the stored account and its page, and returns its row. */
export async function expectActor(site: Site, json: Json) {
  const [row] = await site.sql("select * from actors where uri = $1", [json.id]);
  const fields = ofType(json.attachment, "PropertyValue");
  expect(row).toMatchObject({
    type: json.type,
    username: json.preferredUsername,
    host: new URL(json.id).host,
    inbox_url: json.inbox,
    shared_inbox_url: json.endpoints?.sharedInbox ?? null,
    banner_url: webAddress(listOf(json.image)[0]?.url),
    approves_followers: json.manuallyApprovesFollowers === true,
    aliases: listOf(json.alsoKnownAs).map(webAddress),
    emojis: emojisOf(json),
    fields: fields.map(({ name }) => ({ name })),
  });
  expect(row.name.trim()).toBe(json.name?.trim() ?? "");
  expect(json.icon ? listOf(json.icon).map(({ url }) => webAddress(url)) : [null]).toContain(row.avatar_url);

  const page = await pageAt(site, `/@${row.username}@${row.host}`);
  expect(page.status).toBe(200);
  const texts = [json.summary, ...fields.flatMap(({ name, value }) => [name, value])];
  for (const shown of [squeeze(row.name), ...texts.map(wordsOf)]) expect(page.words).toContain(shown);
  for (const url of [json.url ?? json.id, row.avatar_url])
    if (url) expect(page.links).toContain(webAddress(url));
  return row;
}
