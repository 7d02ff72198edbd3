import { startSite } from "../support/site";
import { asUser, type PostOptions } from "../support/user";

/** A site with one account, who is signed in. */
export async function startLocal() {
  const site = await startSite();
  await site.createAccount("alice");
  const user = asUser(site);
  return {
    ...user,
    site,
    alice: `${site.origin}/@alice`,
    inbox: `${site.origin}/inbox`,
    publish: ({ status = "A sample note.", ...options }: PostOptions & { status?: string } = {}) =>
      user.publish(status, options),
  };
}

export type Local = Awaited<ReturnType<typeof startLocal>>;
