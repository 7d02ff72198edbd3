import * as fc from "fast-check";
import { expect, test } from "vitest";
import { normalizeTag } from "./hashtags";
import { foreignMarkdown, renderMarkdown } from "./markdown";
import { escapeHtml } from "./text";

const mention = async ({ username, host, isGroup }) =>
  username === "nobody"
    ? undefined
    : { id: host ? `${username}@${host}` : username, username, url: "/x", isGroup };
const render = (source: string) => renderMarkdown(source, { mention });

test("a hashtag and a mention may be in italics", async () => {
  const { html, tags, mentionIds } = await render("_#gardening_ and _@bob@host_");
  expect(html.replace(/<(?!\/?em)[^>]*>/g, "")).toBe("<em>#gardening</em> and <em>@bob</em>");
  expect([tags, mentionIds]).toEqual([["gardening"], ["bob@host"]]);
});

test.each([
  ["@bär@host @ba\u0308r@host @bär", ["bär@host", "bär"]],
  ["@a.b-c~d@host @-a.@host @猫@例え.テスト", ["a.b-c~d@host", "-a.@host", "猫@例え.テスト"]],
  ["@a@my_host.example:8443, @a@x.vermögen", ["a@my_host.example:8443", "a@x.vermögen"]],
  ["@alice_ @alice.b @alice~b", ["alice_", "alice.b", "alice~b"]],
  ["@aliceさん、你好@bob你好 @carol님", ["alice", "bob", "carol"]],
  ["@aliceと@bobへ @carolと@dave@example.comへ", ["alice", "bob", "carol", "dave@example.com"]],
  ["@aliceさん@example.com", ["aliceさん@example.com"]],
  ["@alice@ @alice@[::1] @alice@a.example@b.example josé@example.com snake_@bob", []],
])("%s is read whole or not at all", async (source, ids) => {
  expect((await render(source)).mentionIds).toEqual(ids);
});

test("handles that name nobody are listed as typed", async () => {
  const { unknownHandles } = await render("@alice @Nobody@Example.com @alice@a@b `@nobody` @東京");
  expect(unknownHandles).toEqual(["@Nobody@Example.com", "@alice@a@b"]);
  const many = Array.from({ length: 51 }, (_, index) => `@user${index}`).join(" ");
  expect((await render(many)).unknownHandles).toEqual(["@user50"]);
});

test("a community is mentioned, and is no mail address", async () => {
  const { html, ...found } = await render("!books@a.example !nobody@a.example");
  expect(found).toMatchObject({ mentionIds: [], groupIds: ["books@a.example"] });
  expect(html).not.toContain("mailto");
  expect((await render("Write!me@a.example")).groupIds).toEqual([]);
});

test.each([
  ["＃猫　﹟犬", ["猫", "犬"]],
  [
    "#ぼっち・ざ・ろっく #ﾗｰﾒﾝ #人々。#まどか☆マギカ",
    ["ぼっち・ざ・ろっく", "ラーメン", "人々", "まどか☆マギカ"],
  ],
  ["#わ〜い #わ～い #おはよ～ #あ゛あ", ["わ〜い", "おはよ〜", "あ\u3099あ"]],
  ["#COVID-19 #I❤️NY #cats🐈 #dogs- #a--b #wow‼️x #️⃣one", ["covid-19", "i❤ny", "cats", "dogs", "a", "wow"]],
  ["#_a_ and #b_ __#c__ _#d_e_", ["_a_", "b_", "c", "d_e"]],
])("the hashtags in %s", async (source, tags) => {
  expect((await render(source)).tags).toEqual(tags);
  expect(tags.map(normalizeTag)).toEqual(tags);
});

test.each([
  ["(*a*) (`^`) (**ツイート**)", "<p>(<em>a</em>) (<code>^</code>) (<strong>ツイート</strong>)</p>"],
  ["*_a_* _Really._", "<p><em><em>a</em></em> <em>Really.</em></p>"],
  ["¯\\\\\\_(ツ)\\_/¯", "<p>¯\\_(ツ)_/¯</p>"],
  [
    ">a\n\n```\n>_<\n```",
    '<blockquote>\n<p>a</p>\n</blockquote>\n<pre tabindex="0"><code>&gt;_&lt;</code></pre>',
  ],
])("%s is still Markdown", async (source, html) => {
  expect((await render(source)).html).toBe(html);
});

const FACES =
  "¯\\_(ツ)_/¯ ^_^ -_- >_< >.< *_* ;_; @_@ (*^_^*) *^_^* \\(^o^)/ (´・ω・`) (*´▽`*) _(:3」∠)_ (>_<) (._.)";

test("a token survives whatever ordinary text and punctuation surround it", async () => {
  const name = fc.stringMatching(/^_?[a-z]{1,3}(_[a-z]{1,3}|__[a-z])?$/);
  const token = fc.oneof(
    fc.tuple(name, fc.constantFrom("", "_", "ä", ".b", "~b", "-")).map(([start, end]) => {
      const id = `${start}${end}@a.example`;
      return { typed: `@${id}`, shows: `@<span>${start}${end}</span>`, mentionIds: [id] };
    }),
    fc
      .tuple(fc.constantFrom("#", "＃"), fc.oneof(name, fc.constantFrom("猫", "わ〜い")))
      .map(([sign, tag]) => {
        return { typed: sign + tag, shows: `#<span>${tag}</span>`, tags: [tag] };
      }),
    name.map((code) => ({ typed: `:${code}_:`, shows: `:${code}_:`, shortcodes: [`${code}_`] })),
    name.map((path) => ({ typed: `https://a.example/${path}`, shows: `"https://a.example/${path}"` })),
    name.map((path) => ({ typed: `a.example/_${path}_/x`, shows: `a.example/_${path}_/x` })),
    name.map((user) => ({ typed: `a._${user}_.b@a.example`, shows: `"mailto:a._${user}_.b@a.example"` })),
    fc.constantFrom(...FACES.split(" "), "m(_ _)m").map((face) => ({ typed: face, shows: escapeHtml(face) })),
  );
  const words = fc.constantFrom(
    "",
    "So,",
    "snake_case",
    "_very_",
    "**bold**",
    "2 * 3",
    "日本語。",
    "^_^",
    "it's\n",
  );
  const around = fc.constantFrom(
    "|",
    "(|)",
    "“|”",
    "|.",
    "|,",
    "|!",
    "|?",
    "*|*",
    "**|**",
    "_|_",
    "~~|~~",
    "_a |_.",
  );
  const property = fc.asyncProperty(words, around, token, words, async (before, wrap, one, after) => {
    const { typed, shows, ...lists } = one;
    // Emphasis and a face that share a sign have no one right reading.
    fc.pre(!/^[_*]/.test(wrap) || !/^[_*]|[_*]$/.test(typed));
    const wrapped = wrap.replace("|", () => typed);
    const { html, ...found } = await render(`${before} ${wrapped} ${after} ${wrapped}`);
    expect(html.split(shows).length).toBeGreaterThan(2);
    expect(found).toMatchObject(lists);
    if (/^[_*~]/.test(wrap) && !FACES.includes(wrapped)) expect(html).toMatch(/<(em|strong|s)>/);
  });
  await fc.assert(property, { seed: 17, numRuns: 2000 });
});

test("Markdown from another server gets no mentions or hashtags of ours", () => {
  expect(foreignMarkdown("**Hi** @alice #tag")).toBe("<p><strong>Hi</strong> @alice #tag</p>");
});
