import { expect, test } from "vitest";
import { withoutMentions } from "./docs";

const gone = { isGone: (path: string) => /^(docs\/toy\.md|lib\/toy)/.test(path), names: ["TOY_SIZE"] };
const CODE = "```sh\n# Not a heading\n\n\nTOY_SIZE=1\n```\n";

test.each([
  ["| a | b |\n| [Toy](toy.md#x) | c |\n| d | e |\n", "| a | b |\n| d | e |\n"],
  ["One.\n\nSee [it](toy.md).\n\nTwo.\n", "One.\n\nTwo.\n"],
  ["One is 1.5 wide. Set\n`TOY_SIZE=2` for it. Three.\n", "One is 1.5 wide. Three.\n"],
  ["- **A [toy](toy.md).** It spins\n  fast.\n- Two. It is in `lib/toy/a.ts`.\n", "- Two.\n"],
  ["# A\n\n## [Toy](toy.md)\n\nText.\n\n### Deeper\n\nMore.\n\n## B\n", "# A\n\n## B\n"],
  ['A.\n\n<img src="../lib/toy/a.png" alt="A toy">\n', "A.\n"],
  [CODE, CODE],
])("%j becomes %j", (page, rest) => expect(withoutMentions(page, "docs/page.md", gone)).toBe(rest));
