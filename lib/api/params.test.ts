import * as fc from "fast-check";
import { expect, test } from "vitest";
import { readParams } from "./params";

const read = (body: BodyInit, headers = {}) =>
  readParams(new Request("https://example.com/?q=1", { method: "POST", body, headers }), 10_000);
const form = (fields: string | string[][]) => read(new URLSearchParams(fields));

test("form names nest as in Rails", async () => {
  expect(
    await form(
      "poll[options][]=a&poll[options][]=b&poll[multiple]=1&ids[0]=x&ids[99999999]=y&m[][id]=1&m[][alt]=a&m[][id]=2",
    ),
  ).toEqual({
    q: "1",
    poll: { options: ["a", "b"], multiple: "1" },
    ids: ["x", "y"],
    m: [{ id: "1", alt: "a" }, { id: "2" }],
  });
});

test("a field with an odd name harms neither the others nor any prototype", async () => {
  const name = fc.string({
    unit: fc.constantFrom("[", "]", "[]", "0", "a", "__proto__", "constructor", "prototype", "length"),
  });
  const property = fc.asyncProperty(fc.array(name), async (names) => {
    expect((await form([["status", "kept"], ...names.map((one) => [one, "x"])])).status).toBe("kept");
    expect([{}.a, [].a]).toEqual([undefined, undefined]);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test.each([
  ["{", "application/json", 400],
  ["[]", "application/json", 400],
  ["x", "multipart/form-data", 400],
  ["x", "text/plain", 415],
  ["x".repeat(10_001), "application/json", 413],
])("bad body %# is refused", async (body, type, status) => {
  await expect(read(body, { "content-type": type })).rejects.toMatchObject({ status });
});
