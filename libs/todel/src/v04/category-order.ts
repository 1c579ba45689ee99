import type { Category } from './channels';
import type { Sphere } from './spheres';

/** A sphere's categories in the order in which they are shown. */
export const categoriesOf = ({ categories }: Pick<Sphere, 'categories'>): Category[] =>
  categories.toSorted((a, b) => a.position - b.position);

/**
 * The order on the wire: by position, except that the first category with a channel leads. The
 * official web client opens `categories[0].channels[0]`, and shows nothing at all without one.
 */
export function leadingWithChannel(inOrder: Category[]): Category[] {
  const first = inOrder.find(({ channels }) => channels.length > 0);
  return first ? [first, ...inOrder.filter((category) => category !== first)] : inOrder;
}
