import {
  hasPermission,
  permissionBits,
  PERMISSIONS,
  type Permission,
  type PermissionRule,
} from '@eludris/client';
import type { JSX } from 'preact';
import { Check, type Values } from '../ui/forms';

type Described = [name: Permission, label: string, meaning: string];

const GROUPS: Record<string, Described[]> = {
  Reading: [
    ['ViewChannel', 'See channels', 'Without this, a channel is hidden.'],
    ['ReadMessageHistory', 'Read history', 'Scroll back, search and reply.'],
  ],
  Writing: [
    ['SendMessage', 'Send messages', 'And edit their own.'],
    ['UploadFiles', 'Attach files', 'Pictures, videos and any other file.'],
    ['SendEmbeds', 'Show previews', 'Their links get a preview.'],
    ['React', 'React', 'Put emojis on messages.'],
    ['MentionRoles', 'Mention roles', 'Notify all who have a role.'],
    ['MentionEveryone', 'Mention @everyone', 'Notify all who see the channel.'],
    [
      'Masquerade',
      'Write under another name',
      'For bots that bridge. A person’s own name still comes first.',
    ],
  ],
  Voice: [
    ['Connect', 'Join calls', 'And listen.'],
    ['Speak', 'Speak', 'Without this, they can only listen.'],
    ['Video', 'Share video', 'A camera or a screen.'],
    ['MuteMembers', 'Mute members', 'Those of lower ranks, until it is lifted.'],
    ['DeafenMembers', 'Deafen members', 'Those of lower ranks, until it is lifted.'],
    ['MoveMembers', 'Move members', 'To another voice channel, or out of their call.'],
  ],
  Membership: [
    ['InviteOthers', 'Invite people', 'Make invite links.'],
    ['ChangeNickname', 'Choose a nickname', 'Their own, for this sphere.'],
    ['ChangeAvatar', 'Choose an avatar', 'Their own, for this sphere.'],
  ],
  Moderation: [
    ['ManageMessages', 'Manage messages', "Pin and delete anyone's, and skip slow mode."],
    ['TimeoutMembers', 'Time members out', 'They can then only read for a while.'],
    ['KickMembers', 'Kick members', 'They can come back.'],
    ['BanMembers', 'Ban members', 'They stay out until the ban is lifted.'],
    ['ManageNicknames', 'Change nicknames', 'Those of lower ranks.'],
    ['RemoveAvatars', 'Remove avatars', 'Those that lower ranks chose for this sphere.'],
  ],
  Management: [
    ['ManageChannel', 'Manage channels', 'Add, rename, move and delete them.'],
    ['ManageWebhooks', 'Manage webhooks', 'Let other services post.'],
    ['ManageCustomisation', 'Manage emojis', 'Add, rename and delete them.'],
    ['AssignRoles', 'Give roles', 'Give and take roles below their own.'],
    ['ManageRole', 'Manage roles', 'Add, change and delete roles below their own.'],
    [
      'ManagePermissions',
      'Manage permissions',
      'Say who may do what, up to what they may themselves.',
    ],
    ['ManageServer', 'Manage the sphere', 'Its name, icon and privacy, all invites, and the log.'],
  ],
};

export const ALL = Object.values(GROUPS).flatMap((group) => group.map(([name]) => name));
export const IN_CHANNEL = ALL.filter(
  (name) => PERMISSIONS[name] >= PERMISSIONS.ViewChannel || name === 'ManageChannel',
);

/** Bits that the form does not show stay as they were. */
export const merged = (before: number, shown: Permission[], chosen: Permission[]): number =>
  before -
  permissionBits(...shown.filter((name) => hasPermission(before, name))) +
  permissionBits(...chosen);

export function ruleFrom(
  form: Values,
  before: PermissionRule,
  shown: Permission[],
): PermissionRule {
  const side = (key: keyof PermissionRule) =>
    merged(
      before[key],
      shown,
      shown.filter((name) => form.text(name) === key),
    );
  return { allow: side('allow'), deny: side('deny') };
}

function Grouped({
  shown,
  children,
}: {
  shown: Permission[];
  children: (permission: Described) => JSX.Element;
}): JSX.Element {
  const groups = Object.entries(GROUPS).map(
    ([title, group]) => [title, group.filter(([name]) => shown.includes(name))] as const,
  );
  return (
    <div class="permissions">
      {groups.map(
        ([title, group]) =>
          group.length > 0 && (
            <div key={title}>
              <h3>{title}</h3>
              {group.map(children)}
            </div>
          ),
      )}
    </div>
  );
}

const VERDICTS = { deny: 'Deny', keep: 'Inherit', allow: 'Allow' };

export const RuleFields = ({
  rule,
  shown,
}: {
  rule: PermissionRule;
  shown: Permission[];
}): JSX.Element => (
  <Grouped shown={shown}>
    {([name, label, meaning]) => {
      const now =
        (['deny', 'allow'] as const).find((key) => hasPermission(rule[key], name)) ?? 'keep';
      return (
        <div key={name} class="permission" role="radiogroup" aria-label={label}>
          <span>
            {label} <small class="muted">{meaning}</small>
          </span>
          <span class="verdicts">
            {Object.entries(VERDICTS).map(([value, text]) => (
              <label key={value} class={value}>
                <input type="radio" name={name} value={value} defaultChecked={value === now} />
                {text}
              </label>
            ))}
          </span>
        </div>
      );
    }}
  </Grouped>
);

export const DefaultFields = ({ bits }: { bits: number }): JSX.Element => (
  <Grouped shown={ALL}>
    {([name, label, hint]) => (
      <Check
        key={name}
        {...{ label, hint }}
        name="allowed"
        value={name}
        checked={hasPermission(bits, name)}
      />
    )}
  </Grouped>
);
