import { SchemaCollection } from '@eludris/http';
import { ClientPayload, ControlPayload, GatewayEvent, PREFIX, v03, VERSION } from '@eludris/todel';
import Type, { type TObject } from 'typebox';

const Cursor = Type.String({ description: 'Where to resume from, to go on after this payload.' });

const QUERY = Type.Partial(
  Type.Object({
    token: Type.String({ description: 'Authenticates at once.' }),
    format: Type.Enum(['json', 'msgpack']),
    bulk: Type.Boolean({ description: 'Events that are waiting together come as one BULK.' }),
    members: Type.Enum(['lazy'], { description: 'Spheres list no member but you.' }),
    presence: Type.Enum(['subscribed'], {
      description: 'Presence only of friends, and of the spheres named in SUBSCRIBE.',
    }),
    hello: Type.Boolean({ description: '`false` leaves HELLO out.' }),
  }),
);

const Bulk = Type.Object({
  op: Type.Literal('BULK'),
  d: Type.Array(Type.Unknown(), { description: 'Events, in order.' }),
});

const CHANNELS = {
  lobby: {
    address: '/',
    summary: 'Eludris 0.3. AUTHENTICATE or RESUME turns a connection into one of 0.4.',
    suffix: 'V03',
    send: [...v03.ServerPayload.anyOf, Bulk],
    receive: ClientPayload.anyOf,
  },
  gateway: {
    address: PREFIX,
    summary: 'Eludris 0.4.',
    suffix: '',
    send: [
      ...ControlPayload.anyOf.map(({ properties }) =>
        Type.Object({ ...properties, s: Type.Optional(Cursor) }),
      ),
      ...GatewayEvent.anyOf.map(({ properties }) => Type.Object({ ...properties, s: Cursor })),
      Bulk,
    ],
    receive: ClientPayload.anyOf,
  },
};

const opOf = ({ properties }: TObject): string => (properties.op as { const: string }).const;

/** The gateway's AsyncAPI 3 document, from Todel's payload schemas. Its actions are the server's. */
export function asyncApiDocument(advertisedUrl: string): object {
  const { protocol, host, pathname } = new URL(advertisedUrl);
  const [channels, operations, schemas] = [{}, {}, {}] as [
    Record<string, object>,
    Record<string, object>,
    object,
  ];

  for (const [name, { address, summary, suffix, ...payloads }] of Object.entries(CHANNELS)) {
    const collection = new SchemaCollection(suffix);
    const messages = [...payloads.send, ...payloads.receive].map((schema): [string, object] => [
      opOf(schema),
      { name: opOf(schema), payload: collection.refer(schema) },
    ]);
    channels[name] = {
      address,
      summary,
      messages: Object.fromEntries(messages),
      bindings: { ws: { query: collection.refer(QUERY) } },
    };
    Object.assign(schemas, collection.named);
    for (const action of ['send', 'receive'] as const) {
      operations[`${name}_${action}`] = {
        action,
        channel: { $ref: `#/channels/${name}` },
        messages: payloads[action].map((schema) => ({
          $ref: `#/channels/${name}/messages/${opOf(schema)}`,
        })),
      };
    }
  }
  return {
    asyncapi: '3.0.0',
    info: { title: 'Pandemonium', version: VERSION },
    defaultContentType: 'application/json',
    servers: {
      instance: {
        host,
        pathname: pathname.replace(/\/+$/, '') || undefined,
        protocol: protocol.replace('http', 'ws').slice(0, -1),
      },
    },
    channels,
    operations,
    components: { schemas },
  };
}
