import type { Report } from '@eludris/client';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { AttachmentView } from '../media/attachments';
import { client } from '../store/session';
import { Action, useEventCount } from '../ui/actions';
import { confirmed } from '../ui/confirmation';
import { formatMoment } from '../ui/formats';
import { Field, Form } from '../ui/forms';
import { Paged } from '../ui/paged';
import { Erase } from './users';

const { api } = client;

/** Evidence is shown as plain text, and its pictures only when asked for. */
function ReportCard({ report, reload }: { report: Report; reload: () => void }): JSX.Element {
  const { id, type, target_id, accused, accused_id, evidence, target_exists } = report;
  const what = type.toLowerCase();
  const remove = () =>
    type === 'SPHERE'
      ? api.adminRemoveSphere({ sphere: target_id })
      : api.adminRemoveMessage({ messageId: target_id });
  const [isDisabled, setDisabled] = useState(false);
  const [isForwarded, setForwarded] = useState(false);
  return (
    <li class="card form report">
      <h2>
        {report.forwarded_by ?? report.reporter} reports{' '}
        {type === 'USER' ? accused : `a ${what} of ${accused}`}
      </h2>
      <small class="muted">
        {formatMoment(report.created_at)} · {what} {target_id}
        {!target_exists && ', which is gone'}
        {report.urgent && ' · in a verified sphere'}
      </small>
      <p dir="auto">{report.reason}</p>
      {evidence && <blockquote dir="auto">{evidence}</blockquote>}
      {report.files.map(({ copy, original_id }) => (
        <div key={copy.id} class="row">
          <AttachmentView attachment={{ file: copy, description: null, spoiler: true }} />
          <Action
            confirm="Remove the original of this file?"
            onClick={() => api.adminRemoveFile({ file: original_id })}
          >
            Remove file
          </Action>
        </div>
      ))}
      <div class="row">
        {type !== 'USER' && target_exists && (
          <Action confirm={`Remove this ${what} for good?`} onClick={() => remove().then(reload)}>
            Remove {what}
          </Action>
        )}
        {accused_id > 1 && accused !== 'deleted-user' && (
          <>
            <Action
              onClick={() =>
                api.adminDisableUser({ user: accused_id }).then(() => setDisabled(true))
              }
            >
              {isDisabled ? 'Disabled' : 'Disable'} {accused}
            </Action>
            <Erase user={accused_id} name={accused} onDone={reload} />
          </>
        )}
        {report.accused_home && (
          <Action
            onClick={() => api.adminForwardReport({ reportId: id }).then(() => setForwarded(true))}
          >
            {isForwarded ? 'Passed' : 'Pass'} to {report.accused_home}
          </Action>
        )}
        <Action class="primary" onClick={() => api.adminCloseReport({ reportId: id }).then(reload)}>
          Close report
        </Action>
      </div>
    </li>
  );
}

export function Reports(): JSX.Element {
  return (
    <Paged<Report>
      changeKey={useEventCount('REPORT_CREATE')}
      empty="There are no open reports."
      load={(limit, last) =>
        api.adminGetReports({ limit, after: last?.id, after_urgent: last?.urgent })
      }
    >
      {(report, reload) => <ReportCard key={report.id} report={report} reload={reload} />}
    </Paged>
  );
}

const REMOVALS: [what: string, label: string, remove: (text: string) => Promise<void>][] = [
  ['sphere', "A sphere's slug or ID", (sphere) => api.adminRemoveSphere({ sphere })],
  ['message', "A message's ID", (id) => api.adminRemoveMessage({ messageId: Number(id) })],
  [
    'file',
    "A file's link or ID",
    (text) => api.adminRemoveFile({ file: /(\d+)(\/download)?(\?.*)?$/.exec(text)?.[1] ?? text }),
  ],
];

export const Remove = (): JSX.Element => (
  <>
    {REMOVALS.map(([what, label, remove]) => (
      <Form
        key={what}
        inline
        submit={`Remove ${what}`}
        done="Removed"
        onSubmit={async (form) =>
          (await confirmed(`Remove this ${what} for good?`, 'Remove'))
            ? remove(form.text('target').trim())
            : Promise.reject(new Error('Nothing was removed.'))
        }
      >
        <Field label={label} name="target" />
      </Form>
    ))}
  </>
);
