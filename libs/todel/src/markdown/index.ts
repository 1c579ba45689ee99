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

const mentionsAmong = (nodes: MarkdownInline[]): Id[] =>
  nodes.flatMap((node) => {
    if (node.type === 'user') return node.id;
    return 'children' in node ? mentionsAmong(node.children) : [];
  });

/** The users that a text mentions, each once and in order. */
export const mentionsIn = (text: string): Id[] =>
  text.includes('<@') ? [...new Set(mentionsAmong(inlinesOf(parseMarkdown(text))))] : [];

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
    /https?:\/\/[\w./%?=&#~+,:;@!-]*[a-z\d/]|([\\`*_~|<[\]]|(?<=^ {0,3})(?:>|[+-](?= )|#(?=#* ))|(?<=^ {0,3}\d{1,2})[.)](?= ))/gim,
    (found, special?: string) => (special ? `\\${special}` : found),
  );
