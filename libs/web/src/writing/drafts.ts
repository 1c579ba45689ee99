import type { Id } from '@eludris/client';
import { changed } from '../store/changes';
import { keep, kept } from '../store/kept';
import { isPrivate, type Place } from '../store/lookup';
import { client, isPassing, onRecovery } from '../store/session';
import { Upload, type UploadFacts } from './upload';

export const MAX_ATTACHMENTS = 10;

/** What someone has put together for one message. */
export interface Writing {
  text: string;
  uploads: Upload[];
  replyTo?: { id: Id; name: string };
}

export type Kept<Value extends Writing> = Omit<Value, 'uploads'> & { uploads: UploadFacts[] };

/** What is being written in a channel. It outlives a look at another channel, and a reload. */
export class Draft implements Writing {
  text = '';
  uploads: Upload[] = [];
  replyTo: Writing['replyTo'];
  typedAt = 0;
  private readonly name: string;

  constructor(channelId: Id) {
    this.name = `draft ${channelId}`;
    const earlier = kept(this.name) as Kept<Writing> | undefined;
    if (earlier)
      this.update({ ...earlier, uploads: earlier.uploads.map((facts) => new Upload(facts)) });
  }

  get isEmpty(): boolean {
    return this.text.trim() === '' && this.uploads.length === 0;
  }

  update(changes: Partial<Writing> = {}): void {
    const { text, uploads, replyTo } = Object.assign(this, changes);
    for (const upload of uploads) upload.onChange = () => this.update();
    keep(this.name, this.isEmpty && !replyTo ? undefined : { text, uploads, replyTo });
  }

  attach(place: Place, files: Iterable<File>): void {
    const added = Array.from(files, (file) => Upload.of(file, isPrivate(place), place.channel.id));
    this.update({ uploads: [...this.uploads, ...added] });
    changed();
  }
}

const drafts = new Map<Id, Draft>();
client.on('status', (status) => status === 'closed' && drafts.clear());

export function draftOf(channelId: Id): Draft {
  const draft = drafts.get(channelId) ?? new Draft(channelId);
  drafts.set(channelId, draft);
  return draft;
}

onRecovery(() => {
  for (const upload of [...drafts.values()].flatMap(({ uploads }) => uploads))
    if (isPassing(upload.error)) void upload.start();
});
