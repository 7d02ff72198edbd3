import { expect, test } from "vitest";
import { overrideEnv } from "@/lib/config/env";
import { serve } from "@/tests/content/server";
import { fetchCard } from "./card";

let page: { body: string | Buffer; type: string };
const origin = await serve((request, response) => {
  if (request.url === "/moved") return response.writeHead(302, { location: "/deep/page" }).end();
  response.writeHead(request.url === "/missing" ? 404 : 200, { "content-type": page.type }).end(page.body);
});

function cardOf(body: string | Buffer, type = "text/html", path = "/") {
  overrideEnv({ ALLOW_PRIVATE_ADDRESSES: "true" });
  page = { body, type };
  return fetchCard(origin + path);
}

test("Open Graph wins, and its image is resolved after redirects", async () => {
  const html = `<title>No</title><meta property="og:title" content="A &amp;\n B"><meta name="description" content="About">
    <meta property="og:image" content="a.png">${"x".repeat(3_000_000)}`;
  expect(await cardOf(html, "text/html", "/moved")).toEqual({
    url: `${origin}/moved`,
    title: "A & B",
    description: "About",
    imageUrl: `${origin}/deep/a.png`,
  });
});

test.each([
  [
    "the header",
    Buffer.from("<title>\xcf\xf0\xe8</title>", "latin1"),
    "text/html; charset=windows-1251",
    "При",
  ],
  [
    "a meta tag",
    Buffer.from('<meta charset="Shift_JIS"><title>\x93\xfa\x96\x7b</title>', "latin1"),
    "text/html",
    "日本",
  ],
  [
    "a byte-order mark",
    Buffer.from("\ufeff<title>Café</title>", "utf16le"),
    "text/html; charset=utf-8",
    "Café",
  ],
  ["nothing, in UTF-8", "<title>Café</title>", "text/html", "Café"],
  ["nothing, in Latin-1", Buffer.from("<title>Café</title>", "latin1"), "text/html", "Café"],
  ["an unknown name", "<title>Café</title>", "text/html; charset=none", "Café"],
])("a charset given by %s", async (_, body, type, title) => {
  expect((await cardOf(body, type))?.title).toBe(title);
});

test("there is no card for an error, a file or a page with no title, and no unsafe image", async () => {
  expect(await cardOf("<title>Not found</title>", "text/html", "/missing")).toBeUndefined();
  expect(await cardOf("<title>a</title>", "application/pdf")).toBeUndefined();
  expect(await cardOf("<p>a</p>")).toBeUndefined();
  expect(await cardOf('<title>a</title><meta property="og:image" content="javascript:x">')).toEqual({
    url: `${origin}/`,
    title: "a",
    description: "",
  });
});

test("a private address is refused", async () => {
  overrideEnv({ ALLOW_PRIVATE_ADDRESSES: "false" });
  await expect(fetchCard(origin)).rejects.toThrow("private address");
});
