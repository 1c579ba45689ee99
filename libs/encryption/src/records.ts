/** A signed record: the version, a signature, and the JSON that this covers byte for byte. */
import { splitVersioned, utf8, versioned, type Bytes } from './bytes';
import { hashOf, requireSignature, sign, type Signer } from './primitives';
import { parse, type Shape } from './shapes';

export async function signRecord(signer: Signer, label: string, value: object): Promise<Bytes> {
  const content = utf8(JSON.stringify(value));
  return versioned(await sign(signer, label, content), content);
}

export interface Unverified<Value> {
  value: Value;
  hash(): Promise<string>;
  requireBy(signingKey: string): Promise<void>;
}

export function readRecord<Value>(
  bytes: Bytes,
  label: string,
  shape: Shape<Value>,
): Unverified<Value> {
  const [signature, content] = splitVersioned(bytes, 64);
  return {
    value: shape(parse(content)),
    hash: () => hashOf(label, content),
    requireBy: (signingKey) => requireSignature(signingKey, label, content, signature),
  };
}
