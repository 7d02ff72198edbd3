import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";

/** Listens for a moment and returns the port, or throws if it is taken. Port 0 finds a free one. */
export async function freePort(port = 0, host?: string): Promise<number> {
  const server = createServer().listen(port, host);
  await once(server, "listening");
  const address = server.address() as AddressInfo;
  await once(server.close(), "close");
  return address.port;
}
