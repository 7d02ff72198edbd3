// Mastodon's ids are numbers, so apps make up cursors such as 0, and some keep only a cursor's digits.
// Here a cursor is an id, or the same 128 bits written as a number.
import { z } from "zod";

const LAST = 2n ** 128n - 1n;

export const toDigits = (id: string): string => String(BigInt(`0x${id.replaceAll("-", "")}`));

function fromDigits(digits: string): string {
  const number = BigInt(digits);
  // A number as short as Mastodon's ids starts, like ours, with 48 bits of time. Libraries make one from a date.
  const bits = number < 2n ** 64n ? number << 64n : number > LAST ? LAST : number;
  return bits
    .toString(16)
    .padStart(32, "0")
    .replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

export const cursorParam = z.preprocess(
  (value) => (/^\d{1,64}$/.test(String(value)) ? fromDigits(String(value)) : value),
  z.guid("is neither an id nor a number"),
);
