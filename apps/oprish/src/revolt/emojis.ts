import { emojiOf, readFileId, requireId } from '@eludris/revolt';
import type { Emoji } from '@eludris/todel';
import Type from 'typebox';
import { bridged, renamed, type Bridge } from './bridge';
import { sphereIn } from './servers';

const shown = (bridge: Bridge, emoji: Emoji) => bridge.show((facts) => emojiOf(facts, emoji));

export const emojiRoutes = [
  bridged('PUT /custom/emoji/:file', {
    as: 'createEmoji',
    body: Type.Object({ name: Type.String(), parent: Type.Object({ id: Type.String() }) }),
    async answer(bridge, { body: { name, parent } }) {
      const body = { name, file_id: readFileId(`${bridge.params.file ?? ''}`).id };
      return shown(
        bridge,
        await bridge.call('createEmoji', { params: { sphere: requireId(parent.id) }, body }),
      );
    },
  }),
  bridged('GET /custom/emoji/:emojiId', {
    as: 'getEmoji',
    answer: async (bridge) => shown(bridge, await bridge.call('getEmoji')),
  }),
  renamed('DELETE /custom/emoji/:emojiId', 'deleteEmoji'),
  bridged('GET /servers/:sphere/emojis', {
    as: 'getSphere',
    async answer(bridge) {
      const { emojis } = await sphereIn(bridge);
      return bridge.show((facts) => emojis.map((emoji) => emojiOf(facts, emoji)));
    },
  }),
];
