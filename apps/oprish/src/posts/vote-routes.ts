import { IdSchema, notFound, Vote, VoteCast, type Id } from '@eludris/todel';
import Type from 'typebox';
import { onPost, transactChecked } from '../access';
import { route } from '../context';
import { prepareVote } from './voting';

const guard = onPost('React');

const voting = (what: 'post' | 'comment') => ({
  needs: guard.needs,
  ...route({
    method: 'PUT',
    path: `/${what}s/:${what}Id/vote`,
    summary: `Vote a ${what} up or down, or with 0 neither. Nobody else learns how you voted.`,
    auth: 'required',
    bucket: 'vote',
    params: Type.Object({ [`${what}Id`]: IdSchema }),
    body: VoteCast,
    response: { status: 200, schema: Vote },
    async handler(context, { caller, params, body }) {
      const request = { caller, params: params as Record<string, Id> };
      const vote = await transactChecked(context, request, guard, (db, access) =>
        prepareVote(db, access, body.value),
      );
      if (!vote) throw notFound();
      return vote;
    },
  }),
});

export const votePost = voting('post');
export const voteComment = voting('comment');
