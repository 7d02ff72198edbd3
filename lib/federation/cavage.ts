import { hash, KeyObject, verify } from "node:crypto";

/** Mastodon allows 65 minutes. */
export const TIME_WINDOW = { minutes: 65 };

type Sent = { method: string; url: URL; headers: Headers; body?: Uint8Array };

/**
 * Reads a draft-cavage signature in the plain form that nearly every server sends, and checks all of it but
 * the key. Anything else gives undefined, and is left to Fedify. This is several times faster than Fedify,
 * and also takes a `(request-target)` with its query, as Mastodon and GoToSocial sign it.
 */
export function readCavage({
  method,
  url,
  headers,
  body,
}: Sent): { keyId: URL; isBy(key: CryptoKey): boolean } | undefined {
  const pairs = (headers.get("signature") ?? "").matchAll(/(\w+)=(?:"([^"]*)"|\d+)/g);
  const params = new Map(Array.from(pairs, ([, name, value]) => [name, value ?? ""]));
  const keyId = URL.parse(params.get("keyId") ?? "");
  const names = params.get("headers")?.split(" ") ?? [];
  const needed = ["(request-target)", "date", ...(body ? ["digest"] : [])];
  if (!keyId || headers.has("signature-input") || params.has("created") || params.has("expires")) return;
  if (!needed.every((name) => names.includes(name))) return;
  if (!(Math.abs(Date.now() - Date.parse(headers.get("date") ?? "")) < TIME_WINDOW.minutes * 60_000)) return;
  if (body && headers.get("digest") !== `SHA-256=${hash("sha256", body, "base64")}`) return;

  const values = new Map(headers)
    .set("host", url.host)
    .set("(request-target)", `${method.toLowerCase()} ${url.pathname}${url.search}`);
  if (!names.every((name) => values.has(name))) return;
  const signed = Buffer.from(names.map((name) => `${name}: ${values.get(name)}`).join("\n"));
  const signature = Buffer.from(params.get("signature") ?? "", "base64");
  return {
    keyId,
    isBy: (key) =>
      key.algorithm.name === "RSASSA-PKCS1-v1_5" && verify("sha256", signed, KeyObject.from(key), signature),
  };
}
