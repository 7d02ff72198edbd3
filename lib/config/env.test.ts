import { readFileSync } from "node:fs";
import { parseEnv as parseDotEnv } from "node:util";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { noSettings } from "@/tests/support/environment";
import { clientAddress, handleHost, origin, overrideEnv, parseEnv, settings } from "./env";
import { isRefusal } from "./refusal";

const names = Object.keys(settings.shape);

test.each([
  [{ PORT: "http" }, "PORT must be a port, from 1 to 65535."],
  [{ PORT: "70000" }, "PORT must be a port, from 1 to 65535."],
  [{ QUEUE_MODE: "cron" }, "QUEUE_MODE must be one of resident, request, off."],
  [{ TRUST_PROXY: "maybe" }, "TRUST_PROXY must be true or false."],
  [{ WEB_ORIGIN: "example.com" }, "WEB_ORIGIN must be a URL, like https://example.com."],
  [{ WEB_ORIGIN: "https://example.com/social" }, "WEB_ORIGIN must have no path, query or password."],
  [{ HANDLE_HOST: "https://example.com" }, "HANDLE_HOST must be a bare domain, like example.com."],
  [{ HANDLE_HOST: "example.com" }, "HANDLE_HOST is set, so WEB_ORIGIN must be set too."],
  [{ S3_ACCESS_KEY_ID: "a" }, "S3_ACCESS_KEY_ID is set, so S3_BUCKET_URL must be set too."],
  [{ DATABASE_URL: "mysql://me:secret@host/db" }, /^DATABASE_URL must look like(?!.*secret)/],
  [{ VERCEL: "1", LOG_FILE: "x.log" }, /^LOG_FILE cannot be used on Vercel/],
])("refuses %o", (source, message) => {
  expect(() => parseEnv(source)).toThrow(message);
});

test("takes settings as people type them", () => {
  const typed = {
    WEB_ORIGIN: " https://AP.Example.com:443/ ",
    HANDLE_HOST: "Bücher.example",
    TRUST_PROXY: "1",
    PORT: "",
    QUEUE_MODE: "Off",
  };
  expect(parseEnv(typed)).toMatchObject({
    WEB_ORIGIN: "https://ap.example.com",
    HANDLE_HOST: "xn--bcher-kva.example",
    TRUST_PROXY: true,
    PORT: 3000,
    QUEUE_MODE: "off",
  });
});

test("Vercel has defaults of its own, which settings override", () => {
  expect(parseEnv({ VERCEL: "1", QUEUE_MODE: "" })).toMatchObject({
    QUEUE_MODE: "request",
    TRUST_PROXY: true,
  });
  expect(parseEnv({ VERCEL: "1", QUEUE_MODE: "off" }).QUEUE_MODE).toBe("off");
  overrideEnv({ ...noSettings, VERCEL_PROJECT_PRODUCTION_URL: "site.example" });
  expect([origin(), handleHost()]).toEqual(["https://site.example", "site.example"]);
});

test("any value is taken, or refused in one line that names its setting", async () => {
  const value = fc.oneof(fc.string({ unit: "binary" }), fc.webUrl(), fc.double().map(String));
  const property = fc.property(fc.constantFrom(...names), value, (name, text) => {
    try {
      parseEnv({ [name]: text });
    } catch (error) {
      expect(isRefusal(error) && error.message).toMatch(new RegExp(`^${name} .*\\.$`));
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 2000 });
});

test(".env.example shows every setting that is ours, with a valid value", () => {
  const example = parseDotEnv(readFileSync(".env.example", "utf8").replace(/^# ([A-Z\d_]+=)/gm, "$1"));
  expect(Object.keys(example).sort()).toEqual(names.filter((name) => !name.startsWith("VERCEL")).sort());
  expect(() => parseEnv({ ...example, S3_ACCESS_KEY_ID: "a", S3_SECRET_ACCESS_KEY: "b" })).not.toThrow();
});

test("a client's address is the one that the nearest hop added", () => {
  expect(clientAddress(new Headers({ "x-forwarded-for": "192.0.2.1, 192.0.2.2" }))).toBe("192.0.2.2");
});
