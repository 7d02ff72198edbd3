import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";

/** Stands in for Sentry and for an OpenTelemetry collector, on loopback. */
export async function startReceiver() {
  const received = { logs: [], spans: [], errors: [], otel: [], text: "" };
  const server = createServer(async (request, response) => {
    const body = await buffer(request).catch(() => Buffer.alloc(0));
    const text = String(request.headers["content-encoding"] === "gzip" ? gunzipSync(body) : body);
    received.text += text;
    const documents = text
      .split("\n")
      .filter(Boolean)
      .map((line) => JSON.parse(line));
    if (request.url === "/v1/logs") {
      received.otel.push(...documents[0].resourceLogs[0].scopeLogs[0].logRecords);
    }
    // After the envelope's own header, each item is a header and a payload.
    for (let i = 1; i < documents.length; i += 2) {
      const [{ type }, payload] = documents.slice(i);
      if (type === "log") received.logs.push(...payload.items);
      if (type === "span") received.spans.push(...payload.items);
      if (type === "event") received.errors.push(payload);
    }
    response.writeHead(200, { "access-control-allow-origin": "*" }).end("{}");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  return Object.assign(received, {
    url: `http://127.0.0.1:${port}`,
    dsn: `http://public@127.0.0.1:${port}/1`,
    stop: () => server.close().closeAllConnections(),
  });
}

/** The records in JSON Lines output, each flattened into one object. */
export const parseRecords = (output: string) =>
  (output.match(/^\{"@timestamp".*\}$/gm) ?? []).map((line) => {
    const { properties, ...record } = JSON.parse(line);
    return { ...properties, ...record };
  });

export const distinct = (values: string[]) => [...new Set(values)].sort();

export const basic = (login: string) => ({ authorization: `Basic ${Buffer.from(login).toString("base64")}` });

export async function signIn(page, origin: string, { username, password }) {
  await page.goto(`${origin}/login?next=/compose`);
  await page.getByLabel("Username").fill(username);
  await page.getByLabel("Password").fill(password);
  await page.getByRole("button", { name: "Sign in" }).click();
  await page.waitForURL(`${origin}/compose`);
}
