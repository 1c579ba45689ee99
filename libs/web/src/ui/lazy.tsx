import type { ComponentType, JSX } from 'preact';
import { Problem, useLoaded } from './actions';

/** A screen whose code is fetched when it is first shown. */
export function lazy<Props extends object>(
  load: () => Promise<ComponentType<Props>>,
): (props: Props) => JSX.Element {
  let View: ComponentType<Props> | undefined;
  const fetchView = async () => void (View ??= await load());
  return function Lazy(props) {
    const { error } = useLoaded(fetchView, undefined);
    if (View) return <View {...props} />;
    return (
      <Problem error={error && new Error('This page could not be loaded. Reload to try again.')} />
    );
  };
}
