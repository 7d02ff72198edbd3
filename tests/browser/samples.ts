import { hasPart } from "@/lib/config/parts";
import type { Site } from "../support/site";
import { asUser } from "../support/user";

/** Fills @demo: by the demo, which has more kinds of post, or without it. */
export async function addSamples(site: Site) {
  if (hasPart("demo")) return void (await site.cli(["demo"]));
  await site.createAccount("demo");
  const { publish } = asUser(site, "demo");
  await publish("| A | table |\n|---|---|\n| of | words |", { title: "A field guide to this site" });
  await publish("A sample poll", { poll: { options: ["Tea", "Coffee"], expires_in: 3600 } });
  let parent = await publish("A thread #sample");
  for (const text of ["At dawn?", "At dusk, surely"])
    parent = await publish(text, { in_reply_to_id: parent.id });
}
