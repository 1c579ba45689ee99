import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { setDrawer } from '../store/changes';
import { listedByAll } from '../store/instances';
import { isForInputMethod, useChoiceList } from '../ui/choice-list';
import { Dialog } from '../ui/dialogs';
import { Icon } from '../ui/icon';
import { bestMatches } from '../ui/matching';

const TITLE = 'Go to a channel';
const MAX_SHOWN = 8;

function Finder({ close }: { close: () => void }): JSX.Element {
  const [query, setQuery] = useState('');
  const found = bestMatches(
    listedByAll('whole'),
    ({ names }) => names,
    query.trim().replace(/^[#@]/, ''),
    MAX_SHOWN,
  );
  const { list, onKeyDown, aria } = useChoiceList(
    'Channels',
    found.map(({ route, choice }) => ({
      key: route,
      view: choice,
      choose() {
        close();
        setDrawer(false);
        location.hash = route;
      },
    })),
    query,
  );
  return (
    <div class="field">
      <input
        aria-label="Name of a channel or a person"
        placeholder="Name of a channel or a person"
        {...aria}
        value={query}
        onInput={({ currentTarget }) => setQuery(currentTarget.value)}
        onKeyDown={(event) => event.key === 'Tab' || isForInputMethod(event) || onKeyDown(event)}
      />
      {list ?? <p class="muted">None found.</p>}
    </div>
  );
}

export function Switcher(): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  useEffect(() => {
    function onKeyDown(event: KeyboardEvent): void {
      // By its place too, for keyboards that have no Latin letters.
      const isK = /^[a-z]$/.test(event.key) ? event.key === 'k' : event.code === 'KeyK';
      if (!isK || !(event.ctrlKey || event.metaKey) || event.shiftKey || event.altKey) return;
      event.preventDefault();
      setOpen((was) => !was);
    }
    addEventListener('keydown', onKeyDown);
    return () => removeEventListener('keydown', onKeyDown);
  }, []);
  const close = () => setOpen(false);
  return (
    <>
      <button
        type="button"
        aria-label={TITLE}
        title={`${TITLE} (Ctrl+K)`}
        onClick={() => setOpen(true)}
      >
        <span class="portrait plain">
          <Icon name="search" />
        </span>
      </button>
      {isOpen && (
        <Dialog title={TITLE} class="high" onClose={close}>
          <Finder close={close} />
        </Dialog>
      )}
    </>
  );
}
