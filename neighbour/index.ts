// A pretend server for `npm run dev` to federate with. See docs/neighbour.md.
import { join } from "node:path";
import { env } from "@/lib/config/env";
import { type Listening, listen } from "@/lib/peer/server";
import { Neighbour } from "./neighbour";
import { route } from "./routes";
import { loadState } from "./state";

/** Far enough from PORT that a second copy of the site does not want it. */
const PORT_OFFSET = 10_000;

async function start(file: string): Promise<Listening> {
  const state = loadState(file);
  const open = (port: number): Promise<Listening> => listen((incoming) => route(neighbour, incoming), port);
  // The port is part of every id that the site has stored, so the first one is kept.
  const server = await (state.port ? open(state.port) : open(env().PORT + PORT_OFFSET).catch(() => open(0)));
  state.port = Number(new URL(server.origin).port);
  let neighbour: Neighbour;
  try {
    neighbour = new Neighbour(server.origin, state, file);
    neighbour.save();
  } catch (error) {
    await server.close();
    throw error;
  }
  process.env.NEIGHBOUR_ORIGIN = server.origin;
  return server;
}

/** Call it before the site and the worker start, as they inherit its origin. If it fails, they run without it. */
export async function startNeighbour(): Promise<Listening | undefined> {
  delete process.env.NEIGHBOUR_ORIGIN;
  if (process.env.NODE_ENV !== "development") return undefined;
  const file = join(env().DATA_DIR, "neighbour.json");
  return start(file).catch((error: Error) => {
    console.warn(
      `The neighbour did not start: ${error.message}. Mend that, or delete ${file} for a new one.`,
    );
    return undefined;
  });
}
