import { inlinesOf, parseMarkdown, type MarkdownBlock, type MarkdownInline } from '@eludris/client';
import type { ComponentChildren, JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { CodeBlock } from '../code/code-block';
import { routeIn } from '../store/links';
import type { Place } from '../store/lookup';
import { Mention, withCustomEmojis } from './mentions';
import { Time } from './time';

const TAGS = { strong: 'strong', emphasis: 'em', strike: 'del' } as const;

/** A link that can only lead to the web, and tells it nothing. */
export function SafeLink({
  href,
  children,
}: {
  href: string;
  children: ComponentChildren;
}): JSX.Element {
  const route = routeIn(href);
  if (route) return <a href={route}>{children}</a>;
  if (!/^(https?:\/\/|mailto:)/i.test(href)) return <>{children}</>;
  return (
    <a href={href} title={href} target="_blank" rel="noopener noreferrer">
      {children}
    </a>
  );
}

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
const drawInline = (nodes: MarkdownInline[], place?: Place): ComponentChildren =>
  nodes.map((node) => {
    switch (node.type) {
      case 'text':
        return place ? withCustomEmojis(node.text, place) : node.text;
      case 'code':
        return <code>{node.text}</code>;
      case 'link':
        return <SafeLink href={node.url}>{drawInline(node.children, place)}</SafeLink>;
      case 'spoiler':
        return <Spoiler>{drawInline(node.children, place)}</Spoiler>;
      case 'time':
        return <Time at={node.at} style={node.style} />;
      case 'everyone':
        return <span class="mention">@everyone</span>;
      case 'user':
      case 'channel':
      case 'role':
        return <Mention type={node.type} id={node.id} place={place} />;
      default: {
        const Tag = TAGS[node.type];
        return <Tag>{drawInline(node.children, place)}</Tag>;
      }
    }
  });

const drawBlocks = (blocks: MarkdownBlock[], place?: Place): ComponentChildren =>
  blocks.map((block) => {
    switch (block.type) {
      case 'quote':
        return <blockquote dir="auto">{drawBlocks(block.children, place)}</blockquote>;
      case 'codeBlock':
        return <CodeBlock language={block.language} text={block.text} />;
      case 'list': {
        const Tag = block.items[0]?.number === undefined ? 'ul' : 'ol';
        return (
          <Tag dir="auto">
            {block.items.map(({ number, children }) => (
              <li value={number}>{drawBlocks(children, place)}</li>
            ))}
          </Tag>
        );
      }
      default:
        return <p class={block.type}>{drawInline(block.children, place)}</p>;
    }
  });

interface Props {
  text: string;
  place?: Place;
}

export function Markdown({ text, place }: Props): JSX.Element {
  const blocks = useMemo(() => parseMarkdown(text), [text]);
  return (
    // By its text, so that an edit does not put a new secret into a spoiler that is open.
    <div class="markdown" key={text}>
      {drawBlocks(blocks, place)}
    </div>
  );
}

/** The same on one line. It is the style sheet that shortens it, as a cut could open a spoiler. */
export function Excerpt({ text, place }: Props): JSX.Element {
  const nodes = useMemo(() => inlinesOf(parseMarkdown(text)), [text]);
  return <span key={text}>{drawInline(nodes, place)}</span>;
}
