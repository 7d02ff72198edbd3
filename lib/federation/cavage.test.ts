import { generateKeyPairSync, hash, sign } from "node:crypto";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { readCavage } from "./cavage";

const pair = () => generateKeyPairSync("rsa", { modulusLength: 2048 });
const [own, other] = [pair(), pair()];
const ALL = ["(request-target)", "host", "date", "digest"];

function signed({ names = ALL, minutesOld = 0, extra = "" } = {}) {
  const [url, body] = [new URL("https://site.example/inbox?a=1"), Buffer.from('{"type":"Like"}')];
  const date = new Date(Date.now() - minutesOld * 60_000).toUTCString();
  const digest = `SHA-256=${hash("sha256", body, "base64")}`;
  const values = { "(request-target)": "post /inbox?a=1", host: url.host, date, digest };
  const text = names.map((name) => `${name}: ${values[name]}`).join("\n");
  const proof = sign("sha256", Buffer.from(text), own.privateKey).toString("base64");
  const signature = `keyId="https://peer.example/a#key",${extra}headers="${names.join(" ")}",signature="${proof}"`;
  return { method: "POST", url, body, headers: new Headers({ date, digest, signature }) };
}

const holds = (request, { publicKey } = own) =>
  readCavage(request)?.isBy(
    publicKey.toCryptoKey({ name: "RSASSA-PKCS1-v1_5", hash: "SHA-256" }, true, ["verify"]),
  ) ?? false;

test("a signature holds for its own key alone", () => {
  expect([holds(signed()), holds(signed(), other)]).toEqual([true, false]);
});

test.each([
  ["leaves out the target", { names: ["host", "date", "digest"] }],
  ["leaves out the date", { names: ["(request-target)", "host", "digest"] }],
  ["leaves out the digest", { names: ["(request-target)", "host", "date"] }],
  ["names a header that is not there", { names: [...ALL, "absent"] }],
  ["is old", { minutesOld: 66 }],
  ["is from the future", { minutesOld: -66 }],
  ["has an expiry", { extra: "expires=1," }],
])("one that %s is not taken", (_, options) => expect(holds(signed(options))).toBe(false));

test.each([
  { method: "PUT" },
  { url: new URL("https://other.example/inbox?a=1") },
  { url: new URL("https://site.example/inbox?a=2") },
  { body: Buffer.from('{"type":"Flag"}') },
])("it does not hold for another request: %o", (change) =>
  expect(holds({ ...signed(), ...change })).toBe(false),
);

test("no other date or digest passes, and no header throws", async () => {
  const request = signed();
  const property = fc.property(fc.constantFrom("date", "digest", "signature"), fc.string(), (name, value) => {
    const headers = new Headers(request.headers);
    headers.set(name, value);
    expect(holds({ ...request, headers })).toBe(false);
  });
  await fc.assert(property, { seed: 1 });
});
