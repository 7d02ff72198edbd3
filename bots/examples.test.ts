import { expect, test } from "vitest";
import { testBot } from "@/lib/bots/testing";
import { useDatabase } from "@/tests/support/database";
import { dice } from "./dice";
import { greeter } from "./greeter";

useDatabase();

test("the greeter welcomes a follower by a mention", async () => {
  const chat = await testBot(greeter);
  expect(await chat.follow()).toMatchObject([
    { text: `Welcome, @${chat.person.username}! Thanks for following.`, mentionIds: [chat.person.id] },
  ]);
});

test("a die shows each of its sides and no other", async () => {
  const chat = await testBot(dice, "dice_2");
  const rolls = new Set();
  // 2 in a billion runs would see one side only.
  for (let tries = 0; tries < 30; tries++) {
    const [answer] = await chat.mention("roll");
    rolls.add(/rolled (\d+)/.exec(answer.text)?.[1]);
  }
  expect(rolls).toEqual(new Set(["1", "2"]));
});

test.each(["dice_1", "dice_101", "dice_06", "dice_", "dice_6x"])("there is no @%s", async (name) => {
  await expect(testBot(dice, name)).rejects.toThrow("does not answer");
});
