import { Lexer, type MarkedToken, type Token } from 'marked';
import type { ComponentChildren, JSX } from 'preact';
import { useMemo } from 'preact/hooks';

/** Past these, text is shown as it is, since a crafted message could keep the parser busy. */
const MAX_LENGTH = 6000;
const MAX_DEPTH = 8;

export type Mention = (sign: string, id: number) => ComponentChildren;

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

export const withMentions = (text: string, mention?: Mention): ComponentChildren =>
  text
    .split(/(<[@#]\d{1,16}>)/)
    .map((part, at) =>
      at % 2 ? (mention?.(part.charAt(1), Number(part.slice(2, -1))) ?? part) : part,
    );

/** Builds elements and never HTML, so nothing in a message can be markup. */
function draw(tokens: Token[], mention: Mention | undefined, depth: number): ComponentChildren {
  return (tokens as MarkedToken[]).map((token) => {
    if (depth > MAX_DEPTH) return token.raw;
    const inner =
      'tokens' in token && token.tokens ? draw(token.tokens, mention, depth + 1) : undefined;
    switch (token.type) {
      case 'paragraph':
        return <p dir="auto">{inner}</p>;
      case 'heading':
        return <p class="heading">{inner}</p>;
      case 'blockquote':
        return <blockquote>{inner}</blockquote>;
      case 'strong':
        return <strong>{inner}</strong>;
      case 'em':
        return <em>{inner}</em>;
      case 'del':
        return <del>{inner}</del>;
      case 'codespan':
        return <code>{token.text}</code>;
      case 'code':
        return (
          <pre>
            <code>{token.text}</code>
          </pre>
        );
      case 'link':
      case 'image':
        return <SafeLink href={token.href}>{token.text ? inner : token.href}</SafeLink>;
      case 'list': {
        const items = token.items.map((item) => <li>{draw(item.tokens, mention, depth + 1)}</li>);
        return token.ordered ? <ol start={token.start || 1}>{items}</ol> : <ul>{items}</ul>;
      }
      case 'text':
        return inner ?? withMentions(token.raw, mention);
      case 'escape':
        return token.text;
      case 'space':
        return null;
      default:
        return token.raw;
    }
  });
}

function lex(text: string): Token[] | undefined {
  try {
    return text.length > MAX_LENGTH ? undefined : Lexer.lex(text, { gfm: true });
  } catch {
    return undefined;
  }
}

export function Markdown({ text, mention }: { text: string; mention?: Mention }): JSX.Element {
  const tokens = useMemo(() => lex(text), [text]);
  return <div class="markdown">{tokens ? draw(tokens, mention, 0) : text}</div>;
}
