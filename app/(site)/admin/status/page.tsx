import { CircleCheck, CircleX, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { requireOwnerViewer } from "@/components/page";
import { Section } from "@/components/ui/section";
import { examineSite } from "@/lib/doctor";

/** In the order in which they are listed. */
const LEVELS = {
  FAIL: <CircleX role="img" aria-label="Failed" className="size-5 text-danger" />,
  warn: <TriangleAlert role="img" aria-label="Warning" className="size-5 text-accent" />,
  ok: <CircleCheck role="img" aria-label="Passed" className="size-5 text-good" />,
};

export default async function StatusPage(): Promise<ReactNode> {
  await requireOwnerViewer();
  const findings = await examineSite();
  const passed = findings.filter(({ level }) => level === "ok").length;
  const sorted = Object.keys(LEVELS).flatMap((level) => findings.filter((one) => one.level === level));
  return (
    <Section
      title={passed === findings.length ? "All is well" : `${passed} of ${findings.length} checks passed`}
      description="The site has just checked its settings, jobs and storage, and looked itself up as Mastodon would."
    >
      <ul>
        {sorted.map(({ level, name, text, fix }) => (
          <li
            key={name}
            className="grid grid-cols-[auto_minmax(0,1fr)] items-center gap-x-3 border-t border-line py-3"
          >
            {LEVELS[level]}
            <p className="font-medium first-letter:uppercase">{name}</p>
            {text && <p className="col-start-2 text-sm text-muted">{text}</p>}
            {fix && <p className="col-start-2 mt-1 text-sm">{fix}</p>}
          </li>
        ))}
      </ul>
    </Section>
  );
}
