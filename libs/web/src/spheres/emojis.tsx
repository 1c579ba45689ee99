import type { Emoji, Sphere } from '@eludris/client';
import type { JSX } from 'preact';
import { EmojiView } from '../emoji/emoji-view';
import { client, upload } from '../store/session';
import { Action } from '../ui/actions';
import { Opens } from '../ui/dialogs';
import { Field, Form, type Values } from '../ui/forms';

/** Such a name can be typed between colons, and completed. */
function nameIn(form: Values, sphere: Sphere, own?: Emoji): string {
  const typed = form.orNull('name') ?? form.file('picture')?.name.replace(/\.\w+$/, '') ?? '';
  const name = typed.replace(/[^\p{L}\p{N}\p{M}+-]+/gu, '_').replace(/^_|_$/g, '');
  if (sphere.emojis.some((emoji) => emoji.name === name && emoji.id !== own?.id))
    throw new Error(`There is an emoji :${name}: already.`);
  return name;
}

async function add(sphere: Sphere, form: Values): Promise<void> {
  const [name, picture] = [nameIn(form, sphere), form.file('picture')];
  if (!picture) throw new Error('Choose a picture.');
  const { id: file_id } = await upload(picture, { bucket: 'emojis' });
  await client.api.createEmoji({ sphere: sphere.id, body: { name, file_id } });
}

export const Emojis = ({ sphere }: { sphere: Sphere }): JSX.Element => (
  <>
    <Form inline submit="Add emoji" onSubmit={(form) => add(sphere, form)}>
      <Field label="Picture" name="picture" type="file" />
      <Field label="Name" name="name" optional />
    </Form>
    {sphere.emojis.length === 0 && (
      <p class="muted">There are none yet. Members react with them, and write them as :name:.</p>
    )}
    <ul>
      {sphere.emojis.map((emoji) => (
        <li key={emoji.id} class="entry large-emoji">
          <EmojiView emoji={{ type: 'CUSTOM', emoji }} />
          <bdi class="grow">:{emoji.name}:</bdi>
          <Opens title={`Rename ${emoji.name}`} label="Rename" dialogClass="small">
            {(close) => (
              <Form
                submit="Save emoji"
                onSubmit={(form) =>
                  client.api
                    .editEmoji({ emojiId: emoji.id, body: { name: nameIn(form, sphere, emoji) } })
                    .then(close)
                }
              >
                <Field label="Name" name="name" value={emoji.name} />
              </Form>
            )}
          </Opens>
          <Action
            confirm={`Delete :${emoji.name}:, and all reactions with it?`}
            onClick={() => client.api.deleteEmoji({ emojiId: emoji.id })}
          >
            Delete
          </Action>
        </li>
      ))}
    </ul>
  </>
);
