import type { CSSProperties, ReactNode } from "react";

/** The same number for the same text, so that each account keeps its own landscape and colour. */
export const seedOf = (text: string): number =>
  [...text].reduce((seed, letter) => (seed * 31 + letter.charCodeAt(0)) % 99_991, 7);

const RINGS = 26;
const CORNERS = 18;

/** One closed contour line: a circle bent by slow waves, smoothed through the midpoints of its corners. */
function ring(seed: number, level: number): string {
  const corner = (index: number, axis: 0 | 1) => {
    const angle = (index / CORNERS) * 2 * Math.PI;
    const bend =
      0.16 * Math.sin(2 * angle + seed + level * 0.07) +
      0.11 * Math.sin(3 * angle + seed * 2 - level * 0.11) +
      0.06 * Math.sin(5 * angle + seed * 3 + level * 0.17);
    const radius = (9 * level + 0.55 * level ** 2) * (1 + bend);
    return axis ? 150 + radius * Math.sin(angle) : 720 + (seed % 240) + 1.7 * radius * Math.cos(angle);
  };
  const between = (a: number, b: number) =>
    ([0, 1] as const).map((axis) => Math.round((corner(a, axis) + corner(b, axis)) / 2));
  const curves = Array.from({ length: CORNERS }, (_, i) => `Q${between(i, i)} ${between(i, i + 1)}`);
  return `M${between(-1, 0)}${curves.join("")}`;
}

/** A hill takes milliseconds to work out, and every page holds the one of its not-found view. */
const hills = new Map<number, string>();

function hill(seed: number): string {
  const path = hills.get(seed) ?? Array.from({ length: RINGS }, (_, level) => ring(seed, level + 1)).join("");
  if (hills.size >= 100) hills.clear();
  hills.set(seed, path);
  return path;
}

type Props = { seed: string; className?: string; style?: CSSProperties };

/** A map of a hill, in the current text colour. It stands in for a missing banner. */
export function Contours({ seed, ...props }: Props): ReactNode {
  return (
    <svg viewBox="0 0 1200 340" preserveAspectRatio="xMidYMid slice" aria-hidden="true" {...props}>
      <path d={hill(seedOf(seed))} fill="none" stroke={props.style?.color ?? "currentColor"} />
    </svg>
  );
}
