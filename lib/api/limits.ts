export const apiLimits = {
  /** Room for the longest article in any script, percent-encoded. */
  bodyBytes: 2 * 2 ** 20,
  pageSize: 80,
  /** Ids, hashtags or types named in one request. */
  namedAtOnce: 80,
  lists: 50,
  /** Of a mute that ends by itself. */
  muteSeconds: 366 * 86_400,

  /** From one address. Ten times as many from all addresses together. */
  registrationsPerHour: 60,
  /** Of one app. */
  appTokensPerHour: 60,
  redirectUris: 10,
  uriLength: 2_000,
  codeMinutes: 10,
  /** An app that nobody has allowed is forgotten after this long. */
  unusedAppDays: 30,
};
