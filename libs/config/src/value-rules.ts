import { isIP } from 'node:net';
import { readPeerAddress } from './federation';
import { parseSize } from './size';

/** Says what is wrong with a value, as the rest of a sentence that starts with its key. */
type Rule = (value: string | number | unknown[]) => string | undefined;

export const isUrl = (text: string, schemes: string[]): boolean =>
  URL.canParse(text) && schemes.some((scheme) => text.toLowerCase().startsWith(`${scheme}://`));

export function isAddressOrRange(text: string): boolean {
  const [, address = '', bits] = /^([^/]+)(?:\/(\d+))?$/.exec(text) ?? [];
  const version = isIP(address);
  const prefix = Number(bits ?? 1);
  return version !== 0 && prefix >= 1 && prefix <= (version === 4 ? 32 : 128);
}

// The original's example file has `url = ""`, which we read as "not set".
const url =
  (schemes: string[], example: string): Rule =>
  (value) =>
    value === '' || isUrl(String(value).trim(), schemes)
      ? undefined
      : `must be a URL such as "${example}"`;

const size =
  (minimum: number, what: string): Rule =>
  (value) => {
    const bytes = Array.isArray(value) ? NaN : parseSize(value);
    return Number.isSafeInteger(bytes) && bytes >= minimum
      ? undefined
      : `must be ${what}, such as 20000000, "20MB" or "1.5 GiB"`;
  };

const TURN_URL = /^turns?:([\w.-]+|\[[\da-f:]+\])(:\d{1,5})?(\?transport=(udp|tcp))?$/;

/** The checks on Eludris.toml that a schema cannot express. */
export const VALUE_RULES: Record<string, Rule> = {
  size: size(1, 'a size above zero'),
  sizeOrZero: size(0, '0 or a size'),
  ranges: (value) =>
    Array.isArray(value) && value.every((range) => isAddressOrRange(String(range)))
      ? undefined
      : 'must be a list of addresses or ranges, such as ["10.0.0.0/8"]',
  hosts: (value) =>
    Array.isArray(value) && value.every((each) => readPeerAddress(String(each)))
      ? undefined
      : 'must be a list of host names or URLs, without wildcards, such as ["chat.example.org"]',
  httpUrl: url(['http', 'https'], 'https://chat.example.org'),
  issuer: (value) =>
    isUrl(String(value).trim(), ['http', 'https']) && !/[?#]|\/\.well-known\//.test(String(value))
      ? undefined
      : 'must be the URL that comes before /.well-known/openid-configuration, such as "https://id.example.org/realms/main"',
  turnUrls: (value) =>
    Array.isArray(value) && value.length > 0 && value.every((each) => TURN_URL.test(String(each)))
      ? undefined
      : 'must be a list of URLs such as ["turn:turn.example.org:3478", "turns:turn.example.org:443?transport=tcp"]',
  socketUrl: url(['ws', 'wss', 'http', 'https'], 'wss://chat.example.org/ws'),
};
