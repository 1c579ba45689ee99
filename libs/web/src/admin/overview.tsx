import { formatBytes } from '@eludris/client';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { client } from '../store/session';
import { Action, Problem, useLoaded } from '../ui/actions';
import { Chart } from './chart';
import { FilesOf } from './users';

const count = (value: number): string => value.toLocaleString();

export function Overview(): JSX.Element {
  const [days, setDays] = useState(30);
  const { value: overview, error } = useLoaded(() => client.api.adminGetOverview({ days }), days);
  const series = (name: 'users' | 'messages' | 'bytes') =>
    overview?.days.map((each): [number, number] => [each.day, each[name]]) ?? [];
  return (
    <>
      <div class="row">
        {[7, 30, 365].map((span) => (
          <Action key={span} pressed={span === days} onClick={() => setDays(span)}>
            {span} days
          </Action>
        ))}
      </div>
      <Problem error={error} />
      {overview && (
        <>
          <div class="charts">
            <Chart title="Users" points={series('users')} format={count} />
            <Chart title="Messages today" points={series('messages')} format={count} />
            <Chart
              title={
                overview.storage_quota
                  ? `Storage, of ${formatBytes(overview.storage_quota)}`
                  : 'Storage'
              }
              points={series('bytes')}
              format={formatBytes}
            />
          </div>
          <h2>Services</h2>
          <ul>
            {overview.services.map(({ service, processes, problems }) => (
              <li key={service} class="entry">
                <span class="grow">{service}</span>
                {problems.length > 0 ? (
                  <span class="problem">{problems.join('. ')}</span>
                ) : (
                  <span class="muted">Healthy{processes > 1 && `, ${processes} processes`}</span>
                )}
              </li>
            ))}
          </ul>
          <h2>Largest uploaders</h2>
          {overview.uploaders.length === 0 && <p class="muted">Nobody yet.</p>}
          <ul>
            {overview.uploaders.map(({ user_id, username, bytes, files }) => {
              const name = user_id === 0 ? 'Anonymous' : username;
              return (
                <li key={user_id} class="entry">
                  <span class="grow">{name}</span>
                  <span class="muted">
                    {formatBytes(bytes)} in {count(files)} {files === 1 ? 'file' : 'files'}
                  </span>
                  <FilesOf userId={user_id} name={name} />
                </li>
              );
            })}
          </ul>
        </>
      )}
    </>
  );
}
