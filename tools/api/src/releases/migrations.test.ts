import { migrationHashes } from './migrations';
import { pinnedJson, releases } from './release';

test.each(releases())('the migrations of %s are unchanged, and new ones follow them', (release) => {
  const released = Object.entries(pinnedJson(release, 'migrations.json'));
  expect(released).not.toEqual([]);
  expect(Object.entries(migrationHashes('.')).slice(0, released.length)).toEqual(released);
});
