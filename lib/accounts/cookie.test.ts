import { expect, test } from "vitest";
import { overrideEnv } from "@/lib/config/env";
import { renewedCookie } from "./cookie";

overrideEnv({ WEB_ORIGIN: "https://example.com" });
const cookie = "other=1; __Secure-waypost.session_token=abc.d%3D";
const renew = (headers, method = "GET") =>
  renewedCookie(new Request("https://example.com/", { method, headers }));

test("a page load renews the session cookie, in a response that no cache keeps", () => {
  expect(renew({ cookie, "sec-fetch-dest": "document" })).toEqual({
    "set-cookie":
      "__Secure-waypost.session_token=abc.d%3D; Max-Age=2592000; Path=/; HttpOnly; SameSite=Lax; Secure",
    "cache-control": "private, no-store",
  });
});

test("nothing else does, since an action may be replacing or removing it", () => {
  expect(renew({ cookie }, "POST")).toEqual({});
  expect(renew({ cookie, rsc: "1" })).toEqual({});
  expect(renew({ cookie, "sec-fetch-dest": "image" })).toEqual({});
  expect(renew({ cookie: "waypost3001.session_token=abc" })).toEqual({});
});
