import type { ReactNode } from "react";
import { origin } from "@/lib/config/env";
import { PUBLIC } from "@/lib/peer/json";
import { visibilityOf } from "@/lib/peer/mastodon";
import { FAILURES } from "../inbox";
import type { Neighbour } from "../neighbour";
import { Button, Select } from "./parts";
import { VISIBILITIES } from "./post";

/** `typed` refills a form after an error, or fills it from a link. */
export type FormProps = { neighbour: Neighbour; typed: URLSearchParams };
export type Local = { id: string; handle: string };

export function Accounts({ neighbour, typed, locals }: FormProps & { locals: Local[] }): ReactNode {
  const accounts = new Map([...locals, ...neighbour.state.people].map(({ id, handle }) => [id, handle]));
  return (
    <section className="card" id="find">
      <h2>Accounts on the site</h2>
      <ul id="accounts" data-live="">
        {accounts.size === 0 && <li>None yet. The terminal has the link that creates the first.</li>}
        {[...accounts].map(([id, handle]) => {
          const { follow, accepted, followsUs } = neighbour.person(id) ?? {};
          const marks = [
            follow && (accepted ? "Followed" : "Waiting for an Accept"),
            followsUs && "Follows the neighbour",
          ];
          return (
            <li key={id}>
              <span>
                <a href={id}>{handle}</a> <small className="marks">{marks.filter(Boolean).join(" · ")}</small>
              </span>
              <Button
                action={follow ? "/unfollow" : "/find"}
                name={follow ? "person" : "address"}
                value={follow ? id : handle}
              >
                {follow ? "Unfollow" : "Follow"}
              </Button>
            </li>
          );
        })}
      </ul>
      <form method="post" action="/find" className="line">
        <label>
          Follow a handle, or fetch a post
          <input
            name="address"
            required
            placeholder="@name or an address"
            defaultValue={typed.get("address") ?? ""}
          />
        </label>
        <button type="submit">Go</button>
      </form>
      <a href={`${origin()}/search?q=@${neighbour.me.handle}`}>Follow the neighbour from the site</a>
    </section>
  );
}

export function Publish({ neighbour, typed }: FormProps): ReactNode {
  const parent = neighbour.post(typed.get("reply"));
  const author = neighbour.person(parent?.author);
  const visibility = parent && visibilityOf(parent.object, author?.followers ?? neighbour.me.followers);
  return (
    <form method="post" action="/publish" className="card" id="publish">
      <h2>{parent ? `Reply to ${author?.name ?? "the neighbour"}` : "Post"}</h2>
      {parent && <input type="hidden" name="reply" value={parent.id} />}
      <label>
        Text
        <textarea
          name="text"
          rows={3}
          required
          defaultValue={typed.get("text") ?? (author && `${author.handle} `)}
        />
      </label>
      <label>
        Content warning
        <input name="warning" defaultValue={typed.get("warning") ?? ""} />
      </label>
      <div className="line">
        <Select
          label="Visibility"
          name="visibility"
          value={typed.get("visibility") ?? visibility}
          options={Object.entries(VISIBILITIES)}
        />
        <button type="submit">{parent ? "Send reply" : "Post"}</button>
      </div>
    </form>
  );
}

export function SendJson({ neighbour, typed, locals }: FormProps & { locals: Local[] }): ReactNode {
  const mentioned = locals.slice(-1).map(({ id }) => id);
  const tag = mentioned.map((href) => ({ type: "Mention", href }));
  const object = {
    type: "Article",
    name: "A title",
    content: "<p>Some text.</p>",
    to: [PUBLIC],
    cc: mentioned,
    tag,
  };
  const json =
    typed.get("json") ?? neighbour.state.lastJson ?? JSON.stringify({ type: "Create", object }, null, 2);
  return (
    <details className="card" open={typed.has("json")}>
      <summary>Send JSON of your own</summary>
      <form method="post" action="/json">
        <label>
          Activity
          <textarea name="json" rows={14} required spellCheck={false} wrap="off" defaultValue={json} />
        </label>
        <small>The context, ids and actor are added if you leave them out.</small>
        <div className="line">
          <Select
            label="Signature"
            name="signature"
            value={typed.get("signature")}
            options={Object.entries({ cavage: "draft-cavage", rfc9421: "RFC 9421", none: "None" })}
          />
          <button type="submit">Send</button>
        </div>
      </form>
    </details>
  );
}

export const Fail = (): ReactNode => (
  <details className="card">
    <summary>Fail, to see the retries</summary>
    <form method="post" action="/fail">
      <Select
        label="Answer deliveries with"
        name="how"
        options={[...FAILURES].map(([how, { label }]) => [how, label])}
      />
      <div className="line">
        <Select
          label="How often"
          name="times"
          value="3"
          options={Object.entries({ 1: "Once", 3: "Three times", "": "Until told to stop" })}
        />
        <button type="submit">Fail</button>
      </div>
    </form>
  </details>
);

export function Failing({ neighbour: { failure } }: { neighbour: Neighbour }): ReactNode {
  if (!failure) return null;
  return (
    <div className="notice line">
      <span>
        Deliveries get {FAILURES.get(failure.how)?.label}
        {failure.times < 1000 && ` (${failure.times} more)`}.
      </span>
      <Button action="/fail" name="how" value="">
        Stop failing
      </Button>
    </div>
  );
}
