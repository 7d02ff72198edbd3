const MB = 2 ** 20;

/** An archive's own size is `limits.archiveBytes`. */
export const importLimits = {
  csvBytes: 5 * MB,
  rows: 100_000,
  outboxBytes: 256 * MB,
  /** Media hardly compresses, so an archive that unpacks to more than its outbox and this multiple is a bomb. */
  unpackRatio: 4,
  perHour: 20,
  /** A job starts no new row after this long, and hands the rest to the next job. */
  sliceSeconds: 15,
};
