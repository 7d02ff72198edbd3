import { db } from "@/lib/db";
import { actors } from "@/lib/db/schema/actors";

let made = 0;

/** Stores an account with no sign-in, for tests of the domain. A `host` makes it remote. */
export async function sampleActor(values: Partial<typeof actors.$inferInsert> = {}) {
  const username = `sample${++made}`;
  const uri = values.host && `https://${values.host}/users/${username}`;
  const [actor] = await db
    .insert(actors)
    .values({ type: "Person", username, uri, ...values })
    .returning();
  return actor;
}
