/** A worker, as a grammar's patterns can take very long over text that was made to trip them. */
import * as languages from '@speed-highlight/core/languages';
import { tokenizeWith } from '@speed-highlight/core/tokenize';

export type Token = [text: string, kind?: string];

const ALIASES: Record<string, string> = {
  'javascript jsx mjs cjs node': 'js',
  'typescript tsx': 'ts',
  'python python3': 'py',
  rust: 'rs',
  golang: 'go',
  'sh shell zsh console': 'bash',
  'cpp c++ h cs csharp': 'c',
  'kotlin kt': 'java',
  yml: 'yaml',
  markdown: 'md',
  dockerfile: 'docker',
  makefile: 'make',
  perl: 'pl',
  patch: 'diff',
  svg: 'xml',
};

addEventListener('message', ({ data }: MessageEvent<[language: string, code: string]>) => {
  const typed = data[0].toLowerCase();
  const name = Object.entries(ALIASES).find(([names]) => names.split(' ').includes(typed))?.[1];
  const tokens: Token[] = [];
  tokenizeWith(data[1], name ?? typed, (text, kind) => text && tokens.push([text, kind]), {
    languages,
  });
  postMessage(tokens);
});
postMessage('ready');
