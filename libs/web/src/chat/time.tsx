import type { TimeStyle } from '@eludris/client';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';

const FORMATS: Record<Exclude<TimeStyle, 'R'>, Intl.DateTimeFormatOptions> = {
  t: { timeStyle: 'short' },
  T: { timeStyle: 'medium' },
  d: { dateStyle: 'short' },
  D: { dateStyle: 'long' },
  f: { dateStyle: 'long', timeStyle: 'short' },
  F: { dateStyle: 'full', timeStyle: 'short' },
  s: { dateStyle: 'short', timeStyle: 'short' },
  S: { dateStyle: 'short', timeStyle: 'medium' },
};

const SECONDS_IN = { year: 31_557_600, month: 2_629_800, day: 86_400, hour: 3600, minute: 60 };
const REDRAW_MS = 10_000;

/** Made once, as a post's page has hundreds of times. */
const RELATIVE = new Intl.RelativeTimeFormat();
const FULL = new Intl.DateTimeFormat(undefined, FORMATS.F);

function RelativeTime({ at }: { at: number }): JSX.Element {
  const [now, setNow] = useState(Date.now());
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), REDRAW_MS);
    return () => clearInterval(timer);
  }, []);
  const seconds = (at - now) / 1000;
  const [unit = 'second', length = 1] =
    Object.entries(SECONDS_IN).find(([, each]) => Math.abs(seconds) >= each) ?? [];
  return <>{RELATIVE.format(Math.round(seconds / length), unit as Intl.RelativeTimeFormatUnit)}</>;
}

/** A moment in the reader's own language and time zone. */
export function Time({ at, style }: { at: number; style: TimeStyle }): JSX.Element {
  const date = new Date(at);
  return (
    <time dateTime={date.toISOString()} title={FULL.format(date)}>
      {style === 'R' ? <RelativeTime at={at} /> : date.toLocaleString(undefined, FORMATS[style])}
    </time>
  );
}
