import { jsonPiecesOf, type Outline, type Run } from '@eludris/chat';
import { Packr } from 'msgpackr';

const FINAL_TEXT_FRAME = 0x81;
const FINAL_BINARY_FRAME = 0x82;

export const lengthOf = (parts: Buffer[]): number =>
  parts.reduce((sum, part) => sum + part.length, 0);

/** The head of a WebSocket frame (RFC 6455, 5.2). */
function headerFor(firstByte: number, length: number): Buffer {
  const header = Buffer.allocUnsafe(length < 126 ? 2 : length < 65_536 ? 4 : 10);
  header[0] = firstByte;
  header[1] = length < 126 ? length : length < 65_536 ? 126 : 127;
  if (header.length === 4) header.writeUInt16BE(length, 2);
  if (header.length === 10) header.writeBigUInt64BE(BigInt(length), 2);
  return header;
}

/** The bytes of a frame, ready for any number of sockets. */
const frameOf = (firstByte: number, parts: Buffer[]): Buffer =>
  Buffer.concat([headerFor(firstByte, lengthOf(parts)), ...parts]);

const bodyOf = (frame: Buffer): Buffer =>
  frame.subarray(frame[1] === 127 ? 10 : frame[1] === 126 ? 4 : 2);

const msgpack = new Packr({
  useRecords: false,
  variableMapSize: true,
  int64AsType: 'number',
  // In a user's settings, `toJSON` is a key like any other.
  useToJSON: false,
});

/** A payload, encoded at most once for each format however many clients get it. */
export class Encoded {
  readonly json: Buffer;
  private packed: Buffer | undefined;

  constructor(payload: object) {
    this.json = frameOf(FINAL_TEXT_FRAME, [Buffer.from(JSON.stringify(payload))]);
  }

  get payload(): unknown {
    return JSON.parse(bodyOf(this.json).toString()) as unknown;
  }

  get msgpack(): Buffer {
    return (this.packed ??= frameOf(FINAL_BINARY_FRAME, [msgpack.pack(this.payload)]));
  }
}

export type FormatName = 'json' | 'msgpack';

/** Text frames are JSON in either format. Throws for what cannot be read. */
export function decode(data: Buffer, isBinary: boolean, format: FormatName): unknown {
  if (!isBinary) return JSON.parse(data.toString());
  return format === 'msgpack' ? msgpack.unpack(data) : undefined;
}

/** Turns the events that wait for one socket into the bytes of one write. */
export type Joiner = (events: Encoded[]) => Buffer;

const COMMA = Buffer.from(',');
const JSON_BULK = [Buffer.from('{"op":"BULK","d":['), Buffer.from(']}')] as const;

/** `{op: "BULK", d: []}`, up to where its array starts. */
const MSGPACK_BULK = Buffer.from(msgpack.pack({ op: 'BULK', d: [] }).subarray(0, -1));
const MSGPACK_ARRAY_32 = 0xdd;

function arrayHeader(length: number): Buffer {
  const header = Buffer.alloc(5, MSGPACK_ARRAY_32);
  header.writeUInt32BE(length, 1);
  return header;
}

const BULK_FRAMERS: Record<FormatName, (frames: Buffer[]) => Buffer> = {
  json: (frames) =>
    frameOf(FINAL_TEXT_FRAME, [
      JSON_BULK[0],
      ...frames.flatMap((frame) => [COMMA, bodyOf(frame)]).slice(1),
      JSON_BULK[1],
    ]),
  msgpack: (frames) =>
    frameOf(FINAL_BINARY_FRAME, [MSGPACK_BULK, arrayHeader(frames.length), ...frames.map(bodyOf)]),
};

function joinerOf(format: FormatName, bulk: boolean): Joiner {
  return (events) => {
    const frames = events.map((event) => event[format]);
    if (frames.length === 1 && frames[0]) return frames[0];
    return bulk ? BULK_FRAMERS[format](frames) : Buffer.concat(frames);
  };
}

const JOINERS = {
  json: { plain: joinerOf('json', false), bulk: joinerOf('json', true) },
  msgpack: { plain: joinerOf('msgpack', false), bulk: joinerOf('msgpack', true) },
};

/** The same function for the same choices, which is how the outbox knows who can share bytes. */
export const joinerFor = (format: FormatName, bulk: boolean): Joiner =>
  JOINERS[format][bulk ? 'bulk' : 'plain'];

const packedRuns = new WeakMap<Run, Buffer>();

function packRun(run: Run): Buffer {
  const members = () => JSON.parse(`[${run.json.toString()}]`) as unknown[];
  const packed = packedRuns.get(run) ?? Buffer.concat(members().map((each) => msgpack.pack(each)));
  packedRuns.set(run, packed);
  return packed;
}

function msgpackPiecesOf({ json, marker, lists }: Outline): Buffer[] {
  const [pieces, gap] = [[] as Buffer[], msgpack.pack(marker)];
  let rest = msgpack.pack(JSON.parse(json));
  for (const runs of lists) {
    const at = rest.indexOf(gap);
    const count = runs.reduce((sum, run) => sum + run.count, 0);
    pieces.push(rest.subarray(0, at), arrayHeader(count), ...runs.map(packRun));
    rest = rest.subarray(at + gap.length);
  }
  return [...pieces, rest];
}

/** One frame, in pieces that it shares with every other frame that holds the same member lists. */
export function framePiecesOf(outline: Outline, format: FormatName): Buffer[] {
  const isText = format === 'json';
  const pieces = isText ? jsonPiecesOf(outline) : msgpackPiecesOf(outline);
  return [headerFor(isText ? FINAL_TEXT_FRAME : FINAL_BINARY_FRAME, lengthOf(pieces)), ...pieces];
}
