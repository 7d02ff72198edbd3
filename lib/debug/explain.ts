/** Plain words for a failure. A routine one is part of normal life, and is not listed with the others. */
export type Explanation = { what: string; todo: string; routine?: true };

type Rule = [reason: RegExp, what: string, todo: string, routine?: true];

const NOTHING = "Nothing to do.";
const THEIR_BUG = "Only the sender can fix this. The trace has its JSON.";
const DOCTOR = "Run `npm run doctor`, which checks the site as other servers see it.";

// The first rule that matches wins. Add one for each reason that your own handlers give.

// biome-ignore format: a rule reads best as one row
const INCOMING: Rule[] = [
  [/ activities are not supported|^A relayed .* is not supported/, "This site has no use for that type of activity.", "To act on it, add a listener in `lib/federation/listeners.ts`.", true],
  [/^The activity is not about a post|^There is no such post/, "It is about a post that is not stored here, or that its sender may not see.", "Nothing to do. To fetch another server's post, search for its address.", true],
  [/^It deletes an account/, "Servers tell everyone of each deleted account, and this one was never here.", NOTHING, true],
  [/has been (undone|deleted)|^A newer profile|^That answers no open|^The poll has ended|already voted/, "It came too late: something newer had already happened.", NOTHING, true],
  [/^The request is not signed/, "It had no signature, so anyone could have sent it.", "If every server is refused like this, your proxy is removing the `Signature` header."],
  [/^The signature, the digest/, "Its signature did not match the request that arrived.", "If every server is refused like this, check this machine's clock, that `WEB_ORIGIN` is the address they post to, and that no proxy changes the body."],
  [/^Cannot get the key/, "The sender's key could not be fetched, so its signature could not be checked.", `Its server may be down, or may refuse this site. ${DOCTOR}`],
  [/^(The signature is malformed|Send one signature)/, "Its signature was unreadable, or left out part of the request.", THEIR_BUG],
  [/^(The key does not belong|The activity is not on its|Only (its|an|the) |The document at)/, "Its sender spoke for an account or a post that is not its own.", "Nothing was changed. If it goes on, block the server at `/admin/domains`."],
  [/^(The body|The JSON|An activity needs|The activity names no|The Create has no|That is not a)/, "It was malformed or too large.", THEIR_BUG],
  [/already waiting\.$/, "That server sends faster than the workers keep up. It was asked to try later.", "Add a worker with `npm run worker`, or raise `INBOX_BACKLOG`."],
  [/^Too many requests name/, "Many requests named keys that did not verify, so no more are fetched this minute.", "Real senders try again. If it goes on, block the server at `/admin/domains`."],
  [/^There is no such account|not about an account here/, "It was for an account that is missing, deleted or suspended here.", "If the account exists, check that `WEB_ORIGIN` has not changed."],
  [/blocked or gone\.$|^You cannot follow|^That account has moved/, "One of the two accounts is blocked, suspended, moved or deleted.", "Nothing, if that is meant. Suspensions are at `/admin/accounts`."],
  [/^Try again later/, "This site had a fault, most often its database, and asked the sender to try later.", `The trace has the error. ${DOCTOR}`],
  [/ answered 4(0[13])\.$/, "It led to an account or a post that its server would not show to this site.", `That may be private, or the server may block this one. ${DOCTOR}`],
  [/ answered 4(04|10)\.$/, "It led to an account or a post that its server no longer has.", NOTHING, true],
];

// biome-ignore format: a rule reads best as one row
const OUTGOING: Rule[] = [
  [/^\S+ answered 401/, "The server did not accept this site's signature. Most often it could not fetch the key.", `\`WEB_ORIGIN\` must be a public https address, with no login or bot check in front of it. ${DOCTOR}`],
  [/ answered 403/, "The server forbids it: it blocks this site or account, or a firewall stands in front of it.", "Ask its admin whether this domain is blocked, or missing from an allow list."],
  [/ answered 4(04|10)/, "That inbox is gone: the account was deleted, or the server has closed.", "Nothing, unless it goes on. Then remove its followers."],
  [/ answered 4(00|13|22)/, "The server could not use this activity.", "Look at its JSON in the trace. Not every server takes every type."],
  [/ has failed for \d+ days/, "Nothing is sent to this server, as it has been down for days.", "Nothing to do: deliveries start again when it sends anything here."],
  [/^The activity was deleted/, "The post was deleted, or its sender suspended, before it got there.", NOTHING, true],
];

// biome-ignore format: a rule reads best as one row
const EITHER: Rule[] = [
  [/ is blocked here/, "This site blocks that server.", "Nothing, if that is meant. Blocks are at `/admin/domains`."],
  [/^A preview deployment/, "A preview deployment never federates.", "Use the production deployment."],
  [/ is a private address/, "The server is on a private network, which this site never contacts.", "Give it a public address. In a test only, set `ALLOW_PRIVATE_ADDRESSES=true`."],
  [/ answered 429| asked us to wait/, "The server asked this site to wait.", "Nothing to do: it is tried again when that time is up."],
  [/ answered (5\d\d|408)/, "The server is down or overloaded.", "Wait. Once it is back, Retry on the Queue page saves waiting longer."],
  [/ENOTFOUND|EAI_AGAIN/, "The server's name was not found in DNS.", "It has probably closed. If every server fails like this, check this machine's DNS."],
  [/certificate|SSL|TLS/, "No secure connection could be made, most often as the server's certificate has expired.", "Only its admin can fix that. If every server fails like this, check this machine's clock."],
  [/ECONN|E(HOST|NET)UNREACH|ETIMEDOUT|aborted due to timeout|Timeout Error|other side closed/, "The server did not answer.", "Wait. If every server fails like this, check that this machine may connect out."],
];

export function explain(direction: string | null, reason: string): Explanation {
  const rules = [...(direction === "in" ? INCOMING : OUTGOING), ...EITHER];
  const rule = rules.find(([pattern]) => pattern.test(reason));
  if (rule) return { what: rule[1], todo: rule[2], routine: rule[3] };
  const what = direction === "in" ? "This site did not act on it." : "The server did not take it.";
  return { what, todo: "The trace has its JSON, and any error with its stack." };
}
