import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** One folder for each release, written once by `npm run release:pin`. */
export const RELEASES_FOLDER = resolve('tools/api/releases');

export const ENGINES = ['sqlite', 'mariadb'] as const;
export type Engine = (typeof ENGINES)[number];

/** The later of the two times at which each release was asked its questions. */
export const YEAR_MS = 365 * 86_400_000;

export const releases = (): string[] => readdirSync(RELEASES_FOLDER);

export const pinnedPath = (release: string, ...names: string[]): string =>
  join(RELEASES_FOLDER, release, ...names);

export const pinnedJson = (release: string, ...names: string[]): unknown =>
  JSON.parse(readFileSync(pinnedPath(release, ...names), 'utf8'));
