import {
  inlinesOf,
  parseMarkdown,
  type Id,
  type MarkdownBlock,
  type MarkdownInline,
} from '@eludris/client';
import type { ComponentChildren, JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { Time } from './time';

export type Mention = (sign: string, id: Id) => ComponentChildren;

const TAGS = { strong: 'strong', emphasis: 'em', strike: 'del' } as const;

/** A link that can only lead to the web, and tells it nothing. */
export const SafeLink = ({
  href,
  children,
}: {
  href: string;
  children: ComponentChildren;
}): JSX.Element =>
  /^(https?:\/\/|mailto:)/i.test(href) ? (
    <a href={href} title={href} target="_blank" rel="noopener noreferrer">
      {children}
    </a>
  ) : (
    <>{children}</>
  );

/** Until it is opened, its content is not in the page, for a screen reader or a search to find. */
function Spoiler({ children }: { children: ComponentChildren }): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  return isOpen ? (
    <span class="revealed">{children}</span>
  ) : (
    <button type="button" class="concealed" onClick={() => setOpen(true)}>
      Spoiler
    </button>
  );
}

/** Builds elements and never HTML, so nothing in a message can be markup. */
const drawInline = (nodes: MarkdownInline[], mention?: Mention): ComponentChildren =>
  nodes.map((node) => {
    switch (node.type) {
      case 'text':
        return node.text;
      case 'code':
        return <code>{node.text}</code>;
      case 'link':
        return <SafeLink href={node.url}>{drawInline(node.children, mention)}</SafeLink>;
      case 'spoiler':
        return <Spoiler>{drawInline(node.children, mention)}</Spoiler>;
      case 'time':
        return <Time at={node.at} style={node.style} />;
      case 'user':
      case 'channel': {
        const sign = node.type === 'user' ? '@' : '#';
        return mention?.(sign, node.id) ?? `<${sign}${node.id}>`;
      }
      default: {
        const Tag = TAGS[node.type];
        return <Tag>{drawInline(node.children, mention)}</Tag>;
      }
    }
  });

const drawBlocks = (blocks: MarkdownBlock[], mention?: Mention): ComponentChildren =>
  blocks.map((block) => {
    switch (block.type) {
      case 'quote':
        return <blockquote dir="auto">{drawBlocks(block.children, mention)}</blockquote>;
      case 'codeBlock':
        return (
          <pre>
            <code>{block.text}</code>
          </pre>
        );
      case 'list': {
        const Tag = block.items[0]?.number === undefined ? 'ul' : 'ol';
        return (
          <Tag dir="auto">
            {block.items.map(({ number, children }) => (
              <li value={number}>{drawBlocks(children, mention)}</li>
            ))}
          </Tag>
        );
      }
      default:
        return <p class={block.type}>{drawInline(block.children, mention)}</p>;
    }
  });

interface Props {
  text: string;
  mention?: Mention;
}

export function Markdown({ text, mention }: Props): JSX.Element {
  const blocks = useMemo(() => parseMarkdown(text), [text]);
  return (
    // By its text, so that an edit does not put a new secret into a spoiler that is open.
    <div class="markdown" key={text}>
      {drawBlocks(blocks, mention)}
    </div>
  );
}

/** The same on one line. It is the style sheet that shortens it, as a cut could open a spoiler. */
export function Excerpt({ text, mention }: Props): JSX.Element {
  const nodes = useMemo(() => inlinesOf(parseMarkdown(text)), [text]);
  return <span key={text}>{drawInline(nodes, mention)}</span>;
}
