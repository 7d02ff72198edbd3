import * as fc from "fast-check";
import { expect, test } from "vitest";
import { sanitizeHtml } from "./sanitize";

const clean = (html: string) => sanitizeHtml(html, "https://remote.example/posts/1");
const REL = 'rel="nofollow noopener noreferrer ugc"';

test.each([
  ['<p onclick="x" style="color:red" class="fixed" id="a">a<script>b</script></p>', "<p>a</p>"],
  [
    '<a href="../@bob" class="u-url mention button" target="_top">@bob</a>',
    `<a href="https://remote.example/@bob" class="u-url mention" ${REL}>@bob</a>`,
  ],
  ['<a href=" JaVa\nScript:x">a</a>', "<span>a</span>"],
  ['<h1>a</h1><ol start="3"><li dir="rtl">b</li></ol>', '<h2>a</h2><ol start="3"><li dir="rtl">b</li></ol>'],
  [
    '<img src="data:image/svg+xml,x"><img src="/a.png" onerror="x">',
    '<img src="https://remote.example/a.png" alt="" loading="lazy" referrerpolicy="no-referrer" />',
  ],
  [
    '<video src="/a.mp4"></video>',
    `<a href="https://remote.example/a.mp4" ${REL}>https://remote.example/a.mp4</a>`,
  ],
  ["a\0b\ud800 <em>open", "ab\ufffd <em>open</em>"],
])("%s", (html, expected) => {
  expect(clean(html)).toBe(expected);
});

test("deep nesting is flattened and keeps its text", () => {
  expect(clean(`${"<b>".repeat(5000)}deep`)).toBe(`${"<b>".repeat(32)}deep${"</b>".repeat(32)}`);
});

test("no tag in the result can run anything", async () => {
  const piece = fc.constantFrom(
    ..."<>\"'/= ",
    "<a href=",
    "<img src=",
    "<svg>",
    "<math>",
    "<iframe src=",
    "<script>",
    "<style>",
    "<!--",
    "javascript:x",
    " onload=x",
    "</a>",
    "<p>",
  );
  const property = fc.property(fc.string({ unit: piece, maxLength: 25, size: "max" }), (html) => {
    for (const tag of clean(html).match(/<[^>]*>/g) ?? []) {
      expect(tag).toMatch(
        /^<\/?(a|img|p|span)( (href|src)="https?:[^"]*"| (rel|alt|loading|referrerpolicy)="[^"]*")*( \/)?>$/,
      );
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 1000 });
});
