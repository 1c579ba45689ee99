import type { Component, Id, InteractionCreate } from '@eludris/client';
import type { JSX } from 'preact';
import { Action, Problem, useAction } from '../ui/actions';
import { Opens } from '../ui/dialogs';
import { Check, Form } from '../ui/forms';
import { interact } from './interactions';

interface Props {
  component: Component;
  use: (values?: string[]) => Promise<void>;
}

function Menu({ component: { label, options }, use }: Props): JSX.Element {
  const { run, isBusy, error } = useAction();
  return (
    <>
      <select
        aria-label={label}
        aria-busy={isBusy}
        value=""
        onChange={({ currentTarget: { value } }) => run(() => use([value]))}
      >
        <option value="" disabled>
          {label}
        </option>
        {options?.map((option) => (
          <option value={option.value}>{option.label}</option>
        ))}
      </select>
      <Problem error={error} />
    </>
  );
}

function Control({ component, use }: Props): JSX.Element {
  const { label, style, disabled, options, multiple } = component;
  if (disabled)
    return (
      <button type="button" disabled>
        {label}
      </button>
    );
  if (!options)
    return (
      <Action class={style?.toLowerCase()} onClick={use}>
        {label}
      </Action>
    );
  if (!multiple) return <Menu component={component} use={use} />;
  return (
    <Opens title={label} dialogClass="small">
      {(close) => (
        <Form submit="Choose" onSubmit={(form) => use(form.all('values')).then(close)}>
          {options.map((option) => (
            <Check name="values" {...option} />
          ))}
        </Form>
      )}
    </Opens>
  );
}

export const Components = ({
  components,
  channelId,
  origin,
}: {
  components: Component[];
  channelId: Id;
  origin: Pick<InteractionCreate, 'message_id' | 'source_id'>;
}): JSX.Element => (
  <div class="row components">
    {components.map((component) => (
      <Control
        key={component.custom_id}
        component={component}
        use={(values) =>
          interact(channelId, { ...origin, type: 'COMPONENT', name: component.custom_id, values })
        }
      />
    ))}
  </div>
);
