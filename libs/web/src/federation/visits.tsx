import type { JSX } from 'preact';
import { home } from '../store/home';
import { Action } from '../ui/actions';

const STATUSES = { ONLINE: '', NONE: '', AWAY: 'Away', BLOCKED: 'Blocked by your instance' };

export const Visits = (): JSX.Element => (
  <>
    <h2>Instances that you visit</h2>
    <ul>
      {home.state?.visits?.map(({ instance, status }) => (
        <li key={instance} class="entry">
          <span class="grow">
            {instance} <small class="muted">{STATUSES[status]}</small>
          </span>
          <Action
            label={`Leave ${instance}`}
            confirm={`Leave all your spheres, conversations and friends on ${instance}? What you wrote there stays.`}
            onClick={() => home.api.endVisit({ host: instance })}
          >
            Leave
          </Action>
        </li>
      ))}
    </ul>
  </>
);
