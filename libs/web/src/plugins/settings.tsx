import type { JSX } from 'preact';
import { Action } from '../ui/actions';
import { confirmed } from '../ui/confirmation';
import { Field, Form } from '../ui/forms';
import { pluginFailures } from './hooks';
import { isRunning, plugins, startsWithout } from './manager';
import { nameOf, storedManifests, type Manifest } from './manifests';
import { evaluate } from './running';

const WARNING =
  'A plugin can do all that you can: read your messages, the encrypted ones too, write as you and take your account.';

/** Revolt's manual writes manifests as JavaScript, which JSON is too. */
async function add(text: string): Promise<void> {
  if (!(await confirmed(`${WARNING} Run this one?`, 'Run it')))
    throw new Error('It was not added.');
  try {
    plugins.add(evaluate(text, 'manifest'));
  } catch (cause) {
    throw cause instanceof SyntaxError
      ? new Error(`That is no manifest: ${cause.message}`, { cause })
      : cause;
  }
}

function Entry({ manifest }: { manifest: Manifest }): JSX.Element {
  const { namespace, id, version, enabled } = manifest;
  const name = nameOf(manifest);
  const status = isRunning(name)
    ? 'Running'
    : pluginFailures.has(name)
      ? 'Stopped by an error'
      : 'Not running';
  return (
    <li class="entry">
      <span class="grow">
        <bdi>{name}</bdi>{' '}
        <small class="muted">
          {version} · {status}
        </small>
      </span>
      <Action
        label={`Turn ${enabled ? 'off' : 'on'} ${name}`}
        onClick={() => (enabled ? plugins.unload(namespace, id) : plugins.load(namespace, id))}
      >
        {enabled ? 'Turn off' : 'Turn on'}
      </Action>
      <Action
        label={`Remove ${name}`}
        confirm={`Remove ${name}?`}
        onClick={() => plugins.remove(namespace, id)}
      >
        Remove
      </Action>
    </li>
  );
}

export const Plugins = (): JSX.Element => (
  <>
    <p class="banner">
      {WARNING} Add only code that you have read or whose author you trust, and never because
      someone tells you to.
    </p>
    <p class="muted spaced">
      Plugins stay in this browser.{' '}
      {startsWithout ? (
        <>
          The app was started without them.{' '}
          <a href={`${location.pathname}#/settings/plugins`}>Start it with them.</a>
        </>
      ) : (
        <>
          If one breaks the page,{' '}
          <a href="?plugins=off#/settings/plugins">add ?plugins=off to its address.</a>
        </>
      )}
    </p>
    <ul>
      {storedManifests().map((manifest) => (
        <Entry key={nameOf(manifest)} manifest={manifest} />
      ))}
    </ul>
    <Form submit="Add plugin" onSubmit={(form) => add(form.text('manifest'))}>
      <Field label="Manifest" name="manifest" type="textarea" />
    </Form>
  </>
);
