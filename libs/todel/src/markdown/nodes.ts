import type { Id } from '../ids';

export type InlineStyle = 'strong' | 'emphasis' | 'strike' | 'spoiler';

/** Time, date or both, each short in lower case and long in upper case. `R` is relative. */
export type TimeStyle = 't' | 'T' | 'd' | 'D' | 'f' | 'F' | 's' | 'S' | 'R';

export type MarkdownInline =
  | { type: 'text' | 'code'; text: string }
  | { type: InlineStyle; children: MarkdownInline[] }
  /** Only ever to `http`, `https` or `mailto`. */
  | { type: 'link'; url: string; wantsPreview: boolean; children: MarkdownInline[] }
  | { type: 'user' | 'channel' | 'role'; id: Id }
  | { type: 'everyone' }
  /** `at` is in Unix milliseconds. */
  | { type: 'time'; at: number; style: TimeStyle };

export interface MarkdownListItem {
  /** As typed. A bullet has none. */
  number?: number;
  children: MarkdownBlock[];
}

export type MarkdownBlock =
  | { type: 'paragraph' | 'heading'; children: MarkdownInline[] }
  | { type: 'quote'; children: MarkdownBlock[] }
  | { type: 'list'; items: MarkdownListItem[] }
  | { type: 'codeBlock'; language: string; text: string };
