import { expect, test } from "vitest";
import { addFollowers, startPair } from "../support/traffic";

test("a site moves freely until it has federated, and is then held to its origin", async () => {
  const { site, peer } = await startPair({ env: { WEB_ORIGIN: "" } });
  const actorId = async () =>
    (await (await fetch(`${site.url}/@alice`, { headers: { accept: "application/activity+json" } })).json())
      .id;
  expect(await actorId()).toBe(`http://localhost:${site.env.PORT}/@alice`);

  const home = site.url;
  await site.restart({ WEB_ORIGIN: home });
  await addFollowers(site, peer, 1);

  await expect(site.restart({ WEB_ORIGIN: "https://new.example" })).rejects.toThrow(
    `ended:\nError: WEB_ORIGIN is https://new.example, but this site has federated as ${home}. Changing it cuts every account off from its followers. Set it back, or accept that with ABANDON_ORIGIN=${home}.\n`,
  );
  await expect(site.restart({ WEB_ORIGIN: home, HANDLE_HOST: "new.example" })).rejects.toThrow(
    /HANDLE_HOST is new.example, but/,
  );

  // Vercel's default changes when a domain is added.
  await site.restart({ WEB_ORIGIN: "", HANDLE_HOST: "", VERCEL_PROJECT_PRODUCTION_URL: "new.example" });
  expect(await actorId()).toBe(`${home}/@alice`);
  expect(await (await fetch(`${site.url}/.well-known/host-meta`)).text()).toContain(home);

  await site.restart({ WEB_ORIGIN: "https://new.example", ABANDON_ORIGIN: home });
  expect(await actorId()).toBe("https://new.example/@alice");
  await expect(site.restart({ WEB_ORIGIN: home, ABANDON_ORIGIN: "" })).rejects.toThrow(
    /federated as https:\/\/new.example/,
  );
}, 240_000);
