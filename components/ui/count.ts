import { site } from "@/lib/config/site";

/** 1234 as "1.2K". */
export const compact: (count: number) => string = new Intl.NumberFormat(site.language, {
  notation: "compact",
}).format;

/** "1 reply", "2 replies". */
export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${compact(count)} ${count === 1 ? one : many}`;
