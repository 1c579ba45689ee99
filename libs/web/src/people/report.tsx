import type { Id, Report } from '@eludris/client';
import type { JSX } from 'preact';
import { client } from '../store/session';
import { Field, Form } from '../ui/forms';

export const ReportForm = ({ type, id }: { type: Report['type']; id: Id }): JSX.Element => (
  <Form
    submit="Send report"
    done="Sent to whoever runs this instance"
    onSubmit={(form) =>
      client.api.createReport({ body: { type, id, reason: form.text('reason') } })
    }
  >
    <Field
      label={type === 'USER' ? 'What have they done?' : 'What is wrong with it?'}
      name="reason"
      type="textarea"
    />
  </Form>
);
