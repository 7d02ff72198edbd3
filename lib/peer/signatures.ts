// Both HTTP signature standards, on node:crypto alone.
import { createHash, type KeyObject, sign, verify } from "node:crypto";
import { demand } from "./json";

export type Standard = "cavage" | "rfc9421";
export type Key = { id: string; privateKey: KeyObject };
export type Message = { method: string; url: string; headers: Record<string, string>; body?: string };
type Claim = {
  names: string[];
  required: string[];
  keyId?: string;
  signature?: string;
  signedAt: number;
  base: string;
};
export type Signature = { standard: Standard; keyId: string; madeWith(pem: string): boolean };

const MINUTE = 60_000;
const sha256 = (body: string): string => createHash("sha256").update(body).digest("base64");

function componentOf(name: string, { method, url, headers }: Message): string {
  const { pathname, search, host } = new URL(url);
  const components: Record<string, string> = {
    ...headers,
    "(request-target)": `${method.toLowerCase()} ${pathname}${search}`,
    "@method": method,
    "@target-uri": url,
    "@authority": host,
    "@path": pathname,
  };
  const value = components[name];
  demand(value !== undefined, `the signature covers ${name}, which was not sent`);
  return value;
}

const cavageBase = (names: string[], message: Message): string =>
  names.map((name) => `${name}: ${componentOf(name, message)}`).join("\n");

const rfc9421Base = (names: string[], parameters: string, message: Message): string =>
  [
    ...names.map((name) => `"${name}": ${componentOf(name, message)}`),
    `"@signature-params": ${parameters}`,
  ].join("\n");

/** The message's headers, with a date, a digest and a signature added. */
export function signHeaders(
  message: Message,
  key: Key,
  standard: Standard = "cavage",
  date = new Date(),
): Record<string, string> {
  const { body, url } = message;
  const headers: Record<string, string> = { date: date.toUTCString(), ...message.headers };
  const seal = (base: string): string => sign("sha256", Buffer.from(base), key.privateKey).toString("base64");
  if (standard === "cavage") {
    if (body !== undefined) headers.digest = `SHA-256=${sha256(body)}`;
    const names = ["(request-target)", "host", "date", ...(body === undefined ? [] : ["digest"])];
    const base = cavageBase(names, { ...message, headers: { ...headers, host: new URL(url).host } });
    headers.signature = `keyId="${key.id}",algorithm="rsa-sha256",headers="${names.join(" ")}",signature="${seal(base)}"`;
  } else {
    if (body !== undefined) headers["content-digest"] = `sha-256=:${sha256(body)}:`;
    const names = ["@method", "@target-uri", ...(body === undefined ? [] : ["content-digest"])];
    const created = Math.floor(date.getTime() / 1000);
    const parameters = `("${names.join('" "')}");created=${created};keyid="${key.id}"`;
    headers["signature-input"] = `sig1=${parameters}`;
    headers.signature = `sig1=:${seal(rfc9421Base(names, parameters, { ...message, headers }))}:`;
  }
  return headers;
}

function readCavage(message: Message): Claim {
  const { signature = "", date = "", digest } = message.headers;
  const fields: Partial<Record<string, string>> = Object.fromEntries(
    [...signature.matchAll(/(\w+)="([^"]*)"/g)].map((m) => [m[1], m[2]]),
  );
  demand(["rsa-sha256", "hs2019", undefined].includes(fields.algorithm), "the algorithm must be rsa-sha256");
  const names: string[] = fields.headers?.toLowerCase().split(" ") ?? [];
  if (message.body)
    demand(
      digest === `SHA-256=${sha256(message.body)}` || digest === `sha-256=${sha256(message.body)}`,
      "Digest does not match the body",
    );
  return {
    names,
    required: ["(request-target)", "host", "date", ...(message.body ? ["digest"] : [])],
    keyId: fields.keyId,
    signature: fields.signature,
    signedAt: Date.parse(date),
    base: cavageBase(names, message),
  };
}

function readRfc9421(message: Message): Claim {
  const { headers, body } = message;
  const [, label, parameters = "", list = ""] =
    /^([\w-]+)=(\(([^)]*)\)[^,]*)$/.exec(headers["signature-input"] ?? "") ?? [];
  demand(label, "Signature-Input must hold exactly one signature");
  const names = list.replaceAll('"', "").split(" ");
  if (body) {
    const matches = headers["content-digest"]?.includes(`sha-256=:${sha256(body)}:`);
    demand(matches, "Content-Digest does not match the body");
  }
  return {
    names,
    required: ["@method", "@target-uri", ...(body ? ["content-digest"] : [])],
    keyId: /;keyid="([^"]+)"/.exec(parameters)?.[1],
    signature: new RegExp(`^${label}=:([^:]+):$`).exec(headers.signature ?? "")?.[1],
    signedAt: Number(/;created=(\d+)/.exec(parameters)?.[1]) * 1000,
    base: rfc9421Base(names, parameters, message),
  };
}

/** Checks everything that needs no key, and throws the first rule that is broken. */
export function readSignature(message: Message): Signature {
  demand(message.headers.signature, "the request is not signed");
  const standard: Standard = message.headers["signature-input"] ? "rfc9421" : "cavage";
  const read = standard === "cavage" ? readCavage : readRfc9421;
  const { names, required, keyId, signature, signedAt, base } = read(message);
  demand(keyId && signature, "the signature or its key id is missing");
  for (const name of required) demand(names.includes(name), `the signature must cover ${name}`);
  const age = Date.now() - signedAt;
  demand(age > -60 * MINUTE && age < 65 * MINUTE, "the signature's time is too far from now");
  const madeWith = (pem: string): boolean =>
    verify("sha256", Buffer.from(base), pem, Buffer.from(signature, "base64"));
  return { standard, keyId, madeWith };
}
