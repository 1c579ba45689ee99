import { appUrl } from '@eludris/config';
import { REVOLT, revoltUrl, toUlid, unreadsOf } from '@eludris/revolt';
import { truncate, VERSION, type DatedSnapshot, type SessionCreated } from '@eludris/todel';
import Type from 'typebox';
import { bridged, renamed } from './bridge';
import { MaybeText } from './fields';

const OFF = { enabled: false, url: '' };

export const instanceRoutes = [
  bridged('GET /', {
    as: 'getInstanceInfo',
    isOpen: true,
    answer: ({ context: { config } }) =>
      Promise.resolve({
        revolt: REVOLT.version,
        features: {
          captcha: { enabled: false, key: '' },
          email: !!config.email,
          invite_only: config.registration !== 'open',
          autumn: { enabled: true, url: revoltUrl(config.urls.effis) },
          january: OFF,
          voso: { ...OFF, ws: '' },
          livekit: { enabled: false, nodes: [] },
        },
        ws: revoltUrl(config.urls.pandemonium).replace(/^http/i, 'ws'),
        app: appUrl(config),
        vapid: '',
        build: {
          semver: VERSION,
          commit_sha: '',
          commit_timestamp: '',
          origin_url: '',
          timestamp: '',
        },
      }),
  }),
  bridged('POST /auth/session/login', {
    as: 'createSession',
    isOpen: true,
    body: Type.Object({ email: Type.String(), password: Type.String(), friendly_name: MaybeText }),
    async answer(bridge, { body: { email: identifier, password, friendly_name } }) {
      const client = truncate(friendly_name ?? 'Unknown', 32);
      const { token, session } = await bridge.call<SessionCreated>('createSession', {
        body: { identifier, password, platform: 'revolt', client },
      });
      const ids = { _id: toUlid(session.id), user_id: toUlid(session.user_id) };
      return {
        result: 'Success',
        ...ids,
        token,
        name: session.client,
        last_seen: new Date().toISOString(),
      };
    },
  }),
  renamed('POST /auth/session/logout', 'logOut'),
  bridged('GET /sync/unreads', {
    as: 'getSnapshot',
    answer: async (bridge) => unreadsOf((await bridge.call<DatedSnapshot>('getSnapshot')).snapshot),
  }),
];
