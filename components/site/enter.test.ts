import * as fc from "fast-check";
import { expect, test } from "vitest";
import { safePath } from "./enter";

test("a path on this site is kept", () => {
  const consent = "/oauth/authorize?redirect_uri=app%3A%2F%2Fdone&scope=read+write#top";
  expect(safePath(consent)).toBe(consent);
  expect(safePath("/tags/猫?scope=read write")).toBe("/tags/%E7%8C%AB?scope=read%20write");
});

test("no address leads to another site", () => {
  const piece = fc.constantFrom(
    "/",
    "\\",
    ".",
    "..",
    "%2e",
    "\t",
    "\n",
    " ",
    "@",
    "?",
    "https:",
    "other.example",
  );
  const stays = fc.property(fc.array(piece), (pieces) => {
    for (const next of [pieces.join(""), `/${pieces.join("")}`]) {
      expect(new URL(safePath(next), "https://example.com").origin).toBe("https://example.com");
      expect(safePath(next)).toMatch(/^\/[!-~]*$/);
    }
  });
  fc.assert(stays, { seed: 1, numRuns: 1000, examples: [[["/.//other.example"]], [["/\t/other.example"]]] });
});
