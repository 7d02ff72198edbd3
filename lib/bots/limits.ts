export const botLimits = {
  /** Accounts made by a look-up alone, with no follower, post or data. Made-up names end here. */
  unusedAccounts: 1_000,
  /** At that limit, unused accounts older than this make room. */
  unusedMinutes: 60,
  /** How many posts of one author a bot hears in a day, if the author is a bot and if not. */
  dailyPostsFromBot: 10,
  dailyPostsFromPerson: 500,
  /** A bot stops listening to a chain of replies in which it has spoken this often. */
  turnsPerThread: 20,
  handlerSeconds: 30,
};
