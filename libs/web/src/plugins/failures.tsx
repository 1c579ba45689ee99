import type { JSX } from 'preact';
import { changed } from '../store/changes';
import { Action } from '../ui/actions';
import { pluginFailures } from './hooks';

export const PluginFailures = (): JSX.Element => (
  <>
    {[...pluginFailures].map(([name, cause]) => (
      <p key={name} class="banner row" role="alert">
        <span class="grow">
          The plugin <bdi>{name}</bdi> has thrown an error, and was unloaded: <bdi>{cause}</bdi>
        </span>
        <Action onClick={() => pluginFailures.delete(name) && changed()}>Dismiss</Action>
      </p>
    ))}
  </>
);
