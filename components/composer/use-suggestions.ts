import { useEffect, useState } from "react";
import type { Suggestion } from "./suggest";

const PAUSE_MS = 120;

/** An unfinished mention, hashtag or emoji. Not the middle of an address, a link or a time. */
const TOKEN =
  /(?<![\p{L}\p{N}/@:#])(?:[@!][\p{L}\p{M}\p{N}_.~-]+(?:@[\p{L}\p{N}.:-]*)?|[#＃][\p{L}\p{M}\p{N}_・]+|:[\w+-]{2,})$/u;

export const tokenAtEnd = (text: string): string => TOKEN.exec(text.slice(-200))?.[0] ?? "";

const holds = ({ value, detail }: Suggestion, token: string): boolean =>
  `${value} ${detail ?? ""}`.toLowerCase().includes(token.slice(1).toLowerCase());

/** Suggestions for a token. If they cannot be had there are none, and typing goes on. */
export function useSuggestions(token: string): Suggestion[] {
  const [answer, setAnswer] = useState({ token: "", items: [] as Suggestion[] });

  useEffect(() => {
    if (!token) return;
    const request = new AbortController();
    const timer = setTimeout(async () => {
      const items = await fetch(`/api/complete?q=${encodeURIComponent(token)}`, { signal: request.signal })
        .then((response) => (response.ok ? response.json() : []))
        .catch(() => []);
      if (!request.signal.aborted) setAnswer({ token, items });
    }, PAUSE_MS);
    return () => {
      clearTimeout(timer);
      request.abort();
    };
  }, [token]);

  // While the next answer is on its way, what still fits of the last one stays.
  const items = answer.items.filter(
    (item) => token === answer.token || (token.startsWith(answer.token) && holds(item, token)),
  );
  return items.every(({ value }) => value === token) ? [] : items;
}
