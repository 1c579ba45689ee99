import { files } from './001-files';
import { images } from './002-images';
import { imports } from './003-imports';
import { chat } from './004-chat';
import { community } from './005-community';
import { writeTurn } from './006-write-turn';
import { searchIndex } from './007-search-index';
import { messageTimes } from './008-message-times';
import { emojiSpellings } from './009-emoji-spellings';
import { guessedCharsets } from './010-guessed-charsets';
import { sanctions } from './011-sanctions';
import { botsOfTheBanned } from './012-bots-of-the-banned';
import { fileOwners } from './013-file-owners';
import { storageTotal } from './014-storage-total';
import { admins } from './015-admins';
import { signIn } from './016-sign-in';
import { notifications } from './017-notifications';
import { posts } from './018-posts';
import { forums } from './019-forums';
import { verification } from './020-verification';
import { commands } from './021-commands';
import { voice } from './022-voice';
import { encryption } from './023-encryption';
import { federation } from './024-federation';
import { manyReactions } from './025-many-reactions';
import { fileLocks } from './026-file-locks';
import { sentFiles } from './027-sent-files';
import { earlierImports, importedFiles } from './028-imported-files';
import { rosters } from './029-rosters';
import { keyTimes } from './030-key-times';
import { blocksByPerson } from './031-blocks-by-person';
import { visitorsBlocksAndDms } from './032-visitors-blocks-and-dms';
import type { Migration, Repair } from './schema-kit';

export const REPAIRS: Record<string, Repair> = {
  '009-emoji-spellings': emojiSpellings,
  '010-guessed-charsets': guessedCharsets,
  '012-bots-of-the-banned': botsOfTheBanned,
  '014-storage-total': storageTotal,
  '019-forums': forums,
  '027-sent-files': sentFiles,
  '028-imported-files-earlier': earlierImports,
  '032-visitors-blocks-and-dms': visitorsBlocksAndDms,
};

const SCHEMA_CHANGES: Record<string, Migration> = {
  '001-files': files,
  '002-images': images,
  '003-imports': imports,
  '004-chat': chat,
  '005-community': community,
  '006-write-turn': writeTurn,
  '007-search-index': searchIndex,
  '008-message-times': messageTimes,
  '011-sanctions': sanctions,
  '013-file-owners': fileOwners,
  '015-admins': admins,
  '016-sign-in': signIn,
  '017-notifications': notifications,
  '018-posts': posts,
  '020-verification': verification,
  '021-commands': commands,
  '022-voice': voice,
  '023-encryption': encryption,
  '024-federation': federation,
  '025-many-reactions': manyReactions,
  '026-file-locks': fileLocks,
  '028-imported-files': importedFiles,
  '029-rosters': rosters,
  '030-key-times': keyTimes,
  '031-blocks-by-person': blocksByPerson,
};

/** In the order that they run. A released migration is never edited: add another. */
export const MIGRATIONS: Record<string, Migration> = Object.fromEntries(
  Object.entries({ ...SCHEMA_CHANGES, ...REPAIRS }).sort(([a], [b]) => (a < b ? -1 : 1)),
);
