import { readFileSync } from "node:fs";
import * as fc from "fast-check";
import sharp from "sharp";
import { beforeAll, expect, test } from "vitest";
import { createAccount } from "@/lib/accounts/create";
import { site } from "@/lib/config/site";
import { pool } from "@/lib/db";
import type { Actor } from "@/lib/db/schema/actors";
import { saveUpload } from "@/lib/media/uploads";
import { useDatabase } from "@/tests/support/database";
import { accentIn, COLOURS, contrast } from "./colours";
import { editSite } from "./edit";
import { drawIcon } from "./icon";
import { getSite } from "./settings";

useDatabase();
let owner: Actor, member: Actor;
beforeAll(async () => {
  owner = await createAccount({ username: "owner", password: "a long password" });
  member = await createAccount({ username: "member", password: "a long password" });
});

const pairs = [
  ...readFileSync("app/theme.css", "utf8").matchAll(/--color-([\w-]+): light-dark\((#\w+), (#\w+)\)/g),
];
const THEMES = {
  light: Object.fromEntries(pairs.map(([, name, light]) => [name, light])),
  dark: Object.fromEntries(pairs.map(([, name, , dark]) => [name, dark])),
};

test("the colours in lib/site/colours.ts are those of app/theme.css", () => {
  expect(THEMES).toMatchObject(COLOURS);
});

test("any accent keeps WCAG's contrast in both themes, and one that has it is kept", () => {
  expect(contrast("#000000", "#ffffff")).toBeCloseTo(21);
  expect(contrast("#ffffff", "#767676")).toBeCloseTo(4.54, 2);
  const colour = fc.integer({ min: 0, max: 0xffffff }).map((n) => `#${n.toString(16).padStart(6, "0")}`);
  const readable = fc.property(colour, (chosen) => {
    for (const [theme, { paper, surface, wash, ink, muted }] of Object.entries(THEMES)) {
      const { accent, tint } = accentIn(theme, chosen);
      const ratios = [
        ...[paper, surface, wash, tint].map((behind) => contrast(accent, behind)),
        ...[ink, muted].map((text) => contrast(text, tint)),
      ];
      expect(Math.min(...ratios)).toBeGreaterThanOrEqual(4.5);
    }
  });
  fc.assert(readable, {
    seed: 1,
    numRuns: 500,
    examples: [["#000000"], ["#ffffff"], ["#ffff00"], ["#0000ff"]],
  });
  expect(accentIn("light", "#2a5796").accent).toBe("#2a5796");
});

test("the owner's settings replace the defaults, and an empty one brings its default back", async () => {
  expect(await getSite()).toMatchObject({ name: site.name, accent: null, hasIcon: false });
  await editSite(owner, { name: " Tide\r\npool\0 ", description: "By the sea", accent: "#00AAFF" });
  expect(await getSite()).toMatchObject({ name: "Tide pool", description: "By the sea", accent: "#00aaff" });
  await editSite(owner, { description: "", accent: "" });
  expect(await getSite()).toMatchObject({ name: "Tide pool", description: site.description, accent: null });

  await expect(editSite(member, { name: "Mine" })).rejects.toThrow("Only the site's owner");
  await expect(editSite(owner, { name: "x".repeat(61) })).rejects.toThrow("name: may have at most 60");
  await expect(editSite(owner, { accent: "red;}" })).rejects.toThrow("accent: must be a colour");
});

test("a wide picture is kept whole as the icon, and is opaque where a phone needs that", async () => {
  const pixel = async (file, left: number, top: number) => [
    ...(await sharp(await drawIcon(file))
      .extract({ left, top, width: 1, height: 1 })
      .ensureAlpha()
      .raw()
      .toBuffer()),
  ];
  const wide = await sharp({ create: { width: 200, height: 100, channels: 3, background: "#008080" } })
    .png()
    .toBuffer();
  const before = await getSite();
  await editSite(owner, { iconId: (await saveUpload(owner.id, wide)).id });
  expect((await getSite()).iconUrl).not.toBe(before.iconUrl);
  await editSite(owner, { name: "Tide pool" });
  expect(await pixel("512.png", 0, 256)).toEqual([0, 128, 128, 255]);
  expect((await pixel("512.png", 256, 0))[3]).toBe(0);
  expect(await pixel("apple.png", 90, 0)).toEqual([250, 246, 239, 255]);
  expect(await pixel("maskable.png", 100, 256)).toEqual([250, 246, 239, 255]);

  await editSite(owner, { iconId: null, accent: "#2a5796" });
  expect(await pixel("apple.png", 0, 0)).toEqual([0x2a, 0x57, 0x96, 255]);
});

test("when the table cannot be read, the site keeps the name that it last had", async () => {
  await editSite(owner, { name: "Last known" });
  await getSite();
  await pool.query("drop table site_settings");
  expect((await getSite()).name).toBe("Last known");
});
