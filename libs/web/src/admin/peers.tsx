import { formatBytes, type PeerRemoval, type PeerReport } from '@eludris/client';
import type { JSX } from 'preact';
import { client } from '../store/session';
import { Action, Problem, useLoaded } from '../ui/actions';
import { Opens } from '../ui/dialogs';
import { formatMoment } from '../ui/formats';
import { Field, Form } from '../ui/forms';

const { api } = client;

const STANDINGS = { ALLOWED: 'Allowed', BLOCKED: 'Blocked', UNLISTED: 'Not on the list' };

const Block = ({ host, onDone }: { host?: string; onDone: () => void }): JSX.Element => (
  <Opens title={`Block ${host ?? 'an instance'}`} class="danger" label={host && 'Block'}>
    {(close) => (
      <Form
        submit="Block now"
        onSubmit={async (form) => {
          const remove = form.orNull('remove') as PeerRemoval | null;
          await api.adminBlockPeer({ host: host ?? form.text('host').trim(), body: { remove } });
          close();
          onDone();
        }}
      >
        {!host && <Field label="Host name" name="host" hint="With its subdomains and ports." />}
        <Field
          label="Its visitors"
          name="remove"
          optional
          hint="Erasing cannot be undone."
          choices={[
            ['', 'Keep them, shut out'],
            ['visitors', 'Erase them'],
            ['content', 'Erase them, with all that they wrote and uploaded'],
          ]}
        />
      </Form>
    )}
  </Opens>
);

function PeerCard({ peer, reload }: { peer: PeerReport; reload: () => void }): JSX.Element {
  const { host, standing, lag, heard_at, offered_fingerprint: fingerprint } = peer;
  const facts = [
    STANDINGS[standing],
    lag > 0 ? `${Math.round(lag / 1000)} s behind our events` : 'no lag',
    peer.away && 'away',
    heard_at && `last heard ${formatMoment(heard_at)}`,
  ];
  return (
    <li class="card form peer">
      <h2>{host}</h2>
      <p>{facts.filter(Boolean).join(' · ')}</p>
      <p>
        Its users here: {peer.visitors}, with {formatBytes(peer.stored_bytes)} of files. Ours there:{' '}
        {peer.visits}.
      </p>
      <small class="muted">Key: {peer.fingerprint ?? 'not met yet'}</small>
      {fingerprint && (
        <p class="banner">
          It has shown a new key, {fingerprint}. Ask its operator whether that is theirs.
        </p>
      )}
      <div class="row">
        {fingerprint && (
          <Action
            confirm={`Whoever holds this key will speak for all visitors from ${host}.`}
            onClick={() => api.adminAcceptPeerKey({ host, body: { fingerprint } }).then(reload)}
          >
            Accept new key
          </Action>
        )}
        {standing !== 'ALLOWED' && (
          <Action onClick={() => api.adminAllowPeer({ host }).then(reload)}>Allow</Action>
        )}
        <Block host={host} onDone={reload} />
      </div>
    </li>
  );
}

export function Peers(): JSX.Element {
  const { value: report, error, reload } = useLoaded(() => api.adminGetPeers(), undefined);
  if (!report) return <Problem error={error} />;
  if (report.mode === 'off')
    return <p>Federation is off. Turn it on with federation.mode in Eludris.toml.</p>;
  return (
    <>
      <p class="peer">
        This is {report.host}. It federates with{' '}
        {report.mode === 'open'
          ? 'every instance that is not blocked'
          : 'the instances that are allowed'}
        .<small class="muted"> Its key: {report.fingerprint}</small>
      </p>
      <Form
        inline
        submit="Allow instance"
        onSubmit={(form) => api.adminAllowPeer({ host: form.text('host').trim() }).then(reload)}
      >
        <Field label="Host name or URL" name="host" />
      </Form>
      <div class="row">
        <Block onDone={reload} />
        <Action onClick={reload}>Refresh</Action>
      </div>
      <ul>
        {report.peers.map((peer) => (
          <PeerCard key={peer.host} peer={peer} reload={reload} />
        ))}
      </ul>
    </>
  );
}
