import { createDecipheriv, createHash, hkdfSync, randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { Aes256Gcm, CipherSuite, DhkemX25519HkdfSha256, HkdfSha256 } from '@hpke/core';
import { ed25519, ED25519_TORSION_SUBGROUP } from '@noble/curves/ed25519.js';
import fc from 'fast-check';
import {
  advance,
  Chain,
  decryptFile,
  encryptFile,
  Identity,
  inviteKey,
  inviteSecret,
  inviteTag,
  Keyring,
  newCode,
  openPairing,
  openPayload,
  pairFrom,
  readCode,
  readDisclosure,
  readIdentity,
  requireSessionProof,
  requireSoundKey,
  safetyNumber,
  sealPayload,
  signLink,
  unlockSeed,
  wrapFor,
} from './index';
import { signRecord } from './records';

const vectors = JSON.parse(readFileSync('docs/encryption-vectors.json', 'utf8'));
const bytes = (text) => new Uint8Array(Buffer.from(text, 'base64url'));
const text = (some) => Buffer.from(some).toString('base64url');
const rejection = expect.objectContaining({ name: 'Rejected' });

/** The formats again, from their documentation, on other libraries. */
const other = {
  suite: new CipherSuite({
    kem: new DhkemX25519HkdfSha256(),
    kdf: new HkdfSha256(),
    aead: new Aes256Gcm(),
  }),
  label: (name, ...rest) =>
    new Uint8Array(Buffer.concat([Buffer.from(`eludris 1 ${name}\0`), ...rest])),
  derive: (secret, name) => new Uint8Array(hkdfSync('sha256', secret, '', other.label(name), 32)),
  hash: (name, content) =>
    createHash('sha256').update(other.label(name, content)).digest('base64url'),
  signingKey: (secret) => text(ed25519.getPublicKey(other.derive(secret, 'signing key'))),
  pair: (secret) => other.suite.kem.deriveKeyPair(other.derive(secret, 'encryption key')),
  async pubkey(secret) {
    return text(await other.suite.kem.serializePublicKey((await other.pair(secret)).publicKey));
  },
  record(signed, name, key) {
    const [signature, content] = [signed.subarray(1, 65), signed.subarray(65)];
    expect([signed[0], ed25519.verify(signature, other.label(name, content), bytes(key))]).toEqual([
      1,
      true,
    ]);
    return { ...JSON.parse(Buffer.from(content)), hash: other.hash(name, content) };
  },
  async open(secret, name, sealed, key) {
    const [all, info] = [bytes(sealed), other.label(name)];
    const options = {
      recipientKey: await other.pair(secret),
      enc: all.slice(1, 33),
      info,
      psk: key && { id: info, key },
    };
    return new Uint8Array(await other.suite.open(options, all.slice(33)));
  },
  decrypt(key, nonce, data) {
    const cipher = createDecipheriv('aes-256-gcm', key, nonce).setAuthTag(data.subarray(-16));
    return Buffer.concat([cipher.update(data.subarray(0, -16)), cipher.final()]);
  },
  unlock: (secret, name, locked) =>
    text(
      other.decrypt(
        other.derive(secret, name),
        bytes(locked).subarray(1, 13),
        bytes(locked).subarray(13),
      ),
    ),
  openFile(secret, file) {
    expect(Buffer.from(file.subarray(0, 16)).toString()).toBe('\x01eludris file\0\0\0');
    const [size, chunks, hashes] = [2 ** 20 + 16, [], []];
    for (let at = 16; at < file.length; at += size) {
      const [chunk, nonce] = [file.subarray(at, at + size), Buffer.alloc(12)];
      nonce.writeUIntBE(chunks.length, 5, 6);
      nonce[11] = Number(at + size >= file.length);
      chunks.push(other.decrypt(other.derive(bytes(secret), 'file key'), nonce, chunk));
      hashes.push(createHash('sha256').update(chunk).digest());
    }
    return { content: Buffer.concat(chunks), hash: other.hash('file', Buffer.concat(hashes)) };
  },
};

describe('the test vectors', () => {
  const { ada, ben, recovery, pairing, session, invite, chain, payload, file } = vectors;
  const seed = bytes(ada.seeds[1]);

  it('are read by a second implementation', async () => {
    const keys = ada.seeds.map((each) => other.signingKey(bytes(each)));
    const [first, second] = ada.generations.map((each) =>
      other.record(bytes(each), 'generation', keys[0]),
    );
    expect([first.hash, second.hash]).toEqual(ada.hashes);
    expect(second).toMatchObject({
      previous: first.hash,
      signing_key: keys[1],
      encryption_key: await other.pubkey(seed),
    });
    expect(other.unlock(seed, 'previous seed', second.previous_seed)).toBe(ada.seeds[0]);
    expect(other.unlock(bytes(recovery.bytes), 'recovery', recovery.locked)).toBe(ada.seeds[1]);
    const psk = other.derive(bytes(pairing.bytes), 'pairing code');
    expect(await other.open(bytes(pairing.secret), 'pairing', pairing.sealed, psk)).toEqual(seed);
    expect(other.record(bytes(session.proof), 'session', keys[1]).challenge).toBe(
      session.challenge,
    );
    const both = other.hash(
      'safety number',
      Buffer.from([second.hash, ben.hashes[0]].sort().join('')),
    );
    expect(BigInt(`0x${Buffer.from(bytes(both)).toString('hex')}`) % 10n ** 60n).toBe(
      BigInt(vectors.safety_number.replaceAll(' ', '')),
    );

    const signers = {
      [first.hash]: keys[1],
      [ben.hashes[0]]: other.signingKey(bytes(ben.seeds[0])),
    };
    const links = chain.links.map((link) =>
      other.record(
        bytes(link),
        'link',
        signers[JSON.parse(Buffer.from(bytes(link).subarray(65))).by],
      ),
    );
    expect(links.map(({ type }) => type)).toEqual([
      'create',
      'invite',
      'add',
      'admin',
      'remove',
      'rotate',
    ]);
    expect(links.map(({ hash }) => hash)).toEqual(chain.heads);
    expect(links.slice(1).map(({ previous }) => previous)).toEqual(chain.heads.slice(0, -1));
    expect(links[1]).toMatchObject({
      key: other.signingKey(bytes(invite.secret)),
      tag: other.hash('invite code', Buffer.from(invite.code)),
    });
    const proven = other.label('invite', Buffer.from(chain.heads[1] + ben.hashes[0]));
    expect(ed25519.verify(bytes(links[2].invite.proof), proven, bytes(links[1].key))).toBe(true);

    const secret = await other.open(seed, 'wrap', chain.wrap);
    expect([text(secret), await other.pubkey(secret)]).toEqual([chain.secrets[1], links[5].pubkey]);
    expect(other.unlock(secret, 'earlier key', links[5].earlier[0].secret)).toBe(chain.secrets[0]);
    expect(
      other.record(await other.open(secret, 'payload', payload.ciphertext), 'payload', keys[1]),
    ).toMatchObject(payload.signed);
    expect(other.openFile(file.secret, bytes(file.encrypted))).toEqual({
      content: Buffer.from(file.content),
      hash: file.hash,
    });
  });

  it('are read by this one', async () => {
    const identity = await Identity.open(
      await unlockSeed(recovery.locked, recovery.code),
      ada.generations,
    );
    expect(identity.keys.map((key) => text(key.seed))).toEqual(ada.seeds);
    expect((await Identity.create(undefined, bytes(ben.seeds[0]))).generations).toEqual(
      ben.generations,
    );
    expect(
      text(await openPairing(await pairFrom(bytes(pairing.secret)), pairing.sealed, pairing.code)),
    ).toBe(ada.seeds[1]);
    await requireSessionProof(identity.known, session.challenge, session.proof);
    expect(await safetyNumber(ben.hashes, identity.known.hashes)).toBe(vectors.safety_number);
    expect(text(await inviteSecret(identity, invite.code))).toBe(invite.secret);
    expect([await inviteKey(bytes(invite.secret)), await inviteTag(invite.code)]).toEqual([
      invite.key,
      invite.tag,
    ]);

    const [read, keyring] = [await Chain.of(chain.links), new Keyring()];
    expect(await keyring.unwrap(identity, read.roster.pubkey, chain.wrap)).toBe(true);
    await keyring.unwind(read);
    expect(read.keys.map(({ pubkey }) => text(keyring.get(pubkey).secret))).toEqual(chain.secrets);
    expect(
      (await openPayload(keyring.get(read.roster.pubkey).pair, payload.ciphertext)).value,
    ).toEqual(payload.signed);
    expect(await (await decryptFile(new Blob([bytes(file.encrypted)]), file)).text()).toBe(
      file.content,
    );
  });

  it('agree with what this one writes today', async () => {
    const [identity, { roster }, secret] = [
      await Identity.open(seed, ada.generations),
      await Chain.of(chain.links),
      bytes(chain.secrets[1]),
    ];
    const sealed = await sealPayload(identity, roster, payload.signed);
    expect(await other.open(secret, 'payload', sealed)).toEqual(
      await other.open(secret, 'payload', payload.ciphertext),
    );
    expect(await other.open(seed, 'wrap', await wrapFor(identity.known, { secret }))).toEqual(
      secret,
    );
  });

  it('go on with links of version 2', async () => {
    const [identity, read] = [
      await Identity.open(seed, ada.generations),
      await Chain.of(chain.links),
    ];
    for (const link of vectors.links_of_version_2) {
      const { version, previous, by, time, hash, ...change } = other.record(
        bytes(link),
        'link',
        other.signingKey(seed),
      );
      expect([version, previous, by]).toEqual([2, read.roster.head, ada.hashes[0]]);
      expect(await signLink(identity, read.roster, change, time)).toBe(link);
      await read.append(link);
      expect(read.roster).toMatchObject({ head: hash, time });
    }
    expect(read.roster.invites).toMatchObject([
      { key: invite.key, expires: read.roster.time + 3_600_000 },
    ]);
  });

  it('fail with any one byte changed', async () => {
    const { roster } = await Chain.of(chain.links.slice(0, -1));
    const pair = await pairFrom(bytes(chain.secrets[1]));
    const readers = [
      [ada.generations[1], (each) => readIdentity([ada.generations[0], each])],
      [chain.links.at(-1), (each) => advance(roster, each)],
      [payload.ciphertext, (each) => openPayload(pair, each)],
      [recovery.locked, (each) => unlockSeed(each, recovery.code)],
      [file.encrypted, (each) => decryptFile(new Blob([bytes(each)]), file)],
    ];
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...readers),
        fc.nat(),
        fc.integer({ min: 1, max: 255 }),
        async ([whole, read], at, flip) => {
          const changed = bytes(whole);
          changed[at % changed.length] ^= flip;
          await expect(read(text(changed))).rejects.toEqual(rejection);
        },
      ),
      { numRuns: 400 },
    );
  });
});

