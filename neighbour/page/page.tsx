import type { ReactNode } from "react";
import { renderToStaticMarkup } from "react-dom/server";
import { actorUri, handleOf } from "@/lib/accounts/address";
import { localAccounts } from "@/lib/accounts/find";
import { handleHost, origin } from "@/lib/config/env";
import { type Neighbour, siteAddress } from "../neighbour";
import { Accounts, Fail, Failing, type FormProps, type Local, Publish, SendJson } from "./forms";
import { PostRow } from "./post";
import { ExchangeRow } from "./traffic";

type Notice = { text: string; isError?: boolean };

function Page({ notice, ...props }: FormProps & { locals: Local[]; notice?: Notice }): ReactNode {
  const { neighbour } = props;
  const { me, state, version } = neighbour;
  return (
    <html lang="en">
      <head>
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>The neighbour</title>
        <link rel="icon" href="data:," />
        <link rel="stylesheet" href="/style.css" />
        <script type="module" src="/live.js" />
      </head>
      <body data-version={version}>
        <header>
          <h1>
            <a href="/">The neighbour</a>
          </h1>
          <p>
            You are <b>@{me.handle}</b>, on a pretend server next to <a href={origin()}>{handleHost()}</a>.
          </p>
        </header>
        <main>
          <div className="notices">
            {notice && (
              <p role={notice.isError ? "alert" : "status"} className="notice">
                {notice.text}
              </p>
            )}
            <div id="failing" data-live="">
              <Failing neighbour={neighbour} />
            </div>
          </div>
          <div className="stack">
            <Accounts {...props} />
            <Publish {...props} />
            <SendJson {...props} />
            <Fail />
          </div>
          <div className="stack">
            <section className="card">
              <h2>Traffic</h2>
              <ol id="traffic" data-live="">
                {state.traffic.length === 0 && <li>Nothing yet. Follow an account to begin.</li>}
                {state.traffic.map((exchange) => (
                  <ExchangeRow key={exchange.at + exchange.body} exchange={exchange} />
                ))}
              </ol>
            </section>
            <h2>Posts, roughly as Mastodon shows them</h2>
            <div id="posts" className="stack" data-live="">
              {state.posts.length === 0 && <p>What a followed account posts from now on arrives here.</p>}
              {state.posts.map((post) => (
                <PostRow key={post.id} neighbour={neighbour} post={post} />
              ))}
            </div>
          </div>
        </main>
      </body>
    </html>
  );
}

export async function pageResponse(
  neighbour: Neighbour,
  typed: URLSearchParams,
  notice?: Notice,
): Promise<Response> {
  const locals = (await localAccounts()).items.map((actor) => ({
    id: actorUri(actor),
    handle: handleOf(actor),
  }));
  const html = renderToStaticMarkup(<Page {...{ neighbour, typed, locals, notice }} />);
  const files = `${siteAddress()} https: data:`;
  return new Response(`<!doctype html>${html}`, {
    status: notice?.isError ? 422 : 200,
    headers: {
      "content-type": "text/html; charset=utf-8",
      "cache-control": "no-store",
      "content-security-policy": `default-src 'self'; img-src ${files}; media-src ${files}; form-action 'self'; base-uri 'none'; frame-ancestors 'none'`,
    },
  });
}
