export const article = `This is a **sample article**. An article is a post with a title. Here it gets a page of its own, set for reading. Mastodon shows its title and summary, and links to the rest.

## Three kinds of post

| Kind | You write | It suits |
|---|---|---|
| Note | a few lines | a thought, a link, some pictures |
| Article | a title and a text | anything worth sitting down for |
| Question | two or more options | settling an argument |

All three are written in Markdown, so *emphasis*, lists and quotations work as you expect.

> A signpost does not walk the road. It only has to stay where people last saw it.

## Publishing from code

The composer, the API and the bots all call one function:

\`\`\`ts
// The post and the job that delivers it are saved together.
const post = await publishPost(author, {
  title: "Hello, fediverse",
  source: "Written once, read **anywhere**.",
  visibility: "public",
});
\`\`\`

::: spoiler What happens next?
A worker signs the post and sends it to each follower's server. If one is down, the worker tries again later.
:::

## Make it yours

1. Create your account with the link that the site prints when it starts.
2. Change the name in \`lib/config/site.ts\` and the colours in \`app/theme.css\`.
3. Deploy it, and follow yourself from Mastodon.
`;
