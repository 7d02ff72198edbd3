// All that the core knows of the pretend server of `npm run dev`. Its origin is no setting: the launcher hands it
// to its children, and outside development it is never read.

export function neighbourOrigin(): string | undefined {
  if (process.env.NODE_ENV !== "development") return undefined;
  return process.env.NEIGHBOUR_ORIGIN?.match(/^http:\/\/127\.0\.0\.1:\d+$/)?.[0];
}

export const isNeighbour = (url: URL): boolean => url.origin === neighbourOrigin();
