export { searchAccounts } from "./accounts";
export { searchPosts } from "./posts";
export { limitSearches } from "./query";
export { searchTags } from "./tags";
