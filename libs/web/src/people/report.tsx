import type { Id, Report, Verdict } from '@eludris/client';
import type { JSX } from 'preact';
import { client, host } from '../store/session';
import { Field, Form } from '../ui/forms';

export const ReportForm = ({
  type,
  id,
  verdict,
}: {
  type: Report['type'];
  id: Id;
  verdict?: Verdict;
}): JSX.Element => (
  <Form
    submit="Send report"
    done={`Sent to whoever runs ${host ?? 'this instance'}`}
    onSubmit={(form) =>
      client.api.createReport({ body: { type, id, reason: form.text('reason') } })
    }
  >
    {verdict?.status === 'opened' && (
      <p>
        This is encrypted. A report shows it to whoever runs this instance, with the keys to its
        files.
      </p>
    )}
    <Field
      label={type === 'USER' ? 'What have they done?' : 'What is wrong with it?'}
      name="reason"
      type="textarea"
    />
  </Form>
);
