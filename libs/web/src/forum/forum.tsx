import type { Sphere } from '@eludris/client';
import type { JSX } from 'preact';
import { EncryptionNotices, LockButton } from '../chat/sealing';
import { LevelButton } from '../notifications/levels';
import { forumOf, may } from '../store/lookup';
import { Action } from '../ui/actions';
import { Opens } from '../ui/dialogs';
import { Icon } from '../ui/icon';
import { Page, TopBar } from '../ui/pieces';
import { Hit, markPostsRead, PostSearch, useInbox } from './hits';
import { NewPost } from './post-forms';
import { PostList } from './post-list';
import { useTags } from './tags';

export function Forum({ sphere: { id } }: { sphere: Sphere }): JSX.Element {
  const [place, inbox, tags] = [forumOf(id), useInbox(id), useTags(id)];
  return (
    <>
      <TopBar title="Posts">
        <span class="topic" />
        <LockButton place={place} />
        <LevelButton place={place} />
        <Opens title="Search posts" class="quiet" dialogClass="high" label={<Icon name="search" />}>
          {() => <PostSearch sphere={id} />}
        </Opens>
        {may(place, 'SendMessage') && (
          <Opens title="New post" class="primary">
            {() => <NewPost place={place} />}
          </Opens>
        )}
      </TopBar>
      <div class="page">
        <div>
          <EncryptionNotices place={place} />
          {inbox.length > 0 && (
            <div class="card inbox">
              <div class="row">
                <h2 class="grow">For you</h2>
                <Action onClick={() => markPostsRead(id)}>Mark as read</Action>
              </div>
              <ul>
                {inbox.map((hit) => (
                  <Hit key={hit.id} hit={hit} sphere={id} />
                ))}
              </ul>
            </div>
          )}
          <PostList sphere={id} tags={tags} />
        </div>
      </div>
    </>
  );
}

export const Feed = (): JSX.Element => (
  <Page title="Feed">
    <PostList />
  </Page>
);
