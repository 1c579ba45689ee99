import type { ComponentChildren, JSX } from 'preact';
import type { Tally } from '../store/instances';
import { inWords, UnreadMark } from '../ui/pieces';

export const current = (isCurrent: boolean): 'page' | undefined => (isCurrent ? 'page' : undefined);

export const RailLink = ({
  href,
  name,
  isCurrent,
  tally = { isUnread: false, count: 0 },
  children,
}: {
  href: string;
  name: string;
  isCurrent: boolean;
  tally?: Tally;
  children: ComponentChildren;
}): JSX.Element => (
  <a
    href={href}
    aria-label={name}
    aria-description={inWords(tally)}
    title={name}
    aria-current={current(isCurrent)}
  >
    {children}
    <UnreadMark tally={tally} />
  </a>
);
