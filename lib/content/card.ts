import { isUtf8 } from "node:buffer";
import { Parser } from "htmlparser2";
import type { LinkCard } from "@/lib/db/schema/posts";
import { storable } from "@/lib/db/text";
import { guardedFetch } from "@/lib/net/fetch";
import { shorten } from "./text";

/** Some sites put hundreds of kilobytes of script before their Open Graph tags. */
const PAGE_BYTES = 1024 * 1024;

const MARKS: [string, string][] = [
  ["\xEF\xBB\xBF", "utf-8"],
  ["\xFF\xFE", "utf-16le"],
  ["\xFE\xFF", "utf-16be"],
];

/** As a browser does it: by the byte-order mark, else the header, else a <meta> tag. */
function decodePage(bytes: Buffer, contentType: string): string {
  const start = bytes.toString("latin1", 0, 4096);
  const declared = (text = ""): string | undefined => text.match(/charset\s*=\s*["']?([\w-]+)/i)?.[1];
  const charset =
    MARKS.find(([mark]) => start.startsWith(mark))?.[1] ??
    declared(contentType) ??
    declared(start.match(/<meta[^>]+charset[^>]+/i)?.[0]);
  try {
    return new TextDecoder(
      charset ?? (isUtf8(bytes.subarray(0, bytes.lastIndexOf("<"))) ? "utf-8" : "windows-1252"),
    ).decode(bytes);
  } catch {
    return bytes.toString();
  }
}

/** The first value of each <meta> name, and the <title>. */
function readHead(html: string): Map<string, string> {
  const found = new Map<string, string>();
  const keep = (name = "", value = ""): void => {
    if (value.trim() && !found.has(name)) found.set(name, storable(value).trim());
  };
  let title: string | undefined;
  new Parser({
    onopentag(tag, { property, name, content }) {
      if (tag === "meta") keep((property ?? name)?.toLowerCase(), content);
      title = tag === "title" ? "" : undefined;
    },
    ontext(text) {
      if (title !== undefined) title += text;
    },
    onclosetag: (tag) => tag === "title" && keep("<title>", title),
  }).end(html);
  return found;
}

/** A page's preview, from its Open Graph data or else its title. Throws if the page cannot be reached. */
export async function fetchCard(url: string): Promise<LinkCard | undefined> {
  const response = await guardedFetch(url, {
    headers: { accept: "text/html" },
    maxBytes: PAGE_BYTES,
    truncate: true,
  });
  const contentType = response.headers.get("content-type") ?? "";
  if (!response.ok || !/html/i.test(contentType)) return undefined;
  const head = readHead(decodePage(Buffer.from(await response.arrayBuffer()), contentType));
  const read = (name: string): string | undefined => head.get(`og:${name}`) ?? head.get(`twitter:${name}`);
  const title = read("title") ?? head.get("<title>");
  if (!title) return undefined;
  const image = read("image") && URL.parse(read("image") ?? "", response.url);
  return {
    url,
    title: shorten(title, 200),
    description: shorten(read("description") ?? head.get("description") ?? "", 300),
    imageUrl: image && /^https?:$/.test(image.protocol) && image.href.length <= 2048 ? image.href : undefined,
  };
}
