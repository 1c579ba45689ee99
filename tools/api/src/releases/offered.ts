// What a release offered: `surface.json`, `documents.json` and `types.tar.gz`.
import { symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { run, tempFolder } from '@eludris/testing';
import { breaksBetween } from '../breaks';
import type { ApiDocument, DocumentName } from '../documents';
import type { Surface } from '../surface/surface';
import { pinnedJson, pinnedPath, releases } from './release';
import { outputOf } from './stored-data';

export const releasedSurface = (release: string): Surface =>
  pinnedJson(release, 'surface.json') as Surface;

/** What a document breaks of any release that had it. */
export const releasedDocumentBreaks = (name: DocumentName, document: ApiDocument): string[] =>
  releases().flatMap((release) => {
    const old = (pinnedJson(release, 'documents.json') as Partial<Record<string, ApiDocument>>)[
      name
    ];
    return old ? breaksBetween(old, document).map((each) => `since ${release}: ${each}`) : [];
  });

/** A folder that holds the release's `dist/types`, and in which its imports resolve. */
export async function unpackTypes(release: string): Promise<string> {
  const folder = tempFolder();
  await outputOf(run('tar', ['-xzf', pinnedPath(release, 'types.tar.gz'), '-C', folder]));
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'));
  return folder;
}
