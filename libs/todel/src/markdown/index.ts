/** The one reading of a message, for the server's mentions and previews and for what clients show. */
import type { Id } from '../ids';
import { parseMarkdown } from './blocks';
import type { MarkdownBlock, MarkdownInline } from './nodes';

export { parseMarkdown } from './blocks';
export type * from './nodes';

const SPACE: MarkdownInline = { type: 'text', text: ' ' };

/** The content of blocks as one run, as a short quotation shows it. */
export const inlinesOf = (blocks: MarkdownBlock[]): MarkdownInline[] =>
  blocks.flatMap((block): MarkdownInline[] => {
    if (block.type === 'codeBlock') return [{ type: 'code', text: block.text }, SPACE];
    if (block.type === 'list') return inlinesOf(block.items.flatMap(({ children }) => children));
    return block.type === 'quote' ? inlinesOf(block.children) : [...block.children, SPACE];
  });

const flattened = (nodes: MarkdownInline[]): MarkdownInline[] =>
  nodes.flatMap((node) => ('children' in node ? flattened(node.children) : node));

/** All that a text mentions, each once and in order. */
export function allMentionsIn(text: string): { users: Id[]; roles: Id[]; everyone: boolean } {
  const nodes = /<[@%]|@everyone/.test(text) ? flattened(inlinesOf(parseMarkdown(text))) : [];
  const idsOf = (type: 'user' | 'role'): Id[] => [
    ...new Set(nodes.flatMap((node) => (node.type === type ? node.id : []))),
  ];
  return {
    users: idsOf('user'),
    roles: idsOf('role'),
    everyone: nodes.some(({ type }) => type === 'everyone'),
  };
}

/** The users that a text mentions, each once and in order. */
export const mentionsIn = (text: string): Id[] => allMentionsIn(text).users;

export type MentionNamer = (type: 'user' | 'channel' | 'role', id: Id) => string | undefined;

function wordsOf(node: MarkdownInline, nameOf: MentionNamer): string {
  if (node.type === 'spoiler') return '[spoiler]';
  if (node.type === 'everyone') return '@everyone';
  if (node.type === 'time') return new Date(node.at).toUTCString();
  if ('text' in node) return node.text;
  if ('children' in node) return node.children.map((child) => wordsOf(child, nameOf)).join('');
  return `${node.type === 'channel' ? '#' : '@'}${nameOf(node.type, node.id) ?? node.type}`;
}

/** A message on one line, with no markup and no spoiler's content, as a notification shows it. */
export const plainText = (text: string, nameOf: MentionNamer): string =>
  inlinesOf(parseMarkdown(text))
    .map((node) => wordsOf(node, nameOf))
    .join('')
    .replace(/\s+/g, ' ')
    .trim();

const previewUrlsAmong = (nodes: MarkdownInline[]): string[] =>
  nodes.flatMap((node) => {
    if (node.type === 'link') return node.wantsPreview ? node.url : [];
    // A preview would give away what the spoiler hides.
    return 'children' in node && node.type !== 'spoiler' ? previewUrlsAmong(node.children) : [];
  });

/** The links in a text that are to get a preview, each once and in order. */
export const previewUrlsIn = (text: string): string[] =>
  /:\/\/|www\./.test(text) ? [...new Set(previewUrlsAmong(inlinesOf(parseMarkdown(text))))] : [];

/** Markdown that shows this text as it is, although its URLs become links. */
export const escapeMarkdown = (text: string): string =>
  text.replace(
    /https?:\/\/[\w./%?=&#~+,:;@!-]*[a-z\d/]|([\\`*_~|<[\]]|@(?=everyone)|(?<=^ {0,3})(?:>|[+-](?= )|#(?=#* ))|(?<=^ {0,3}\d{1,2})[.)](?= ))/gim,
    (found, special?: string) => (special ? `\\${special}` : found),
  );
