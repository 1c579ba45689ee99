import { Lobby, type GatewayStatus, type v03 } from '@eludris/client';
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { home } from '../store/home';
import { Field, Form } from '../ui/forms';
import { Portrait, Reconnecting, TopBar } from '../ui/pieces';
import { Markdown } from './markdown';

const KEPT = 200;

export function LobbyView(): JSX.Element {
  const [messages, setMessages] = useState<v03.Message[]>([]);
  const [status, setStatus] = useState<GatewayStatus>('connecting');
  const [author, setAuthor] = useState(home.state?.user.username ?? 'Guest');
  const lobby = useRef<Promise<Lobby> | undefined>(undefined);
  const list = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const entered = (lobby.current = Lobby.enter(
      home,
      (message) => setMessages((earlier) => [...earlier.slice(-KEPT), message]),
      setStatus,
    ));
    return () => void entered.then((each) => each.leave());
  }, []);
  useEffect(() => list.current?.scrollTo(0, list.current.scrollHeight), [messages]);

  return (
    <>
      <TopBar title="Lobby">
        {!home.state && (
          <a class="end" href="#/">
            Log in
          </a>
        )}
      </TopBar>
      <Reconnecting status={status} />
      <div class="history">
        <div class="scroller" ref={list} role="log" aria-label="Messages" tabIndex={0}>
          <p class="beginning muted">
            {status === 'connecting'
              ? 'Connecting…'
              : 'Anyone can write here under any name, and nothing is kept.'}
          </p>
          <ol>
            {messages.map(({ author: name, content }) => (
              <li class="message first">
                <Portrait name={name} />
                <div class="byline">
                  <bdi>{name}</bdi>
                </div>
                <Markdown text={content} />
              </li>
            ))}
          </ol>
        </div>
      </div>
      <div class="composer padded">
        <Form
          inline
          submit="Send"
          onSubmit={async (form) => {
            setAuthor(form.text('author'));
            await (
              await lobby.current
            )?.say({ author: form.text('author'), content: form.text('content') });
          }}
        >
          <Field label="Name" name="author" value={author} />
          <Field label="Message" name="content" />
        </Form>
      </div>
    </>
  );
}
