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

test("a failure reaches each caller of that query, and no later one", async () => {
  const ask = batched(async (items: string[]) =>
    items.includes("bad") ? Promise.reject(new Error()) : items,
  );
  const outcomes = await Promise.allSettled([ask("bad"), ask("good")]);
  expect(outcomes.map(({ status }) => status)).toEqual(["rejected", "rejected"]);
  expect(await ask("good")).toEqual(["good"]);
});
