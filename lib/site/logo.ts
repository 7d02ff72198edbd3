/** A signpost, in a square of 24. */
export const LOGO_PATH =
  "M10.75 1h2.5v2H19l3 3.25-3 3.25H6V3h4.75zM18 11v6.5h-4.75V23h-2.5v-5.5H5l-3-3.25L5 11z";
