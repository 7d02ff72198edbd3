import * as fc from "fast-check";
import { expect, test } from "vitest";
import { newId } from "@/lib/db/columns";
import { cursorParam, toDigits } from "./cursors";

test("an id survives as digits, and any digits are a cursor", () => {
  const property = fc.property(fc.uuid({ version: 7 }), fc.stringMatching(/^\d{1,64}$/), (id, digits) => {
    expect(cursorParam.parse(toDigits(id))).toBe(id);
    expect(cursorParam.parse(digits)).toHaveLength(36);
  });
  fc.assert(property, { seed: 1 });
});

test("a Mastodon id made from a date falls at that date", () => {
  const time = Date.UTC(2026, 2, 9);
  const cursor = cursorParam.parse(String(BigInt(time) << 16n));
  expect([newId(new Date(time - 1)) < cursor, cursor < newId(new Date(time))]).toEqual([true, true]);
});
