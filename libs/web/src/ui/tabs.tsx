import type { JSX } from 'preact';
import { route } from '../store/routes';

export interface Tab<Props = object> {
  name: string;
  View: (props: Props) => JSX.Element;
}

/** The first tab stands in for one that is not there. */
export function Tabs<Props extends object>({
  tabs,
  base,
  open,
  props,
}: {
  tabs: Tab<Props>[];
  base: string;
  open: string;
  props: Props;
}): JSX.Element {
  const shown = tabs.find(({ name }) => name.toLowerCase() === open) ?? tabs[0];
  return (
    <>
      <nav class="tabs" aria-label="Sections">
        {tabs.map((tab) => (
          <a
            key={tab.name}
            href={route(base, tab.name.toLowerCase())}
            aria-current={tab === shown ? 'page' : undefined}
          >
            {tab.name}
          </a>
        ))}
      </nav>
      {shown && <shown.View key={base} {...props} />}
    </>
  );
}
