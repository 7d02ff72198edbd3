import { Refusal } from "@/lib/config/refusal";
import type { Note, Published } from "./target";

/** Posts the form of a page that has the first of these fields, as a browser without JavaScript would. */
async function submit(url: string, fields: Record<string, string>, cookie = ""): Promise<Response> {
  const page = await (await fetch(url, { headers: { cookie } })).text();
  const form = page.split("<form").find((html) => html.includes(` name="${Object.keys(fields)[0]}"`)) ?? "";
  const body = new FormData();
  for (const [, name = "", value = ""] of form.matchAll(
    /<input type="hidden" name="([^"]+)"(?: value="([^"]*)")?/g,
  ))
    body.set(name, value.replaceAll("&quot;", '"'));
  for (const [name, value] of Object.entries(fields)) body.set(name, value);
  return fetch(url, {
    method: "POST",
    body,
    headers: { origin: new URL(url).origin, cookie },
    redirect: "manual",
  });
}

/** Publishes from the composer, for a site without the client API. */
export async function compose(origin: string, cookie: string, note: Note): Promise<Published> {
  const { status: source, title = "", in_reply_to_id: replyToId = "" } = note;
  const fields = { source, title, replyToId, key: crypto.randomUUID(), next: "post" };
  const response = await submit(`${origin}/compose`, fields, cookie);
  const path = response.headers.get("location");
  if (!path) throw new Refusal(`Publishing answered ${response.status}, and led to no post.`);
  return { id: path.slice(path.lastIndexOf("/") + 1), uri: origin + path };
}

/** Gives the cookie of a new session. */
export async function signIn(origin: string, username: string, password: string): Promise<string> {
  const response = await submit(`${origin}/login`, { username, password });
  const cookies = response.headers.getSetCookie().map((cookie) => cookie.split(";")[0]);
  if (cookies.length === 0) throw new Refusal(`Signing in answered ${response.status}, and set no cookie.`);
  return cookies.join("; ");
}
