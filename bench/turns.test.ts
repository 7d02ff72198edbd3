import { expect, test } from "vitest";
import { inTurns, medianRatio } from "./turns";

test("the sides take turns to go first, and one slow round does not move the ratio", async () => {
  const order = [];
  const side = (name, speeds) => async () => {
    order.push(name);
    return { client: { throughput: speeds.shift() }, server: {} };
  };
  const rounds = await inTurns(3, side("a", [300, 10, 400]), side("b", [100, 100, 100]));
  expect(order.join("")).toBe("abbaab");
  expect(medianRatio(rounds)).toBe(3);
  expect(medianRatio(rounds, ({ server }) => server.storedPerSecond)).toBeUndefined();
  expect(medianRatio(await inTurns(2, side("a", [1, 2]), async () => undefined))).toBeUndefined();
});
