import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, test } from "vitest";
import { batched } from "./batch";

test("calls share a query, but never one that has already started", async () => {
  const { promise: slow, resolve } = Promise.withResolvers<void>();
  const ask = batched(async (items: number[]) => {
    const seen = [...items];
    await slow;
    return seen;
  });
  const early = [ask(1), ask(2)];
  await nextTurn();
  const late = ask(3);
  resolve();
  expect(await Promise.all([...early, late])).toEqual([[1, 2], [1, 2], [3]]);
});

test("a value that breaks the shared query fails only its own caller", async () => {
  const load = batched(async (items: string[]) => (items.includes("bad") ? Promise.reject("broken") : items));
  expect(await Promise.allSettled([load("good"), load("bad")])).toMatchObject([
    { value: ["good"] },
    { reason: "broken" },
  ]);
});
