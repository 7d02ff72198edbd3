import { createBot, text } from "@/lib/bots";

export const greeter = createBot(
  "greeter",
  { name: "Greeter", bio: "An example bot. Follow me, and I will welcome you." },
  { onFollow: (session, follower) => session.publish(text`Welcome, ${follower}! Thanks for following.`) },
);
