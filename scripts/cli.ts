// `npm run -s cli -- COMMAND`: works whether or not the site runs.
import { Refusal } from "@/lib/config/refusal";
import { withDatabase } from "./support/database";
import { readPassword } from "./support/password";
import { run } from "./support/run";

type Command = { about: string; run(argument: string): Promise<string> };

// Each command imports what it needs, so that none waits for the others' code to load.
const commands: Record<string, Command> = {
  "account create NAME": {
    about: "create an account; the first is the owner",
    async run(username) {
      const { createAccount } = await import("@/lib/accounts/create");
      await createAccount({ username, password: await readPassword() });
      return `Created @${username}.`;
    },
  },
  "token create NAME": {
    about: "print a new API token for an account",
    async run(username) {
      const { findLocal } = await import("@/lib/accounts/find");
      const { createToken } = await import("@/lib/accounts/tokens");
      const actor = await findLocal(username);
      if (!actor || actor.deletedAt) throw new Refusal(`There is no account named ${username}.`);
      return createToken(actor);
    },
  },
  "password reset NAME": {
    about: "set a new password and sign the account out everywhere",
    async run(username) {
      const { resetPassword } = await import("@/lib/accounts/create");
      await resetPassword(username, await readPassword());
      return `Changed the password of @${username}.`;
    },
  },
};

const usage = (): string =>
  Object.entries(commands)
    .map(([form, { about }]) => `  ${form.padEnd(22)}${about}`)
    .join("\n");

await run(async () => {
  const words = process.argv.slice(2);
  const fits = (form: string[]) =>
    form.length === words.length && form.every((word, i) => word === words[i] || /^[A-Z]+$/.test(word));
  const command = Object.entries(commands).find(([form]) => fits(form.split(" ")))?.[1];
  if (command) return console.log(await withDatabase(() => command.run(words.at(-1) ?? "")));
  const help = `Usage: npm run -s cli -- COMMAND\n\n${usage()}`;
  if (["help", "--help", "-h", ""].includes(words.join(" "))) return console.log(help);
  throw new Refusal(`"${words.join(" ")}" is not a command.\n\n${help}`);
});
