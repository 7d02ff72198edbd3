// Runs the sample configs as they are, but for loopback's names, ports and certificate.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setDefaultCACertificates } from "node:tls";
import { expect, onTestFinished, test } from "vitest";
import { hasPart } from "@/lib/config/parts";
import { freePort } from "@/scripts/support/ports";
import { open as openPage } from "../browser/support";
import { launchBrowser } from "../support/browser";
import { tempDir } from "../support/database";
import { startPeer } from "../support/peer";
import { startNode } from "../support/processes";
import { findProgram, startProgram } from "../support/programs";
import { bundled } from "../support/scripts";
import { type Site, startSite } from "../support/site";
import { asUser } from "../support/user";

function makeCertificate() {
  const cwd = tempDir();
  const args =
    "req -x509 -newkey rsa:2048 -nodes -keyout privkey.pem -out fullchain.pem -subj /CN=test -addext subjectAltName=IP:127.0.0.1";
  execFileSync("openssl", args.split(" "), { cwd, stdio: "ignore" });
  setDefaultCACertificates([readFileSync(join(cwd, "fullchain.pem"))]);
  return cwd;
}

async function startNginx(site: Site, certificates: string) {
  const [web, plain] = [new URL(site.origin).host, await freePort()];
  const sample = (name: string) =>
    readFileSync(`deploy/${name}`, "utf8")
      .replaceAll("/etc/letsencrypt/live/social.example.com", certificates)
      .replace("/var/cache/waypost", "cache")
      .replaceAll("https://social.example.com", site.origin)
      .replace("127.0.0.1:3000", `127.0.0.1:${site.env.PORT}`)
      .replace("listen 443", `listen ${web}`)
      .replace("listen 80", `listen 127.0.0.1:${plain}`);
  const config = `daemon off; pid nginx.pid; events {}
    http {
      access_log off;
      ${["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) => `${kind}_temp_path ${kind};`).join(" ")}
      ${sample("nginx.conf")}
      server {
        listen ${site.host} ssl;
        ssl_certificate ${certificates}/fullchain.pem;
        ssl_certificate_key ${certificates}/privkey.pem;
        ${sample("nginx-handle-host.conf")}
      }
    }`;
  await startProgram(
    "nginx",
    ["-p", ".", "-e", "stderr", "-c", "nginx.conf"],
    { "nginx.conf": config },
    plain,
  );
}

/** Guesses the dashboard's password from a made-up address, and returns the addresses charged so far. */
async function charged(site: Site, url: string) {
  const headers = { "x-forwarded-for": "192.0.2.7", authorization: `Basic ${btoa("a:b")}` };
  await fetch(`${url}/__debug__/api/traces`, { headers });
  const rows = await site.sql("delete from kv where key[2] = 'dashboard logins' returning key[3] as address");
  return rows.map(({ address }) => address);
}

/** Whoever asks first, each reader gets what is theirs, and only a visitor's answer comes from the cache. */
async function checkCache(site: Site, { publish, browser, owner, follower }) {
  const [open, secret] = [
    await publish("Open words"),
    await publish("Secret words", { visibility: "private" }),
  ];
  const cookie = (await owner.context().cookies()).map(({ name, value }) => `${name}=${value}`).join("; ");
  const outbox = `${site.origin}/@alice/outbox?cursor=`;
  const readers = {
    owner: (url) => fetch(url, { headers: { cookie } }),
    follower: (url) => follower.get(url),
    visitor: (url) => fetch(url),
    server: (url) => fetch(url, { headers: { accept: "application/activity+json" } }),
  };
  const read = async (who, url) => {
    const response = await readers[who](url);
    const [type, cache] = ["content-type", "x-cache"].map((name) => response.headers.get(name));
    const body = await response.text();
    return { who, url, isJson: type.includes("json"), isSecret: body.includes("Secret words"), cache };
  };
  for (const round of [1, 2]) {
    for (const url of [`${site.origin}/@alice`, open.uri, secret.uri, outbox]) {
      for (const who of Object.keys(readers)) {
        const isJson = url === outbox || who === "follower" || who === "server";
        const isSecret =
          url === outbox
            ? who === "follower"
            : url !== open.uri && (who === "owner" || (who === "follower" && url === secret.uri));
        const isKept = who !== "owner" && url !== secret.uri && !isSecret;
        // A signed read is kept under its own Accept, like any other.
        const cache = isKept
          ? expect.stringMatching(round === 2 ? /HIT|REVALIDATED|EXPIRED/ : /./)
          : expect.stringMatching(/MISS|BYPASS/);
        expect(await read(who, url)).toEqual({ who, url, isJson, isSecret, cache });
      }
    }
  }

  // A cached page's scripts run under the policy that was kept with it.
  const visitor = await browser.newPage({ ignoreHTTPSErrors: true });
  await openPage(visitor, open.uri);
  await openPage(visitor, open.uri);
}

