/** The events of GitHub's webhooks that are worth a message. */
import { Maybe, type EmbedIn } from '@eludris/todel';
import Type, { type Static } from 'typebox';
import {
  bold,
  embedOf,
  link,
  part,
  plain,
  shortened,
  text,
  type MaybeText,
  type Post,
} from './compose';

const MAX_COMMITS = 5;
const MAX_QUOTED_LENGTH = 500;
const COLOURS = { good: '#1f883d', bad: '#cf222e', done: '#8250df', neutral: '#6e7781' };

const flag = Maybe(Type.Boolean());
const page = { html_url: text, body: text };
const thread = part({ ...page, number: Maybe(Type.Integer()), title: text, merged: flag });

export const GitHubEvent = Type.Object(
  {
    action: text,
    sender: part({ login: text, avatar_url: text }),
    repository: part({ full_name: text, html_url: text }),
    organization: part({ login: text }),
    ref: text,
    ref_type: text,
    compare: text,
    forced: flag,
    commits: Maybe(Type.Array(Type.Object({ id: text, url: text, message: text }))),
    issue: thread,
    pull_request: thread,
    discussion: thread,
    comment: part({ ...page, commit_id: text }),
    review: part({ ...page, state: text }),
    release: part({ ...page, name: text, tag_name: text }),
    forkee: part({ full_name: text, html_url: text }),
    workflow_run: part({ name: text, html_url: text, head_branch: text, conclusion: text }),
  },
  { title: 'GitHubEvent' },
);
type GitHubEvent = Static<typeof GitHubEvent>;

interface News {
  /** What the sender did. */
  deed: string;
  url?: MaybeText;
  details?: MaybeText[];
  colour?: keyof typeof COLOURS;
}

/** Strangers write this text, so it can neither mention anyone nor hide a link behind other words. */
const quoted = (body: MaybeText): string[] => [
  plain(
    shortened(
      (body ?? '')
        .slice(0, 20_000)
        .replace(/<!--[^]*?(-->|$)/g, '')
        .trim(),
      MAX_QUOTED_LENGTH,
    ),
  ),
];

const subjectOf = ({ pull_request, issue, discussion }: GitHubEvent): string => {
  const { number, title } = pull_request ?? issue ?? discussion ?? {};
  return `#${number ?? ''}: ${title ?? ''}`;
};

function push({ ref, commits, forced, compare }: GitHubEvent): News | undefined {
  const count = commits?.length ?? 0;
  // Branches and tags that come and go have events of their own.
  if (!ref?.startsWith('refs/heads/') || (count === 0 && !forced)) return undefined;
  const lines = (commits ?? []).slice(-MAX_COMMITS).map(({ id, url, message }) => {
    const subject = shortened(message?.split('\n', 1)[0] ?? '', 100);
    return `${link(plain(id?.slice(0, 7)), url)} ${plain(subject)}`;
  });
  const what = `${count} ${count === 1 ? 'commit' : 'commits'}`;
  return {
    deed: `${forced ? 'force-pushed' : 'pushed'} ${what} to ${ref.slice('refs/heads/'.length)}`,
    url: compare,
    details: lines,
  };
}

const threadNews =
  (noun: string) =>
  (event: GitHubEvent): News | undefined => {
    const {
      html_url: url,
      body,
      merged,
    } = event.pull_request ?? event.issue ?? event.discussion ?? {};
    const what = `${noun} ${subjectOf(event)}`;
    switch (event.action) {
      case 'opened':
      case 'created':
        return { deed: `opened ${what}`, url, details: quoted(body), colour: 'good' };
      case 'reopened':
        return { deed: `reopened ${what}`, url, colour: 'good' };
      case 'ready_for_review':
        return { deed: `readied ${what}`, url, colour: 'good' };
      case 'closed':
        return {
          deed: `${merged ? 'merged' : 'closed'} ${what}`,
          url,
          colour: merged ? 'done' : 'bad',
        };
      default:
        return undefined;
    }
  };

const commentNews =
  (subject = subjectOf) =>
  (event: GitHubEvent): News | undefined =>
    event.action === 'created'
      ? {
          deed: `commented on ${subject(event)}`,
          url: event.comment?.html_url,
          details: quoted(event.comment?.body),
        }
      : undefined;

function review(event: GitHubEvent): News | undefined {
  const { state, body, html_url: url } = event.review ?? {};
  // Each comment on a line comes with an empty review.
  if (event.action !== 'submitted' || (state === 'commented' && !body)) return undefined;
  const [verb, colour] =
    state === 'approved'
      ? (['approved', 'good'] as const)
      : state === 'changes_requested'
        ? (['asked for changes to', 'bad'] as const)
        : (['reviewed', 'neutral'] as const);
  return { deed: `${verb} ${subjectOf(event)}`, url, details: quoted(body), colour };
}

function workflowRun({ action, workflow_run }: GitHubEvent): News | undefined {
  const { name, head_branch, conclusion, html_url: url } = workflow_run ?? {};
  if (action !== 'completed' || conclusion === 'skipped') return undefined;
  const hasFailed = /failure|timed_out/.test(conclusion ?? '');
  return {
    deed: `ran ${name || 'a workflow'} on ${head_branch ?? 'a commit'}: ${conclusion?.replaceAll('_', ' ') ?? 'done'}`,
    url,
    colour: conclusion === 'success' ? 'good' : hasFailed ? 'bad' : 'neutral',
  };
}

const NEWS = new Map<string, (event: GitHubEvent) => News | undefined>(
  Object.entries({
    ping: () => ({ deed: 'connected this webhook' }),
    push,
    create: ({ ref_type, ref }) => ({ deed: `created the ${ref_type ?? ''} ${ref ?? ''}` }),
    delete: ({ ref_type, ref }) => ({ deed: `deleted the ${ref_type ?? ''} ${ref ?? ''}` }),
    issues: threadNews('issue'),
    pull_request: threadNews('pull request'),
    discussion: threadNews('discussion'),
    issue_comment: commentNews(),
    pull_request_review_comment: commentNews(),
    discussion_comment: commentNews(),
    commit_comment: commentNews(({ comment }) => `commit ${comment?.commit_id?.slice(0, 7) ?? ''}`),
    pull_request_review: review,
    release: ({ action, release }) =>
      action === 'published'
        ? {
            deed: `released ${release?.name || (release?.tag_name ?? '')}`,
            url: release?.html_url,
            details: quoted(release?.body),
            colour: 'done',
          }
        : undefined,
    fork: ({ forkee }) => ({
      deed: `forked it to ${forkee?.full_name ?? ''}`,
      url: forkee?.html_url,
    }),
    // GitHub's older name for a star. The newer event, `star`, would tell of each a second time.
    watch: () => ({ deed: 'starred it' }),
    workflow_run: workflowRun,
  } satisfies Record<string, (event: GitHubEvent) => News | undefined>),
);

/** Whether an event of this name can give a message. The others have any shape. */
export const isToldOf = (name: string): boolean => NEWS.has(name);

export function fromGitHub(name: string, event: GitHubEvent): Post | undefined {
  const news = NEWS.get(name)?.(event);
  if (!news) return undefined;
  const { sender, repository, organization } = event;
  const place = repository?.full_name ?? organization?.login;
  const title = `${place ? `[${place}] ` : ''}${sender?.login ?? 'Someone'} ${news.deed}`;
  const embeds: EmbedIn[] = embedOf(
    [bold(link(plain(title), news.url ?? repository?.html_url)), ...(news.details ?? [])],
    { colour: COLOURS[news.colour ?? 'neutral'] },
  );
  return { embeds, avatar: sender?.avatar_url };
}