it('rejects whatever else a member may sign, and drops fields that it does not know', async () => {
  const { newest } = await Identity.create();
  const read = async (value) =>
    readDisclosure(text(await signRecord(newest.signer, 'payload', value))).value;
  const { signed } = vectors.payload;
  expect(await read({ ...signed, later: 1, body: { ...signed.body, later: 2 } })).toEqual(signed);
  for (const body of [
    { content: 5 },
    { url: 'javascript:alert(1)' },
    { files: [{}] },
    { embeds: [{ content: '', accent_colour: 'url(x)' }] },
  ])
    await expect(read({ ...signed, body })).rejects.toEqual(rejection);
  await fc.assert(
    fc.asyncProperty(fc.jsonValue(), (value) => expect(read(value)).rejects.toEqual(rejection)),
  );
});

it('rejects every point of small order, however it is spelt', () => {
  const P = 2n ** 255n - 19n;
  const encoded = (number) => Buffer.from(number.toString(16).padStart(64, '0'), 'hex').reverse();
  const spellings = (number) =>
    [number, number + P]
      .filter((each) => each < 2n ** 255n)
      .flatMap((each) => [each, each + 2n ** 255n])
      .map(encoded);
  const { Fp } = ed25519.Point;
  for (const hex of ED25519_TORSION_SUBGROUP) {
    const { y } = ed25519.Point.fromHex(hex);
    for (const key of spellings(y))
      expect(() => requireSoundKey('Ed25519', Uint8Array.from(key))).toThrow('weak key');
    const u = y === 1n ? P - 1n : Fp.div(Fp.add(1n, y), Fp.sub(1n, y));
    for (const key of spellings(u))
      expect(() => requireSoundKey('X25519', Uint8Array.from(key))).toThrow('weak key');
  }
});

