import { percentile, type Result } from "./stats";

/** Gives nothing where there is no baseline to measure. */
export type Turn = () => Promise<Result | undefined>;
type Round = [one: Result | undefined, other: Result | undefined];

/** Measures two sides by turns, so that a slow spell of the machine falls on both. */
export async function inTurns(count: number, one: Turn, other: Turn): Promise<Round[]> {
  const rounds: Round[] = [];
  for (let round = 0; round < count; round++) {
    if (round % 2 === 0) {
      rounds.push([await one(), await other()]);
    } else {
      const first = await other();
      rounds.push([await one(), first]);
    }
  }
  return rounds;
}

/** The median of the rounds' ratios of one figure, or nothing if a side lacks it. */
export function medianRatio(
  rounds: Round[],
  figure = (result: Result): number | undefined => result.client.throughput,
): number | undefined {
  const ratios = rounds.flatMap((round) => {
    const [one, other] = round.map((result) => result && figure(result));
    return one === undefined || other === undefined ? [] : one / other;
  });
  return ratios.length > 0 ? percentile(ratios, 50) : undefined;
}
