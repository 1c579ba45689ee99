import { validate, type ClientSignal } from '@eludris/todel';
import Type from 'typebox';
import { readFrame } from '../sockets';

const Flag = Type.Optional(Type.Boolean());

const SIGNALS = {
  JOIN: Type.Object({ token: Type.String({ maxLength: 256 }) }),
  ANSWER: Type.Object({ sdp: Type.String() }),
  STATE: Type.Object({
    self_mute: Flag,
    self_deaf: Flag,
    camera: Flag,
    screen: Flag,
    watching: Flag,
  }),
};

const Envelope = Type.Object({
  op: Type.Enum(Object.keys(SIGNALS) as ClientSignal['op'][]),
  d: Type.Object({}),
});

/** Throws an error that names what is wrong. */
export function readSignal(text: Buffer): ClientSignal {
  const payload = readFrame(text);
  if (!payload) throw new Error('That is not JSON');
  const { op, d } = validate(Envelope, payload);
  return { op, d: validate(SIGNALS[op], d) } as ClientSignal;
}
