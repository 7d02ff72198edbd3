import * as fc from "fast-check";
import { expect, test } from "vitest";
import { overrideEnv } from "@/lib/config/env";
import { isRefusal } from "@/lib/config/refusal";
import { prefersJson, wantsActivityPub } from "./negotiate";
import { parseWebFinger } from "./webfinger";

overrideEnv({ WEB_ORIGIN: "https://ap.example.com", HANDLE_HOST: "example.com" });
const seeded = { seed: 1, numRuns: 300 };

test.each([
  [null, false],
  ["*/*", false],
  ["image/png", false],
  ["text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8", false],
  ["application/activity+json;q=0, */*", false],
  ["Application/Activity+JSON; charset=utf-8", true],
  ["*/*, application/activity+json", true],
  ["text/html;q=0, */*", true],
  ['application/ld+json; profile="https://a.example/x;y,z"; q=0.5, text/html;q=0.4', true],
])("Accept: %s prefers JSON: %s", (accept, expected) => expect(prefersJson(accept)).toBe(expected));

test("the higher q-value wins, in either order", async () => {
  const q = fc.integer({ min: 0, max: 1000 });
  const property = fc.property(q, q, fc.boolean(), (json, html, flip) => {
    fc.pre(json !== html);
    const types = [`application/activity+json;q=${json / 1000}`, `text/html; q=${html / 1000}`];
    expect(prefersJson((flip ? types.reverse() : types).join(", "))).toBe(json > html);
  });
  await fc.assert(property, seeded);
});

test("some paths have one form only", () => {
  expect(wantsActivityPub("/@alice/outbox", "text/html")).toBe(true);
  for (const path of ["/", "/tags/x", "/@alice/feed.xml"])
    expect(wantsActivityPub(path, "application/json")).toBe(false);
});

function finger(resource: string) {
  try {
    return parseWebFinger(new URL(`https://ap.example.com/?${new URLSearchParams({ resource })}`));
  } catch (error) {
    if (isRefusal(error)) return error.status;
    throw error;
  }
}

test.each([
  ["acct:alice@example.com", "alice"],
  ["ACCT:Alice@AP.Example.com", "alice"],
  ["@alice@example.com", "alice"],
  ["acct:%61lice@example.com", "alice"],
  ["https://ap.example.com/%40alice/", "alice"],
  ["acct:alice@example.org", 404],
  ["https://ap.example.com/@alice/outbox", 404],
  ["mailto:alice@example.com", 404],
  ["acct:alice", 400],
  ["acct:@example.com", 400],
  ["acct:a@b@example.com", 400],
  ["acct:%zz@example.com", 400],
  ["", 400],
])("the WebFinger resource %s gives %s", (resource, expected) => expect(finger(resource)).toBe(expected));

test("any resource gives a plain username or a refusal", async () => {
  const resource = fc
    .string({ unit: "binary" })
    .chain((text) => fc.constantFrom(text, `acct:${text}@example.com`, `acct:alice@${text}`));
  await fc.assert(
    fc.property(resource, (value) => void expect(String(finger(value))).toMatch(/^[a-z\d_.]+$/)),
    seeded,
  );
});
