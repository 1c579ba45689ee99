import { createHmac } from 'node:crypto';
import { crc32 } from 'node:zlib';
import { rtpPacket } from '@eludris/testing';
import fc from 'fast-check';
import { framed, Unframer } from '../network/framing';
import { addresseeOf, isSignedWith, mendTieBreaker } from '../network/stun';
import { offerFor, readCredentials } from '../signalling/sdp';
import { readSignal } from '../signalling/signals';
import { Outlet } from './outlet';
import { arrivalsReport, bitrateCap, keyFrameRequest, readRtcp, resendRequest } from './rtcp';
import { asVideo, asVoice, readRtp, repeatedIn, startsKeyFrame, stepsAhead } from './rtp';
import { ArrivalLog } from './transport-feedback';

const check = (...parts) => fc.assert(fc.property(...parts), { numRuns: 2000 });
const bytes = (maxLength = 80) =>
  fc.uint8Array({ maxLength, size: 'max' }).map((each) => Buffer.from(each));
const seq = fc.nat(0xffff);
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');

/** A sound packet with some bytes changed and its end cut off, which gets further in than noise does. */
const damaged = (sound) =>
  fc
    .tuple(sound, fc.array(fc.tuple(fc.nat(40), fc.nat(255)), { maxLength: 3 }), fc.nat(6))
    .map(([packet, edits, cut]) => {
      const copy = Buffer.from(packet);
      for (const [at, value] of edits) copy[at] = value;
      return copy.subarray(0, Math.max(0, copy.length - cut));
    });

describe('RTP', () => {
  const fields = fc.record({ type: fc.nat(127), ssrc: fc.nat(), seq, level: fc.nat(127) });
  const sound = fc.tuple(fields, bytes()).map((parts) => rtpPacket(...parts));

  it('reads what was written, and passes on the payload alone', () => {
    check(fields, bytes(), (header, payload) => {
      const packet = readRtp(rtpPacket(header, payload));
      expect(packet).toMatchObject(header);
      const video = readRtp(asVideo(packet, 96));
      expect([
        video.type,
        video.level,
        video.transportSeq,
        video.bytes.subarray(video.start),
      ]).toEqual([96, undefined, 0, payload]);
      expect(asVoice(packet).subarray(12)).toEqual(payload);
    });
  });

  it('keeps within any packet, and throws for none', () => {
    check(fc.oneof(bytes(), damaged(sound)), (input) => {
      const packet = readRtp(input);
      if (!packet) return true;
      for (const each of [packet, repeatedIn(packet) ?? packet]) startsKeyFrame(each);
      return (
        packet.start >= 12 &&
        packet.start <= packet.end &&
        packet.end <= input.length &&
        asVoice(packet).length === 12 + packet.end - packet.start
      );
    });
  });

  it('passes over sources and padding', () => {
    const {
      bytes: all,
      start,
      end,
    } = readRtp(hex('a16f0001 00000000 00000001 00000009 abcd 0002'));
    expect(all.subarray(start, end)).toEqual(hex('abcd'));
  });

  it.each([
    ['10 00', true],
    ['10 01', false],
    ['00 00', false],
    ['11 00', false],
    ['90 80 8123 00', true],
    ['90 e0 12 01 01 00', true],
    ['90 80 8100 01', false],
    ['90 80 81', false],
  ])('knows whether the VP8 payload %s starts a key frame', (payload, isKey) => {
    expect(startsKeyFrame(readRtp(rtpPacket({ ssrc: 1, seq: 1 }, hex(payload))))).toBe(isKey);
  });
});

