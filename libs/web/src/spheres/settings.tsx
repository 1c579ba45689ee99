import { hasPosts, type Permission, type Sphere } from '@eludris/client';
import type { JSX } from 'preact';
import { Tags } from '../forum/tags';
import { ReportForm } from '../people/report';
import { go } from '../store/routes';
import { mayInSphere, memberOf, sphereName } from '../store/lookup';
import { session } from '../store/home';
import { client, instanceInfo, state, upload } from '../store/session';
import { Action } from '../ui/actions';
import { CropField, croppedPicture } from '../ui/crop';
import { Opens } from '../ui/dialogs';
import { Check, Field, Form, type Values } from '../ui/forms';
import { Page, SphereIcon } from '../ui/pieces';
import { Tabs, type Tab } from '../ui/tabs';
import { AuditLog } from './audit-log';
import { Bans } from './bans';
import { PublicCheck } from './discover';
import { Emojis } from './emojis';
import { Layout } from './layout';
import { Roles } from './roles';
import { SphereVerification } from './verification';
import { SphereWebhooks } from './webhooks';

async function saveSphere({ id }: Sphere, form: Values): Promise<void> {
  const picture = await croppedPicture(form, 'icon');
  const icon = picture && (await upload(picture, { bucket: 'sphere-icons' })).id;
  const body = {
    name: form.orNull('name'),
    description: form.orNull('description'),
    private: form.text('public') === '',
    icon,
    refuses_visitors: instanceInfo()?.federation ? form.text('visitors') === '' : undefined,
    type: form.text('posts') ? ('HYBRID' as const) : undefined,
  };
  await client.api.editSphere({ sphere: id, body });
}

function General({ sphere }: { sphere: Sphere }): JSX.Element {
  const self = { sphere: sphere.id, user: state().user.id };
  return (
    <>
      {mayInSphere(sphere, 'ManageServer') && (
        <Form submit="Save sphere" done="Saved" onSubmit={(form) => saveSphere(sphere, form)}>
          <Field label="Name" name="name" value={sphere.name} optional />
          <Field
            label="Description"
            name="description"
            type="textarea"
            value={sphere.description}
            optional
          />
          <CropField label="Icon" name="icon" current={<SphereIcon sphere={sphere} />} />
          {!sphere.encrypted && <PublicCheck checked={!sphere.private} />}
          {instanceInfo()?.federation && (
            <Check
              label="Take visitors"
              name="visitors"
              checked={!sphere.refuses_visitors}
              hint="People from other instances can join. Those who have joined already stay."
            />
          )}
          {!hasPosts(sphere) && (
            <Check
              label="Add posts"
              name="posts"
              hint="A forum beside the channels. This cannot be undone."
            />
          )}
        </Form>
      )}
      <Form
        inline
        submit="Save nickname"
        done="Saved"
        onSubmit={(form) =>
          client.api.editMember({ ...self, body: { nickname: form.orNull('nickname') } })
        }
      >
        <Field
          label="Your nickname here"
          name="nickname"
          value={memberOf(sphere, self.user)?.nickname}
          optional
        />
      </Form>
      {sphere.owner_id === self.user ? (
        <Action
          confirm={`Delete ${sphereName(sphere)} with all its messages?`}
          onClick={() => client.api.removeSphere({ sphere: sphere.id }).then(() => go())}
        >
          Delete sphere
        </Action>
      ) : (
        <div class="row">
          <Action
            confirm={`Leave ${sphereName(sphere)}?`}
            onClick={() => client.api.deleteMember(self).then(() => go())}
          >
            Leave sphere
          </Action>
          <Opens title="Report sphere">{() => <ReportForm type="SPHERE" id={sphere.id} />}</Opens>
        </div>
      )}
    </>
  );
}

const TABS: (Tab<{ sphere: Sphere }> & {
  needs?: Permission;
  suits?: (sphere: Sphere) => boolean;
})[] = [
  { name: 'General', View: General },
  { name: 'Channels', View: Layout, needs: 'ManageChannel' },
  { name: 'Tags', View: Tags, needs: 'ManageChannel', suits: hasPosts },
  { name: 'Roles', View: Roles, needs: 'ManageRole' },
  { name: 'Bans', View: Bans, needs: 'BanMembers' },
  { name: 'Emojis', View: Emojis, needs: 'ManageCustomisation' },
  {
    name: 'Webhooks',
    View: SphereWebhooks,
    needs: 'ManageWebhooks',
    suits: ({ encrypted }) => !encrypted,
  },
  {
    name: 'Verification',
    View: SphereVerification,
    suits: ({ owner_id, namespace, encrypted }) =>
      !encrypted && owner_id === state().user.id && !!(session.info?.verification || namespace),
  },
  { name: 'Log', View: AuditLog, needs: 'ManageServer' },
];

export function SphereSettings({ sphere, tab }: { sphere: Sphere; tab: string }): JSX.Element {
  const tabs = TABS.filter(
    ({ needs, suits }) => (!needs || mayInSphere(sphere, needs)) && suits?.(sphere) !== false,
  );
  return (
    <Page title={`Settings of ${sphereName(sphere)}`}>
      <Tabs tabs={tabs} base={`s/${sphere.id}`} open={tab} props={{ sphere }} />
    </Page>
  );
}
