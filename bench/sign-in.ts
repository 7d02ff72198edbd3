import { Refusal } from "@/lib/config/refusal";

/** Posts a throwaway site's sign-in form as a browser without JavaScript would, and gives the cookie. */
export async function signIn(origin: string, username: string, password: string): Promise<string> {
  const page = await (await fetch(`${origin}/login`)).text();
  const body = new FormData();
  for (const [, name = "", value = ""] of page.matchAll(
    /<input type="hidden" name="([^"]+)"(?: value="([^"]*)")?/g,
  )) {
    body.set(name, value.replaceAll("&quot;", '"'));
  }
  body.set("username", username);
  body.set("password", password);
  const response = await fetch(`${origin}/login`, {
    method: "POST",
    body,
    headers: { origin },
    redirect: "manual",
  });
  const cookies = response.headers.getSetCookie().map((cookie) => cookie.split(";")[0]);
  if (cookies.length === 0) throw new Refusal(`Signing in answered ${response.status}, and set no cookie.`);
  return cookies.join("; ");
}
