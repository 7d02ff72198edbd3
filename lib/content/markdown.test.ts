import * as fc from "fast-check";
import { Parser } from "htmlparser2";
import sanitize from "sanitize-html";
import { expect, test, vi } from "vitest";
import { limits } from "@/lib/config/site";
import { renderMarkdown } from "./markdown";
import { htmlToText } from "./text";

const mention = async ({ username, host }) =>
  username === "nobody"
    ? undefined
    : { id: `${username}@${host}`, username, url: host ? `https://${host}/@${username}` : `/@${username}` };
const render = (source: string) => renderMarkdown(source, { mention });

test("line breaks are kept, and typed HTML stays text", async () => {
  expect((await render("one\ntwo <b>&\n\nthree")).html).toBe(
    "<p>one<br>two &lt;b&gt;&amp;</p>\n<p>three</p>",
  );
});

test("mentions and hashtags have the markup that Mastodon needs", async () => {
  expect((await render("@alice #Café")).html).toBe(
    '<p><span class="h-card" translate="no"><a href="/@alice" class="mention u-url">@<span>alice</span></a></span> ' +
      '<a href="/tags/caf%C3%A9" class="mention hashtag" rel="tag">#<span>Café</span></a></p>',
  );
});

test.each([
  ["(@bob@example.com), @Bob@Example.com.", ["bob@example.com"]],
  ["@_b_o_b_@127.0.0.1:4000's", ["_b_o_b_@127.0.0.1:4000"]],
  ["**@first.last@bücher.example**", ["first.last@bücher.example"]],
  ["*@bob@example.com*", ["bob@example.com"]],
  ["@bob@example.comさん", ["bob@example.com"]],
  ["me@example.com https://example.com/@bob `@bob` [@bob](/x) \\@bob @nobody", []],
])("the mentions in %s", async (source, ids) => {
  expect((await render(source)).mentionIds).toEqual(ids);
});

test.each([
  ["#日本語 #हिन्दी #می‌خواهم #Ｆｕｌｌ #a_b #2026年", ["日本語", "हिन्दी", "می‌خواهم", "full", "a_b", "2026年"]],
  ["#One, #one. *#two* (#three)", ["one", "two", "three"]],
  ["#1 C# a#b https://example.com/#x `#code` \\#escaped &#35;", []],
])("the hashtags in %s", async (source, tags) => {
  expect((await render(source)).tags).toEqual(tags);
});

test("each handle is looked up once, up to the limit", async () => {
  const counted = vi.fn(mention);
  const source = Array.from({ length: 200 }, (_, index) => `@user${index >> 1}`).join(" ");
  expect((await renderMarkdown(source, { mention: counted })).mentionIds).toHaveLength(
    limits.mentionsPerPost,
  );
  expect(counted).toHaveBeenCalledTimes(limits.mentionsPerPost);
});

test("links and shortcodes are listed, but not from code", async () => {
  const { links, shortcodes } = await render(
    "[b](https://b.example) https://a.example/x. [c](/c) :cat::dog: 10:30:15 `:no: https://no.example`",
  );
  expect(links).toEqual(["https://b.example", "https://a.example/x"]);
  expect(shortcodes).toEqual(["cat", "dog"]);
});

test("code is highlighted, and an unknown language stays plain", async () => {
  expect((await render("```JS\nconst a = '<';\n```")).html).toContain(
    '<span class="tok-keyword">const</span>',
  );
  expect((await render("```constructor\n<a>\n```")).html).toBe(
    '<pre tabindex="0"><code>&lt;a&gt;</code></pre>',
  );
});

test("tables and spoilers stay readable with only the tags that Mastodon keeps", async () => {
  const { html } = await render("| a | b |\n|---|--:|\n| 1 | 2 |\n\n::: spoiler The <end>\nHidden\n:::");
  expect(html).toContain(
    "<details><summary><strong>The &lt;end&gt;</strong></summary>\n<p>Hidden</p>\n</details>",
  );
  const kept = sanitize(html, { allowedTags: ["p", "br", "span", "strong"], allowedAttributes: {} });
  expect(htmlToText(kept)).toBe("a | b\n1 | 2\nThe <end>\n\nHidden");
});

test("no source makes a script, a handler or an unsafe address", async () => {
  const piece = fc.constantFrom(
    ..."[]()<>\"'`*_!|-\n @#:\\",
    "javascript:x",
    "data:x",
    "//e.example",
    "https://e.example",
    "::: spoiler ",
    "```",
    "<script>",
    " onclick=",
    "a",
  );
  const property = fc.asyncProperty(
    fc.string({ unit: piece, maxLength: 40, size: "max" }),
    async (source) => {
      new Parser({
        onopentag(tag, attributes) {
          expect(tag).not.toBe("script");
          for (const [name, value] of Object.entries(attributes)) {
            expect(name).toMatch(
              /^(href|src|alt|title|class|rel|translate|tabindex|hidden|align|start|loading|referrerpolicy)$/,
            );
            if (name === "href" || name === "src") expect(value).toMatch(/^(https?:|mailto:|\/(?!\/)|$)/);
          }
        },
      }).end((await render(source)).html);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 1000 });
});
