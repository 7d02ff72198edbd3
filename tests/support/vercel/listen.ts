import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";

/** Serves on a free loopback port. A handler that throws answers 502, with the reason. */
export async function listen(handle: RequestListener) {
  const server = createServer({ keepAliveTimeout: 120_000 }, async (request, response) => {
    try {
      await handle(request, response);
    } catch (error) {
      if (!response.headersSent) response.writeHead(502);
      response.end(String(error.stack));
    }
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const close = () => void server.close().closeAllConnections();
  return { url: `http://127.0.0.1:${server.address().port}`, close };
}
