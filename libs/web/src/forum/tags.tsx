import type { Id, PostTag, Sphere } from '@eludris/client';
import type { JSX } from 'preact';
import { client } from '../store/session';
import { Action } from '../ui/actions';
import { Opens } from '../ui/dialogs';
import { Field, Form } from '../ui/forms';
import { useLive } from './live';

const { api } = client;

export const useTags = (sphere: Id): PostTag[] =>
  useLive(
    () => api.getTags({ sphere }),
    (tags, payload) =>
      payload.op === 'POST_TAGS_UPDATE' && payload.d.sphere_id === sphere ? payload.d.tags : tags,
    sphere,
  ).value ?? [];

export const Tags = ({ sphere: { id: sphere } }: { sphere: Sphere }): JSX.Element => (
  <>
    <Form
      inline
      submit="Add tag"
      onSubmit={(form) => api.createTag({ sphere, body: { name: form.text('name') } })}
    >
      <Field label="A new tag for posts" name="name" />
    </Form>
    <ul>
      {useTags(sphere).map(({ id: tagId, name }) => (
        <li key={tagId} class="entry">
          <bdi class="grow">{name}</bdi>
          <Opens title={`Rename ${name}`} label="Rename" dialogClass="small">
            {(close) => (
              <Form
                submit="Save"
                onSubmit={(form) =>
                  api.editTag({ sphere, tagId, body: { name: form.text('name') } }).then(close)
                }
              >
                <Field label="Name" name="name" value={name} />
              </Form>
            )}
          </Opens>
          <Action
            confirm={`Delete the tag ${name}? Its posts stay.`}
            onClick={() => api.deleteTag({ sphere, tagId })}
          >
            Delete
          </Action>
        </li>
      ))}
    </ul>
  </>
);
