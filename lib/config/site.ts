const KB = 1024;
const MB = 1024 * KB;

/** The name and description are defaults, which the owner can replace: show those of `getSite()`. */
export const site = {
  name: "Waypost",
  description: "A small home on the fediverse.",
  language: "en",
  /** What NodeInfo and the User-Agent report. Lower-case letters, digits and hyphens only. */
  software: "waypost",
  version: "0.1.0",
};

/** Every limit on size, nesting and rate. Lengths count characters. */
export const limits = {
  pageSize: 20,

  nameLength: 100,
  bioLength: 2_000,
  profileFields: 8,
  fieldLength: 255,
  aliases: 10,
  passwordLength: { min: 8, max: 128 },
  signInsPerQuarterHour: 10,
  inviteDays: 7,
  resetLinkHours: 24,
  passkeysPerAccount: 20,
  tokensPerAccount: 100,
  siteNameLength: 60,
  siteDescriptionLength: 300,
  reportsPerHour: 100,

  noteLength: 5_000,
  articleLength: 100_000,
  titleLength: 300,
  summaryLength: 1_000,
  tagsPerPost: 30,
  mentionsPerPost: 50,
  pinnedPosts: 5,
  pollOptions: 10,
  pollOptionLength: 100,
  pollSeconds: { min: 5, max: 31 * 86_400 },
  pollUpdateSeconds: 10,

  attachments: 4,
  altLength: 1_500,
  imageBytes: 16 * MB,
  videoBytes: 99 * MB,
  archiveBytes: 2048 * MB,
  uploadsPerHour: 300,
  emojiBytes: 256 * KB,

  threadDepth: 20,
  threadReplies: 200,
  repliesPageSize: 60,
  /** Of one remote account's replies and edits, to local authors' followers. */
  forwardsPerHour: 120,
  lookupsPerMinute: 60,
  searchLength: 500,
  searchSeconds: 5,
  searchesPerMinute: { visitor: 30, signedIn: 300 },

  /** Fetching other servers' profiles and threads. */
  backfill: {
    profileMinutes: 60,
    profilePosts: 20,
    threadMinutes: 5,
    threadPosts: 100,
    threadDepth: 10,
    pagesPerCollection: 5,
    seconds: 30,
    fetchesPerHostPerHour: 1_000,
  },

  activityBytes: 1 * MB,
  activityDepth: 32,
  keyFetchesPerMinute: 300,
  deadHostDays: 7,
  fetchBytes: 2 * MB,
  fetchSeconds: 10,
};