it('reads a code however it is typed', () => {
  const code = '0123-4567-89AB-CDEF-GHJK-MNPQ-RSTV-WXYZ';
  expect(Buffer.from(readCode('recovery', code)).toString('hex')).toBe(
    '00443214c74254b635cf84653a56d7c675be77df',
  );
  for (const typed of [
    ` ${code.toLowerCase()}\n`,
    code.replaceAll('-', ' – '),
    code.replace('01', 'Ol'),
    code.replace('23', '２３'),
  ])
    expect(readCode('recovery', typed)).toEqual(readCode('recovery', code));
  expect(() => readCode('recovery', code.slice(1))).toThrow(
    'A recovery code has 32 letters and digits',
  );
  expect(newCode('pairing')).toMatch(/^([0-9A-Z]{4}-){6}[0-9A-Z]{2}$/);
});

describe('a file', () => {
  const MIB = 2 ** 20;

  it.each([0, 1, MIB - 1, MIB, MIB + 1, 2 * MIB])('of %i bytes comes back whole', async (size) => {
    const content = randomBytes(size);
    const { encrypted, ...secrets } = await encryptFile(new Blob([content]));
    const opened = other.openFile(secrets.secret, new Uint8Array(await encrypted.arrayBuffer()));
    expect([opened.content.equals(content), opened.hash]).toEqual([true, secrets.hash]);
    expect(
      content.equals(Buffer.from(await (await decryptFile(encrypted, secrets)).arrayBuffer())),
    ).toBe(true);
  });

  it('does not open cut short, reordered, or made anew by someone who has its key', async () => {
    const { encrypted, ...secrets } = await encryptFile(new Blob([randomBytes(3 * MIB)]));
    const chunk = (at) => encrypted.slice(16 + at * (MIB + 16), 16 + (at + 1) * (MIB + 16));
    const remade = (await encryptFile(new Blob(['Another']), bytes(secrets.secret))).encrypted;
    for (const parts of [[0, 1], [1, 0, 2], [], [0, 1, 2, 2]])
      await expect(
        decryptFile(new Blob([encrypted.slice(0, 16), ...parts.map(chunk)]), secrets),
      ).rejects.toEqual(rejection);
    await expect(decryptFile(remade, secrets)).rejects.toThrow('It is not the file that was sent');
  });
});