test("behind nginx with TLS and a cache, on a split domain", { timeout: 240_000 }, async ({ skip }) => {
  skip(
    !(findProgram("nginx") && findProgram("openssl")) && !process.env.CI,
    "nginx or openssl is not installed",
  );
  const [web, handles] = [`127.0.0.1:${await freePort()}`, `127.0.0.1:${await freePort()}`];
  const env = {
    WEB_ORIGIN: `https://${web}`,
    HANDLE_HOST: handles,
    LISTEN_HOST: "127.0.0.1",
    DEBUG_PASSWORD: "right",
  };
  const site = await startSite({ env: { ...env, TRUST_PROXY: "true" } });
  // The peer follows no redirect. The checks below and the doctor do.
  const peer = await startPeer({ hosts: { [web]: `https://${web}`, [handles]: `https://${web}` } });
  const browser = await launchBrowser();
  onTestFinished(() => Promise.all([site.stop(), peer.stop(), browser.close()]), 60_000);
  const certificates = makeCertificate();
  await startNginx(site, certificates);

  // A server action, which Next.js refuses unless the proxy passes the host on.
  const page = await browser.newPage({ ignoreHTTPSErrors: true });
  await page.goto(site.setupLink);
  await page.getByLabel("Username").fill("alice");
  await page.getByLabel("Password").fill("password of alice");
  await page.getByLabel("Password").press("Enter");
  await expect
    .poll(() => page.context().cookies())
    .toContainEqual(expect.objectContaining({ secure: true, httpOnly: true }));
  const { publish } = asUser(site);

  for (const host of [web, handles]) {
    const answer = await fetch(`https://${handles}/.well-known/webfinger?resource=acct:alice@${host}`);
    expect([answer.redirected, (await answer.json()).subject]).toEqual([true, `acct:alice@${handles}`]);
  }
  if (hasPart("api")) {
    const instance = async (version) => (await fetch(`${site.origin}/api/${version}/instance`)).json();
    expect([(await instance("v1")).uri, (await instance("v2")).domain]).toEqual([handles, handles]);
  }

  const bob = peer.actor("bob");
  const { target } = await bob.follow(`${site.origin}/@alice`);
  expect(target.inbox).toBe(`https://${web}/@alice/inbox`);
  const post = await publish("Through the proxy.");
  expect((await peer.waitFor("Create")).object.id).toBe(`https://${web}/@alice/${post.id}`);
  // RFC 9421 signs the whole URL, scheme and all.
  expect(
    (await bob.send(target.inbox, { type: "Like", object: post.uri }, { signature: "rfc9421" })).status,
  ).toBe(202);

  await checkCache(site, { publish, browser, owner: page, follower: bob });

  const doctor = await startNode([bundled("doctor"), `${site.origin}/@alice`], {
    NODE_EXTRA_CA_CERTS: join(certificates, "fullchain.pem"),
  }).done;
  expect(doctor.output).toMatch(/^ok +NodeInfo, handle/m);
  expect(doctor.output).not.toMatch(/^(FAIL|warn)/m);

  if (!hasPart("dashboard")) return;
  expect(await charged(site, site.origin)).toEqual(["127.0.0.1"]);
  expect(await charged(site, site.url)).toEqual(["192.0.2.7"]);
  await site.restart({ TRUST_PROXY: "" });
  expect(await charged(site, site.url)).toEqual(["127.0.0.1"]);
});
