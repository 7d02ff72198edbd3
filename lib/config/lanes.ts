/** Jobs share a few lanes, so that slow deliveries never hold up the inbox and an idle worker polls little. */
export const LANES = {
  inbox: { concurrency: 32, perGroup: 16, retryLimit: 10 },
  // 20 retries, doubling from 2 s up to 8 h apart, span more than two days.
  deliver: { concurrency: 256, perGroup: 32, retryLimit: 20 },
  work: { concurrency: 16, perGroup: 4, retryLimit: 10 },
};

export type Lane = keyof typeof LANES;
