import { Client, type User } from '@eludris/client';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { BotVerification } from '../spheres/verification';
import { mayInSphere, sphereName } from '../store/lookup';
import { instanceUrl, session } from '../store/home';
import { client, state } from '../store/session';
import { Action, Problem, useLoaded } from '../ui/actions';
import { Copyable } from '../ui/copying';
import { Opens } from '../ui/dialogs';
import { Field, Form } from '../ui/forms';
import { Person } from '../ui/pieces';

interface Issued {
  user: User;
  token: string;
}

/** A bot joins as anyone does, so this can be done for it only while its token is at hand. */
async function bringInto(sphere: number, token: string): Promise<void> {
  const { code } = await client.api.createInvite({ sphere, body: { max_uses: 1, expires_in: 60 } });
  await new Client(instanceUrl, { token }).api.acceptInvite({ code, members: 'lazy' });
}

function NewToken({ user, token }: Issued): JSX.Element {
  const spheres = state().spheres.filter((sphere) => mayInSphere(sphere, 'InviteOthers'));
  return (
    <div class="card">
      <p>Copy the token of {user.username} now, as it is shown once.</p>
      <div class="entry">
        <Copyable label="Bot token" text={token} />
      </div>
      {spheres.length > 0 && (
        <Form
          inline
          submit="Add the bot"
          done="Added"
          onSubmit={(form) => bringInto(Number(form.text('sphere')), token)}
        >
          <Field
            label="To a sphere"
            name="sphere"
            choices={spheres.map((each) => [each.id, sphereName(each)])}
          />
        </Form>
      )}
    </div>
  );
}

export function Bots(): JSX.Element {
  const [issued, setIssued] = useState<Issued>();
  const { value: bots, error, reload } = useLoaded(() => client.api.getBots(), issued);
  return (
    <>
      <p class="muted">
        A bot is an account for a program of yours, which logs in with a token. It joins spheres by
        invite, as people do.
      </p>
      <Form
        inline
        submit="Create bot"
        onSubmit={(form) =>
          client.api.createBot({ body: { username: form.text('username') } }).then(setIssued)
        }
      >
        <Field label="Username of a new bot" name="username" />
      </Form>
      {issued && bots?.some(({ id }) => id === issued.user.id) && <NewToken {...issued} />}
      <Problem error={error} />
      <ul>
        {bots?.map((bot) => (
          <Person key={bot.id} user={bot}>
            {session.info?.verification && (
              <Opens title={`Verification of ${bot.username}`} label="Verification">
                {() => <BotVerification botId={bot.id} />}
              </Opens>
            )}
            <Action
              class=""
              confirm={`Replace the token of ${bot.username}? The old one stops working.`}
              onClick={() => client.api.resetBotToken({ botId: bot.id }).then(setIssued)}
            >
              New token
            </Action>
            <Action
              confirm={`Delete ${bot.username} for good?`}
              onClick={() => client.api.deleteBot({ botId: bot.id }).then(reload)}
            >
              Delete
            </Action>
          </Person>
        ))}
      </ul>
    </>
  );
}
