// Runs on a thread of its own, since one picture takes as long as hundreds of requests.
import { parentPort } from "node:worker_threads";
import { ImageResponse } from "next/og";
import { Logo } from "@/components/site/logo";
import { Contours } from "@/components/ui/contours";
import { COLOURS } from "@/lib/site/colours";

/** All that a picture depends on. `icon` is a data URL. */
export type Drawing = {
  headline: string;
  byline: string;
  name: string;
  accent: string;
  icon?: string;
  size: { width: number; height: number };
};

const INK = "#231f1a";

/** What the font inside `next/og` lacks. To draw it, the text would be sent to a font or emoji service. */
const MISSING = /[^ -~¡-¬®-ēĖ-īĮ-ķĹ-ľŁ-ňŐ-žƠơƯưȘ-țЀ-џҐґẠ-ỹ–—‘’“”•…€]/gu;

function drawable(text: string): string {
  const lacksLetters = text.match(MISSING)?.some((character) => /\p{L}/u.test(character));
  return lacksLetters ? "" : text.replace(MISSING, " ").trim();
}

/** A headline in a script that the font lacks gives way to the byline. */
function draw({ headline, byline, name, accent, icon, size }: Drawing): Response {
  const title = (drawable(headline) || drawable(byline)).replace(/(?<=^.{130}).+/, "…");
  const column = { display: "flex", flexDirection: "column", justifyContent: "space-between" } as const;
  return new ImageResponse(
    <div style={{ ...column, ...size, padding: 72, background: COLOURS.light.paper, color: INK }}>
      {Contours({
        seed: byline,
        style: {
          position: "absolute",
          left: -600,
          top: 0,
          width: 2224,
          height: 630,
          color: accent,
          opacity: 0.2,
        },
      })}
      <div style={{ display: "flex", alignItems: "center", gap: 16, fontSize: 36 }}>
        {icon ? (
          <img src={icon} alt="" width={44} height={44} />
        ) : (
          <Logo width={44} height={44} fill={accent} />
        )}
        {drawable(name)}
      </div>
      <div style={{ fontSize: title.length > 60 ? 58 : 84, lineHeight: 1.12, wordBreak: "break-word" }}>
        {title}
      </div>
      <div style={{ fontSize: 34, color: accent }}>{drawable(byline)}</div>
    </div>,
    size,
  );
}

// A failure ends the thread, and reaches its starter as an "error" event.
parentPort?.on("message", async (drawing: Drawing) => parentPort?.postMessage(await draw(drawing).bytes()));
