import type { Id, Message } from '@eludris/client';
import { Fragment, type JSX } from 'preact';
import { useState } from 'preact/hooks';
import { channelName, type Place } from '../store/lookup';
import { client } from '../store/session';
import { Action } from '../ui/actions';
import { Check, Field, Form, type Values } from '../ui/forms';
import { MessageView } from './message';

const PAGE_SIZE = 50;

interface Results {
  messages: Message[];
  isSphereWide: boolean;
  /** Missing after the last page. */
  older?: () => Promise<void>;
}

async function authorIn(form: Values): Promise<Id | undefined> {
  const user = form.orNull('author')?.replace(/^@/, '');
  return user ? (await client.api.getUser({ user })).id : undefined;
}

export function Search({ place, onLeave }: { place: Place; onLeave: () => void }): JSX.Element {
  const { channel, sphere } = place;
  const [results, setResults] = useState<Results>();

  async function find(form: Values): Promise<void> {
    setResults(undefined);
    const sphereId = form.text('where') === 'sphere' ? sphere?.id : undefined;
    const asked = {
      query: form.orNull('query') ?? undefined,
      prefix: form.text('prefix') !== '',
      author_id: await authorIn(form),
      has_attachments: form.text('attachments') !== '' || undefined,
      limit: PAGE_SIZE,
    };
    if (!asked.query && asked.author_id === undefined && !asked.has_attachments)
      throw new Error('Type a word, or choose a filter.');

    async function loadAfter(shown: Message[]): Promise<void> {
      const query = { ...asked, before: shown.at(-1)?.id };
      const page = await (sphereId === undefined
        ? client.api.searchMessages({ channelId: channel.id, ...query })
        : client.api.searchSphere({ sphereId, ...query }));
      const messages = [...shown, ...page];
      const older = page.length === PAGE_SIZE ? () => loadAfter(messages) : undefined;
      // An older page must not replace the results of a search that was made meanwhile.
      setResults((now) =>
        shown.length > 0 && now?.messages !== shown
          ? now
          : { messages, isSphereWide: sphereId !== undefined, older },
      );
    }
    await loadAfter([]);
  }

  const { messages = [], isSphereWide, older } = results ?? {};
  return (
    <div class="search">
      <Form
        inline
        submit="Find"
        done={`${messages.length}${older ? '+' : ''} found`}
        wording={{ 404: 'There is no such person, or this place is gone.' }}
        onSubmit={find}
      >
        <Field label="Words" name="query" type="search" optional />
        <Field label="From username" name="author" optional />
        {sphere && (
          <Field
            label="Where"
            name="where"
            choices={[
              ['channel', 'This channel'],
              ['sphere', 'All channels'],
            ]}
          />
        )}
        <Check label="Starts of words too" name="prefix" checked />
        <Check label="With attachments" name="attachments" />
      </Form>
      <ol>
        {messages.map((message, at) => (
          <Fragment key={message.id}>
            {isSphereWide && message.channel.id !== messages[at - 1]?.channel.id && (
              <li class="found-in">
                <a href={`#/c/${message.channel.id}`} onClick={onLeave}>
                  <bdi># {channelName(message.channel)}</bdi>
                </a>
              </li>
            )}
            <MessageView message={message} place={{ channel: message.channel, sphere }} />
          </Fragment>
        ))}
      </ol>
      {older && <Action onClick={older}>Show older</Action>}
    </div>
  );
}
