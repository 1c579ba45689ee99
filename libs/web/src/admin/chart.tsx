import type { JSX } from 'preact';

const DAY = new Intl.DateTimeFormat(undefined, { day: 'numeric', month: 'short', timeZone: 'UTC' });

interface ChartProps {
  title: string;
  points: [day: number, value: number][];
  format: (value: number) => string;
}

/** A bar for each day, from zero. Pointing at one shows its value. */
export function Chart({ title, points, format }: ChartProps): JSX.Element {
  const [[firstDay, first] = [0, 0], [lastDay, last] = [0, 0]] = [points[0], points.at(-1)];
  const top = Math.max(...points.map(([, value]) => value));
  const summary = `${title}: from ${format(first)} on ${DAY.format(firstDay)} to ${format(last)} today, and at most ${format(top)}`;
  return (
    <figure class="chart card">
      <figcaption>
        <span class="muted">{title}</span> <strong>{format(last)}</strong>
      </figcaption>
      <svg
        viewBox={`0 0 ${points.length} 100`}
        preserveAspectRatio="none"
        role="img"
        aria-label={summary}
      >
        {points.map(([day, value], at) => {
          const height = Math.max(1, (100 * value) / (top || 1));
          return (
            <rect key={day} x={at + 0.1} y={100 - height} width={0.8} height={height}>
              <title>{`${DAY.format(day)}: ${format(value)}`}</title>
            </rect>
          );
        })}
      </svg>
      <small class="muted">
        {DAY.format(firstDay)} to {DAY.format(lastDay)}, at most {format(top)}
      </small>
    </figure>
  );
}
