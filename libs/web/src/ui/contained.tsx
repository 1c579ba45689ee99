import type { ComponentChildren, JSX } from 'preact';
import { useErrorBoundary } from 'preact/hooks';

interface Props {
  /** Without one, nothing is caught. */
  host: string | undefined;
  instead?: ComponentChildren;
  children: ComponentChildren;
}

function Boundary({ instead, children }: Props): JSX.Element {
  const [error] = useErrorBoundary(console.error) as unknown[];
  return <>{error ? instead : children}</>;
}

/** Whatever a host has sent, it can break only what is drawn from that. */
export const Contained = (props: Props): JSX.Element =>
  props.host ? <Boundary {...props} /> : <>{props.children}</>;
