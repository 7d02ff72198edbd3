import * as fc from "fast-check";
import { expect, test } from "vitest";
import { normalizeTag } from "./hashtags";
import { absoluteLinks, excerpt, htmlToText, shorten, textToHtml, withEmojis } from "./text";

test("HTML becomes text with its breaks, entities and indented code", () => {
  const html = "<p>a &amp;\n b<br>c</p>\n<ul>\n<li>d</li>\n<li>e</li></ul><pre>f\n g</pre><style>h</style>";
  expect(htmlToText(html)).toBe("a & b\nc\n\nd\ne\n\nf\n g");
});

test("text survives the trip through HTML", async () => {
  const words = fc.array(fc.string({ unit: fc.constantFrom(..."<>&\"';é😀a", "&amp;"), minLength: 1 }), {
    minLength: 1,
  });
  const text = fc.tuple(words, fc.constantFrom(" ", "\n", "\n\n")).map(([all, gap]) => all.join(gap));
  await fc.assert(
    fc.property(text, (typed) => htmlToText(textToHtml(typed)) === typed),
    { seed: 1 },
  );
});

test("an excerpt ends between words and leaves out spoilers", () => {
  expect(excerpt("<p>one two</p><p>three four five</p>", 21)).toBe("one two three four…");
  expect(excerpt("<details><summary>End</summary><p>secret</p></details><p>after</p>", 99)).toBe("End after");
});

test("shortening fits the limit and never splits a grapheme", async () => {
  const graphemes = fc.array(fc.constantFrom("👨‍👩‍👧", "e\u0301", "🇳🇿", "字"), { maxLength: 30 });
  const property = fc.property(graphemes, fc.integer({ min: 1, max: 40 }), (all, max) => {
    const short = shorten(all.join(""), max);
    expect(short.length).toBeLessThanOrEqual(max);
    expect(["", ...all.map((_, index) => all.slice(0, index + 1).join(""))]).toContain(
      short.replace("…", ""),
    );
  });
  await fc.assert(property, { seed: 1 });
});

test("only paths in tags are joined to the origin", () => {
  expect(
    absoluteLinks(
      '<a href="/a"> href="/b"</a><img src="/c"><a href="https://d.example/">',
      "https://o.example",
    ),
  ).toBe(
    '<a href="https://o.example/a"> href="/b"</a><img src="https://o.example/c"><a href="https://d.example/">',
  );
});

test("emoji replace known shortcodes in text, not in attributes or code", () => {
  expect(
    withEmojis('<a title=":cat:">:cat: :dog:</a><code><span>:cat:</span></code>', [
      { shortcode: "cat", url: '/"$&' },
    ]),
  ).toBe(
    '<a title=":cat:"><img class="emoji" src="/&quot;$&amp;" alt=":cat:" title=":cat:"> :dog:</a><code><span>:cat:</span></code>',
  );
});

test("a hashtag has one spelling", async () => {
  expect(["#Cafe\u0301", "＃ＣＡＦÉ", "123", "a b", ""].map(normalizeTag)).toEqual([
    "café",
    "café",
    undefined,
    undefined,
    undefined,
  ]);
  const property = fc.property(fc.string({ unit: "grapheme", maxLength: 3 }), (name) => {
    const tag = normalizeTag(name);
    return !tag || normalizeTag(tag) === tag;
  });
  await fc.assert(property, { seed: 1, numRuns: 2000 });
});
