import { isAdmin } from '@eludris/client';
import type { JSX } from 'preact';
import { go } from '../store/routes';
import { client, state } from '../store/session';
import { Action } from '../ui/actions';
import { Page } from '../ui/pieces';
import { Tabs, type Tab } from '../ui/tabs';
import { Codes, Log } from './lists';
import { Overview } from './overview';
import { Applications, Awards } from './recognition';
import { Remove, Reports } from './reports';
import { Users } from './users';
import { Peers } from './peers';

const TABS: Tab[] = [
  { name: 'Overview', View: Overview },
  { name: 'Reports', View: Reports },
  { name: 'Users', View: Users },
  { name: 'Verification', View: Applications },
  { name: 'Awards', View: Awards },
  { name: 'Remove', View: Remove },
  { name: 'Codes', View: Codes },
  { name: 'Federation', View: Peers },
  { name: 'Log', View: Log },
];

/** `#/admin/<tab>`, and `#/claim/<code>` for someone who is to be the first. */
export function Admin({ page, part }: { page: string; part: string }): JSX.Element {
  return (
    <Page title="Administration">
      {isAdmin(state().user) ? (
        <Tabs tabs={TABS} base="admin" open={part} props={{}} />
      ) : page === 'claim' ? (
        <div class="card form">
          <p>This link makes you the first admin of this instance.</p>
          <Action
            class="primary"
            onClick={() => client.api.claimAdmin({ body: { code: part } }).then(() => go('admin'))}
          >
            Become admin
          </Action>
        </div>
      ) : (
        <p>This is for the instance's admins.</p>
      )}
    </Page>
  );
}
