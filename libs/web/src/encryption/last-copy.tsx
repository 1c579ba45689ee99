/** Before a session ends that may hold the last copy of the user's key, they show that they have its recovery code. */
import type { Id, OwnKeyStatus } from '@eludris/client';
import { render, type ComponentChildren, type JSX } from 'preact';
import { useState } from 'preact/hooks';
import { client } from '../store/session';
import { Action } from '../ui/actions';
import { confirmed } from '../ui/confirmation';
import { Dialog } from '../ui/dialogs';
import { counted } from '../ui/formats';
import { Field, Form } from '../ui/forms';
import { RecoveryCode } from './recovery-code';

const { encryption } = client;

/** The sessions that a step ends. */
export type Ending = 'this' | 'others' | Id;

interface Props {
  own: OwnKeyStatus;
  /** Names the step on its button. */
  verb: string;
  answer: (goesOn: boolean) => void;
}

const holdersIn = ({ sessions, sessionId }: OwnKeyStatus): Id[] =>
  sessions.filter(({ id, trusted }) => trusted && id !== sessionId).map(({ id }) => id);

const CodeForm = ({ verb, answer }: Props): JSX.Element => (
  <Form
    submit={verb}
    onSubmit={(form) => encryption.recover(form.text('code')).then(() => answer(true))}
  >
    <Field
      label="Recovery code"
      name="code"
      hint="The one for encryption, with 32 letters and digits"
    />
  </Form>
);

const Answers = ({ answer, children }: Props & { children: ComponentChildren }): JSX.Element => (
  <div class="row answers">
    <button type="button" onClick={() => answer(false)}>
      Cancel
    </button>
    {children}
  </div>
);

function Leaving(props: Props): JSX.Element {
  const { own, verb, answer } = props;
  const [code, setCode] = useState(own.newRecoveryCode);
  const [isKept, setIsKept] = useState(false);
  const others = holdersIn(own).length;
  const yes = (label: string) => (
    <button type="button" class="primary yes" onClick={() => answer(true)}>
      {label}
    </button>
  );
  const makeNew = (
    <Action onClick={() => encryption.replaceRecoveryCode().then(setCode)}>
      I lost it. Make a new code
    </Action>
  );
  if (isKept)
    return (
      <>
        <p>After your next log-in, enter that code under Settings, Encryption.</p>
        <Answers {...props}>{yes(verb)}</Answers>
      </>
    );
  if (code)
    return (
      <>
        <p>Your key is about to leave this browser. This is your new recovery code for it.</p>
        <RecoveryCode code={code} onKept={() => setIsKept(true)} />
      </>
    );
  if (others > 0)
    return (
      <>
        <p>
          Your key is about to leave this browser. You have {counted(others, 'other session')} with
          it, but a device can lose its copy unnoticed. Then only your recovery code opens your
          encrypted conversations.
        </p>
        <Answers {...props}>
          {makeNew}
          {yes(`I have it. ${verb}`)}
        </Answers>
      </>
    );
  return (
    <>
      <p>
        The only copy of your key is about to leave this browser. After that, nothing but your
        recovery code opens your encrypted conversations. Enter it, to be sure that it works.
      </p>
      <CodeForm {...props} />
      <Answers {...props}>{makeNew}</Answers>
    </>
  );
}

const EndingOthers = (props: Props): JSX.Element => (
  <>
    <p>
      This logs out the last device that has your encryption key, and this browser does not have it.
      Enter your recovery code to bring the key here first.
    </p>
    <CodeForm {...props} />
    <p>
      Without the code, <a href="#/settings/encryption">pair this browser</a> from that device, and
      make a new code. If you have neither, you may lose your encrypted conversations for good.
    </p>
    <Answers {...props}>
      <Action class="danger" onClick={() => props.answer(true)}>
        Go on without the key
      </Action>
    </Answers>
  </>
);

const ask = (View: (props: Props) => JSX.Element, given: Omit<Props, 'answer'>): Promise<boolean> =>
  new Promise((resolve) => {
    const root = document.createElement('div');
    function answer(goesOn: boolean): void {
      render(null, root);
      resolve(goesOn);
    }
    render(
      <Dialog title="Do you have your recovery code?" onClose={() => answer(false)}>
        <div class="form">
          <View {...given} answer={answer} />
        </div>
      </Dialog>,
      root,
    );
  });

/** Tells whether to go ahead. */
export async function confirmEnding(ending: Ending, verb: string): Promise<boolean> {
  const own = await encryption.status().catch(() => undefined);
  if (!own)
    return confirmed(
      'This browser cannot check your encryption key, and this may cost its last copy. Go on only if you have your recovery code.',
      verb,
    );
  if (own.state === 'trusted') return ending !== 'this' || ask(Leaving, { own, verb });
  const holders = holdersIn(own);
  const endsAll = holders.every((id) => ending === 'others' || ending === id);
  return holders.length === 0 || !endsAll || ask(EndingOthers, { own, verb });
}
