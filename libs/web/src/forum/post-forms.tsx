import { MAX_POLL_OPTIONS, type Post, type PostTag, type PostType } from '@eludris/client';
import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { postRoute } from '../store/routes';
import { keep, kept } from '../store/kept';
import { may, type Place } from '../store/lookup';
import { client } from '../store/session';
import { Action } from '../ui/actions';
import { Check, Field, Form, valuesOf, type Values } from '../ui/forms';
import { draftOf } from '../writing/drafts';
import { isOwn } from './parts';
import { useTags } from './tags';
import { DraftBox, sendDraft, useEditedText } from './writer';

const TYPES: Record<PostType, string> = {
  TEXT: 'Text',
  LINK: 'Link',
  MEDIA: 'Media',
  POLL: 'Poll',
};
const DURATIONS: [number, string][] = [
  [0, 'Never'],
  [3600, 'In an hour'],
  [86_400, 'In a day'],
  [604_800, 'In a week'],
];

function TagChecks({ place, chosen = [] }: { place: Place; chosen?: PostTag[] }): JSX.Element {
  return (
    <div class="row" role="group" aria-label="Tags">
      {useTags(place.channel.id).map(({ id, name }) => (
        <Check
          key={id}
          name="tag_ids"
          value={id}
          label={name}
          checked={chosen.some((tag) => tag.id === id)}
        />
      ))}
    </div>
  );
}

type Begun = { type?: PostType } & Partial<Record<'title' | 'url' | 'options', string>>;

export function NewPost({ place }: { place: Place }): JSX.Element {
  const sphere = place.channel.id;
  const [draft, name, box] = [
    draftOf(sphere),
    `draft post ${sphere}`,
    useRef<HTMLDivElement>(null),
  ];
  const [begun] = useState(() => (kept(name) ?? {}) as Begun);
  const [type, setType] = useState(begun.type ?? 'TEXT');

  function remember({ target }: Event): void {
    const { form } = target as HTMLInputElement;
    if (!form) return;
    const values = valuesOf(form);
    keep(name, {
      type,
      title: values.text('title'),
      url: values.text('url'),
      options: values.text('options'),
    });
  }

  async function post(form: Values): Promise<void> {
    const options = form
      .text('options')
      .split('\n')
      .filter((line) => line.trim());
    const fields = {
      type,
      title: form.text('title'),
      url: form.orNull('url')?.replace(/^(?![a-z]+:)/i, 'https://'),
      options: type === 'POLL' ? options : null,
      closes_in: Number(form.text('closes_in')) || null,
      tag_ids: form.all('tag_ids').map(Number),
    };
    const { id } = await sendDraft(draft, place, fields, (body) =>
      client.api.createPost({ sphere, body }),
    );
    keep(name, undefined);
    location.hash = postRoute(sphere, id);
  }

  return (
    <div ref={box} onInput={remember}>
      <Form submit="Post" done=" " onSubmit={post}>
        <div class="row" role="group" aria-label="Type of post">
          {Object.entries(TYPES).map(([each, label]) => (
            <Action key={each} pressed={each === type} onClick={() => setType(each as PostType)}>
              {label}
            </Action>
          ))}
        </div>
        <Field label="Title" name="title" value={begun.title} />
        {type === 'LINK' && <Field label="Address" name="url" value={begun.url} />}
        {type === 'POLL' && (
          <>
            <Field
              label="Options"
              name="options"
              type="textarea"
              value={begun.options}
              hint={`One on each line, from 2 to ${MAX_POLL_OPTIONS}.`}
            />
            <Field label="Closes" name="closes_in" choices={DURATIONS} />
          </>
        )}
        <DraftBox
          {...{ draft, place }}
          label={type === 'MEDIA' ? 'Attach files, and say what they are' : 'Text'}
          onSubmit={() => box.current?.querySelector('form')?.requestSubmit()}
        />
        <TagChecks place={place} />
      </Form>
    </div>
  );
}

export function EditPost({
  post,
  place,
  onDone,
}: {
  post: Post;
  place: Place;
  onDone: () => void;
}): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  const mayRewrite = isOwn(post) && may(place, 'SendMessage');
  const [textBox, content] = useEditedText(post.content, place, {
    onSubmit: () => box.current?.querySelector('form')?.requestSubmit(),
    onEscape: onDone,
  });
  async function save(form: Values): Promise<void> {
    const title = mayRewrite && form.text('title') !== post.title ? form.text('title') : undefined;
    await client.api.editPost({
      postId: post.id,
      body: { title, content, tag_ids: form.all('tag_ids').map(Number) },
    });
    onDone();
  }
  return (
    <div ref={box}>
      <Form submit="Save" done=" " onSubmit={save}>
        {mayRewrite && <Field label="Title" name="title" value={post.title} />}
        {mayRewrite && textBox}
        <TagChecks place={place} chosen={post.tags} />
      </Form>
      <button type="button" class="link" onClick={onDone}>
        Cancel
      </button>
    </div>
  );
}
