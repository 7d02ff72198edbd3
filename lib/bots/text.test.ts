import * as fc from "fast-check";
import { expect, test } from "vitest";
import { renderMarkdown } from "@/lib/content/markdown";
import { htmlToText } from "@/lib/content/text";
import { text } from "./text";

const render = ({ markdown }) =>
  renderMarkdown(markdown, {
    mention: async ({ username, host }) => ({
      id: `${username}@${host}`,
      username,
      url: "https://a.example",
    }),
  });

test("whatever is interpolated stays plain text", async () => {
  const pieces =
    "@bob #tag ＃猫 (^_^) ¯\\_(ツ)_/¯ !a@a.example **a** [a](https://a.example) https://a.example a@a.example <b> &amp; ` ``` \\ > - 1. | === :::";
  const piece = fc.oneof(
    fc.constantFrom(...pieces.split(" "), "\n", "\n\n    ", "\t", " spoiler"),
    fc.string(),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(piece), async (parts) => {
      const value = parts.join("");
      const { html, mentionIds, tags, links } = await render(text`${value}`);
      expect([...mentionIds, ...tags, ...links]).toEqual([]);
      expect(html.replace(/<\/?p>|<br>/g, "")).not.toContain("<");
      expect(htmlToText(html).replace(/\s/g, "")).toBe(value.replace(/\s/g, ""));
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("the template's own words, and a nested template, are Markdown", async () => {
  const { html } = await render(text`**${6}** and ${text`*${"a_b_"}*`}`);
  expect(html).toBe("<p><strong>6</strong> and <em>a_b_</em></p>");
});

test("an account becomes a mention of that account or of nobody", async () => {
  const mentioned = async (username) =>
    (await render(text`Hi ${{ username, host: "a.example" }}.`)).mentionIds;
  expect(await mentioned("_b.o-b_")).toEqual(["_b.o-b_@a.example"]);
  expect(await mentioned("alice~bär")).toEqual(["alice~bär@a.example"]);
  expect(await mentioned("alice bob")).toEqual([]);
});
