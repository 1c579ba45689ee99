import type { Message } from '@eludris/client';
import { Fragment, type JSX } from 'preact';
import { channelName, type Place } from '../store/lookup';
import { MessageView } from './message';
import { routeTo } from './message-tools';

/** Messages out of their context, each with the way there. */
export const Found = ({
  messages,
  place: { sphere },
}: {
  messages: Message[];
  place: Place;
}): JSX.Element => (
  <ol class="found">
    {messages.map((message) => (
      <Fragment key={message.id}>
        <li class="row found-in">
          <bdi class="grow muted">{sphere && `# ${channelName(message.channel)}`}</bdi>
          <a class="button" href={routeTo(message)}>
            Jump
          </a>
        </li>
        <MessageView message={message} place={{ channel: message.channel, sphere }} isApart />
      </Fragment>
    ))}
  </ol>
);
