import * as fc from "fast-check";
import { expect, test } from "vitest";
import { dateOf, ids, parseJson } from "./json";
import { retryTime } from "./outbox/deliver";
import { readContent } from "./remote/content";

const seeded = { seed: 1, numRuns: 300 };
const uri = "https://example.com/1";

test("what Postgres cannot store is cleaned out, and a byte-order mark is ignored", () => {
  expect(parseJson(Buffer.from('\ufeff{"a\\u0000":["b\\u0000\\ud800"]}'))).toEqual({ a: ["b\ufffd"] });
});

test("a lone value reads like a list of one", async () => {
  const property = fc.property(fc.webUrl(), (url) => {
    for (const value of [url, [url], { id: url }, [{ href: url }]])
      expect(ids(value)).toEqual([new URL(url).href]);
  });
  await fc.assert(property, seeded);
});

test.each([
  ["2019-09-19T00:32:36.785333", "2019-09-19T00:32:36.785Z"],
  ["2020-01-02T03:04:05+0100", "2020-01-02T02:04:05.000Z"],
  ["Thu, 02 Jan 2020 03:04:05 GMT", "2020-01-02T03:04:05.000Z"],
  ["0000-00-00T00:00:00Z", undefined],
  ["+275760-09-13T00:00:00Z", undefined],
])("the date %s reads as %s", (text, expected) => expect(dateOf(text)?.toISOString()).toBe(expected));

test("whatever its fields hold, a post is read and links only to the web", async () => {
  const hostile = fc.constantFrom(
    "javascript:alert(1)",
    "<script>x</script>",
    { type: "Link", href: "data:,x" },
    { type: "Image", url: "javascript:1" },
  );
  const value = fc.oneof(hostile, fc.jsonValue({ maxDepth: 2 }));
  const keys = fc.constantFrom(
    "name",
    "summary",
    "content",
    "contentMap",
    "url",
    "image",
    "attachment",
    "tag",
    "oneOf",
    "closed",
    "votersCount",
  );
  const property = fc.property(
    fc.constantFrom("Note", "Page", "Article", "Video"),
    fc.dictionary(keys, value),
    (type, json) => {
      const { html, url, card, cover, attachments } = readContent({ ...json, type }, uri);
      expect(html).not.toContain("<script");
      for (const link of [url, card?.url, cover?.url, ...attachments.map((file) => file.url)])
        expect(link ?? uri).toMatch(/^https?:/);
    },
  );
  await fc.assert(property, seeded);
});

test("Retry-After is seconds or a date, and at most a day", () => {
  const wait = (header: string | null) => retryTime(header, 0)?.getTime();
  expect(["90", "Thu, 01 Jan 1970 00:01:00 GMT", "9999999", "soon", null].map(wait)).toEqual([
    90_000,
    60_000,
    86_400_000,
    undefined,
    undefined,
  ]);
});

test.each([
  ["a <b> c", "a <b> c"],
  ["<p>a &amp; b</p>", "a & b"],
])("the warning %s reads as %s", (summary, warning) =>
  expect(readContent({ type: "Note", summary }, uri).warning).toBe(warning),
);