describe('RTCP', () => {
  /** Gaps in the numbers, and milliseconds between arrivals. */
  const arrivals = fc.tuple(
    seq,
    fc.array(fc.tuple(fc.nat(3), fc.nat(300)), { minLength: 1, maxLength: 80 }),
  );
  function reportOn([first, steps]) {
    const [log, expected] = [new ArrivalLog(), []];
    let [next, now] = [first, 1000];
    for (const [gap, pause] of steps) {
      for (let n = expected.length > 0 ? gap : 0; n > 0; n--)
        expected.push({ seq: next++ & 0xffff, at: undefined });
      expected.push({ seq: next & 0xffff, at: (now += pause / 4 + pause) });
      log.note(next++ & 0xffff, now);
    }
    return { report: arrivalsReport(5, log.take()), expected };
  }

  it('reads back every arrival and loss', () => {
    check(arrivals, (input) => {
      const { report, expected } = reportOn(input);
      expect(readRtcp(report)).toEqual([{ type: 'arrivals', arrivals: expected }]);
    });
  });

  it('reads runs, one-bit chunks and bit masks, which we never write', () => {
    const [{ arrivals: read }, lost] = readRtcp(
      hex(
        '8fcd0006 00000001 00000002 ffff0004 00000100 2002 9000 04080c00' +
          '81cd0003 00000001 000007d0 fffe 0005',
      ),
    );
    expect(read).toEqual([
      { seq: 65535, at: 65 },
      { seq: 0, at: 67 },
      { seq: 1, at: undefined },
      { seq: 2, at: 70 },
    ]);
    expect(lost).toEqual({ type: 'lost', ssrc: 2000, seqs: [65534, 65535, 1] });
  });

  it('states a bitrate to within its 18 bits', () => {
    check(fc.integer({ min: 1, max: 16_000_000 }), (bitrate) => {
      const word = bitrateCap(bitrate, [1]).readUInt32BE(16);
      const stated = (word & 0x3ffff) * 2 ** ((word >> 18) & 63);
      return word >> 24 === 1 && stated <= bitrate && stated > bitrate * 0.9999;
    });
  });

  it('throws for no packet, and makes no more of one than it may', () => {
    const part = fc.oneof(
      arrivals.map((input) => reportOn(input).report),
      fc.array(seq).map((seqs) => resendRequest(1, seqs)),
      fc.constantFrom(
        keyFrameRequest(1),
        hex(`80c80006${'00'.repeat(24)}`),
        hex('81ca0002 00000001 01ff0000'),
      ),
    );
    check(fc.array(fc.oneof(bytes(), damaged(part)), { maxLength: 3 }), (parts) =>
      readRtcp(Buffer.concat(parts)).every(
        ({ seqs = [], arrivals: read = [] }) => seqs.length + read.length <= 1024,
      ),
    );
  });
});

it('gives a listener unbroken numbers that never serve two senders, whatever those send', () => {
  const step = fc.tuple(fc.nat(2), fc.oneof(fc.integer({ min: -5, max: 5 }), seq));
  check(fc.array(step, { maxLength: 60, size: 'max' }), (steps) => {
    const [outlet, runs, seqs, used] = [new Outlet(7, 48), [{}, {}, {}], [0, 65_530, 9], new Map()];
    let highest = 0;
    return steps.every(([sender, jump], now) => {
      const [header, packet] = [
        Buffer.alloc(12),
        { seq: (seqs[sender] = (seqs[sender] + jump) & 0xffff), timestamp: 0 },
      ];
      if (!outlet.stamp(header, packet, runs[sender], now)) return true;
      const ahead = stepsAhead(header.readUInt16BE(2), highest);
      const [index, source] = [highest + ahead, `${sender} ${packet.seq}`];
      highest = Math.max(highest, index);
      const before = used.get(index) ?? source;
      used.set(index, source);
      return Math.abs(ahead) <= 500 && before === source;
    });
  });
});

describe('media over TCP', () => {
  it('comes out whole however it is cut', () => {
    check(fc.array(bytes()), fc.integer({ min: 1, max: 90 }), (packets, size) => {
      const [stream, unframer, found] = [Buffer.concat(packets.map(framed)), new Unframer(), []];
      for (let at = 0; at < stream.length; at += size)
        found.push(...unframer.take(stream.subarray(at, at + size)));
      expect(found).toEqual(packets);
    });
    expect(new Unframer().take(hex('ffff'))).toBeUndefined();
  });
});

