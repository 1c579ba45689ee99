import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Problem, useLoaded } from './actions';

const PAGE_SIZE = 50;

interface PagedProps<Item> {
  /** `last` is the last item of the page before. */
  load: (limit: number, last: Item | undefined) => Promise<Item[]>;
  /** `reload` is for after a change to the item. */
  children: (item: Item, reload: () => void) => JSX.Element;
  empty: string;
  /** The page is loaded again whenever this changes. */
  changeKey?: number;
}

/** A long list, a page at a time. A new `key` starts it over. */
export function Paged<Item>({ load, children, empty, changeKey }: PagedProps<Item>): JSX.Element {
  const [lasts, setLasts] = useState<Item[]>([]);
  const {
    value: items,
    error,
    reload,
  } = useLoaded(() => load(PAGE_SIZE, lasts.at(-1)), `${lasts.length} ${changeKey ?? ''}`);
  const last = items?.[PAGE_SIZE - 1];
  return (
    <>
      <Problem error={error} />
      {items?.length === 0 && <p class="muted">{empty}</p>}
      <ul>{items?.map((item) => children(item, reload))}</ul>
      <div class="row">
        {lasts.length > 0 && (
          <button type="button" onClick={() => setLasts(lasts.slice(0, -1))}>
            Previous page
          </button>
        )}
        {last && last !== lasts.at(-1) && (
          <button type="button" onClick={() => setLasts([...lasts, last])}>
            Next page
          </button>
        )}
      </div>
    </>
  );
}
