"use client";

import { type ReactNode, useEffect, useState } from "react";
import { type FormattedTime, formatTime } from "./time-format";

type Props = { iso: string; recent?: string; utc: FormattedTime };

const inReadersZone = formatTime();

/** Moves what the server wrote into the reader's zone. */
export function LocalTime({ iso, recent, utc }: Props): ReactNode {
  const [local, setLocal] = useState<FormattedTime>();
  useEffect(() => setLocal(inReadersZone(new Date(iso))), [iso]);
  const { date, exact } = local ?? utc;
  return (
    <time dateTime={iso} title={exact} className="whitespace-nowrap">
      {recent ?? date}
    </time>
  );
}