describe('STUN', () => {
  /** Gives the bytes so far with one more attribute, whose value may depend on them. */
  function add(before, type, size, valueOf) {
    const head = Buffer.from(before);
    head.writeUInt16BE(before.length - 16 + size, 2);
    return Buffer.concat([head, hex(`${type} 00`), Buffer.from([size]), valueOf(head)]);
  }
  function request(tieBreaker, password) {
    let packet = add(hex(`0001 0000 2112a442 ${'07'.repeat(12)}`), '0006', 8, () =>
      Buffer.from('ours:its'),
    );
    packet = add(packet, '8029', 8, () => hex(`00000000 0000000${tieBreaker}`));
    packet = add(packet, '0008', 20, (head) => createHmac('sha1', password).update(head).digest());
    return add(packet, '8028', 4, (head) =>
      hex(((crc32(head) ^ 0x5354554e) >>> 0).toString(16).padStart(8, '0')),
    );
  }

  it('mends a tie-breaker of 0, but signs nothing for someone who lacks the password', () => {
    const packets = [request(0, 'right'), request(5, 'right'), request(0, 'wrong')];
    for (const packet of packets) mendTieBreaker(packet, 'right');
    expect(packets).toEqual([request(1, 'right'), request(5, 'right'), request(0, 'wrong')]);
    expect(
      packets.map((packet) => [addresseeOf(packet), isSignedWith(packet, 'right')].join()),
    ).toEqual(['ours,true', 'ours,true', 'ours,false']);
  });

  it('throws for no packet, and makes none genuine', () => {
    check(
      fc.oneof(bytes(), damaged(fc.constantFrom(request(0, 'right'), request(0, 'wrong')))),
      (input) => {
        const wasGenuine = isSignedWith(input, 'right');
        mendTieBreaker(input, 'right');
        return (
          isSignedWith(input, 'right') === wasGenuine &&
          (addresseeOf(input) ?? '').length <= input.length
        );
      },
    );
  });
});

describe('signalling', () => {
  const credentials = {
    ufrag: 'abcd',
    password: 'p'.repeat(22),
    fingerprint: `sha-256 ${Array(32).fill('AB').join(':')}`,
    setup: 'actpass',
  };
  const offer = offerFor(credentials, { bitrate: 48_000, videoBitrate: 300_000 });

  it('reads credentials with either line end', () => {
    for (const sdp of [offer, offer.replaceAll('\r', '')])
      expect(readCredentials(sdp)).toEqual(credentials);
  });

  it('lets nothing of an SDP through but four plain values', () => {
    check(
      fc.integer({ min: offer.indexOf('a=ice-ufrag'), max: offer.indexOf('a=rtcp-mux') }),
      fc.nat(5),
      fc.string({ unit: 'binary-ascii' }),
      (at, cut, text) => {
        let values;
        try {
          values = Object.values(
            readCredentials(offer.slice(0, at) + text + offer.slice(at + cut)),
          );
        } catch ({ message }) {
          return /^The SDP has no valid a=/.test(message);
        }
        return values.length === 4 && values.every((value) => /^[\w+/: -]{4,256}$/.test(value));
      },
    );
  });

  it('gives a signal of the right shape, or names what is wrong', () => {
    const field = fc.constantFrom('token', 'sdp', 'camera', 'watching');
    const signal = fc.record({
      op: fc.oneof(fc.constantFrom('JOIN', 'ANSWER', 'STATE', 'constructor'), fc.jsonValue()),
      d: fc.oneof(fc.dictionary(field, fc.jsonValue()), fc.jsonValue()),
    });
    check(
      fc.oneof(
        fc.string(),
        fc.json(),
        signal.map((each) => JSON.stringify(each)),
      ),
      (text) => {
        try {
          const { op, d } = readSignal(Buffer.from(text));
          return op === 'STATE'
            ? [d.camera, d.watching].every((flag) => flag === undefined || flag === !!flag)
            : typeof (op === 'JOIN' ? d.token : d.sdp) === 'string';
        } catch ({ message }) {
          return /^(That is not JSON$|\w+ (must|is required))/.test(message);
        }
      },
    );
  });
});
