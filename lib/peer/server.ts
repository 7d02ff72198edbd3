import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";

export type Listening = { origin: string; close(): Promise<unknown> };

/** Serves on loopback. Port 0 finds a free one. */
export async function listen(
  handle: (incoming: IncomingMessage) => Promise<Response>,
  port = 0,
  hostname = "127.0.0.1",
): Promise<Listening> {
  const server = createServer({ keepAliveTimeout: 60_000 }, async (incoming, outgoing) => {
    // Reading the body fails when its sender is killed.
    const response = await handle(incoming).catch((error) => new Response(String(error), { status: 400 }));
    outgoing.writeHead(response.status, Object.fromEntries(response.headers));
    outgoing.end(Buffer.from(await response.arrayBuffer()));
  });
  await once(server.listen(port, hostname), "listening");
  return {
    origin: `http://${hostname}:${(server.address() as AddressInfo).port}`,
    close: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
  };
}

export const activityResponse = (document: unknown): Response =>
  Response.json(document, { headers: { "content-type": "application/activity+json" } });
