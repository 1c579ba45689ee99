import type { Id, Message } from '@eludris/client';
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { peopleAt, type Place } from '../store/lookup';
import { client } from '../store/session';
import { Action, Problem } from '../ui/actions';
import { Check, Field, valuesOf, type Values } from '../ui/forms';
import { bestMatches } from '../ui/matching';
import { Found } from './found';
import { SearchScope } from './sealing';

const PAGE_SIZE = 50;
/** With one search at a time, this keeps a fast typist inside the rate limit. */
const PAUSE_MS = 300;

interface Results {
  messages?: Message[];
  error?: unknown;
  /** Missing after the last page. */
  older?: () => Promise<Results>;
}

function authorIn(form: Values, place: Place): Id | undefined {
  const typed = form.orNull('author')?.replace(/^@/, '');
  if (!typed) return undefined;
  const [user] = bestMatches(
    peopleAt(place),
    (each) => [each.username, each.display_name],
    typed,
    1,
  );
  if (!user) throw new Error('Nobody here has that name.');
  return user.id;
}

async function find(form: Values, place: Place, shown: Message[] = []): Promise<Results> {
  const asked = {
    query: form.orNull('query') ?? undefined,
    author_id: authorIn(form, place),
    has_attachments: form.text('attachments') !== '' || undefined,
  };
  if (Object.values(asked).every((value) => value === undefined)) return {};
  const query = { ...asked, prefix: true, limit: PAGE_SIZE, before: shown.at(-1)?.id };
  const page = await (place.sphere && form.text('here') === ''
    ? client.api.searchSphere({ sphereId: place.sphere.id, ...query })
    : client.api.searchMessages({ channelId: place.channel.id, ...query }));
  const messages = [...shown, ...page];
  return {
    messages,
    older: page.length === PAGE_SIZE ? () => find(form, place, messages) : undefined,
  };
}

export function Search({ place }: { place: Place }): JSX.Element {
  const [asked, setAsked] = useState<Values>();
  const [results, setResults] = useState<Results>({});
  const form = useRef<HTMLFormElement>(null);
  const running = useRef<Promise<unknown>>(Promise.resolve());
  useEffect(() => form.current?.querySelector('input')?.focus(), []);
  useEffect(() => {
    let isWanted = true;
    async function search(): Promise<void> {
      if (!isWanted || !asked) return;
      const found = await find(asked, place).catch((error: unknown) => ({ error }));
      setResults((earlier) => (isWanted ? found : earlier));
    }
    const timer = setTimeout(() => void (running.current = running.current.then(search)), PAUSE_MS);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [asked]);

  function ask(event: Event): void {
    event.preventDefault();
    if (form.current) setAsked(valuesOf(form.current));
  }
  const { messages, older, error } = results;
  async function showOlder(): Promise<void> {
    const more = await older?.();
    // It must not replace the results of a search that was made meanwhile.
    setResults((now) => (more && now === results ? more : now));
  }

  return (
    <div class="search">
      <form ref={form} class="form inline" role="search" onInput={ask} onSubmit={ask}>
        <Field label="Words" name="query" type="search" optional />
        <Field label="From" name="author" optional />
        {place.sphere && <Check label="This channel only" name="here" />}
        <Check label="With attachments" name="attachments" />
      </form>
      <SearchScope placeId={place.channel.id} />
      <Problem error={error} />
      <p class="muted" role="status">
        {messages && `${messages.length}${older ? '+' : ''} found`}
      </p>
      <Found messages={messages ?? []} place={place} />
      {older && <Action onClick={showOlder}>Show older</Action>}
    </div>
  );
}
