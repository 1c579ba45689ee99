import type { Dimensions } from './inspect';

export async function measureImage(path: string): Promise<Dimensions | undefined> {
  const { default: sharp } = await import('sharp');
  sharp.cache(false);
  try {
    return (await sharp(path, { failOn: 'none', limitInputPixels: false }).metadata()).autoOrient;
  } catch {
    return undefined;
  }
}
