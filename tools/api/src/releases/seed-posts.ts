import { ok, type HttpClient, type TestUser } from '@eludris/testing';
import type { Id } from '@eludris/todel';
import type { Question } from './questions';

/** Posts, and what came with them. The owner must be an admin by now. */
export async function seedPosts(
  { owner, member, outsider }: Record<'owner' | 'member' | 'outsider', TestUser>,
  bot: HttpClient,
): Promise<Question[]> {
  const { id, general } = await owner.createSphere({ slug: 'forum', type: 'FORUM' }, member);
  const at = `/spheres/${id}`;
  const tag = await owner.make(`${at}/tags`, { name: 'Вопрос' });
  const poll = { type: 'POLL', title: 'Which fern?', options: ['Holly', '羊歯'], tag_ids: [tag] };
  const post = `/posts/${await member.make(`${at}/posts`, poll)}`;
  const comment = (content: string, parent_id?: Id) =>
    owner.make(`${post}/comments`, { content, parent_id });
  const gap = await comment('Withdrawn');
  await ok(member.put(`/comments/${await comment('A reply', gap)}/vote`, { value: -1 }));
  await ok(owner.delete(`/comments/${gap}`));
  await ok(owner.put(`${post}/vote`, { value: 1 }));
  await ok(owner.put(`${post}/poll`, { choice: 1 }));
  await ok(outsider.put('/users/member/follow'));
  await ok(owner.post('/admin/awards', { amount: 5, reason: 'Fair', user_ids: [member.id] }));
  await ok(owner.put(`${at}/verification`, { namespace: 'ferns' }));
  await ok(owner.put(`/admin/applications/${id}`, { approved: true }));

  await ok(bot.get(`${at}/join`));
  const options = [{ name: 'sides', type: 'INTEGER' }];
  await ok(bot.put('/commands', { commands: [{ name: 'roll', options }] }));
  const components = [{ type: 'BUTTON', custom_id: 'again', label: 'Again' }];
  await ok(bot.post(`/channels/${general}/messages`, { content: '4', components }));

  const paths = {
    owner: [post, `${post}/comments`, `${at}/posts?tag_id=${tag}`, `${at}/verification`],
    member: [
      '/account/social-credit',
      `/channels/${general}/commands`,
      `/channels/${general}/messages`,
    ],
    outsider: ['/feed', '/invites/ferns', `${at}/posts/search?query=fern`],
  };
  return Object.entries(paths).flatMap(([as, all]) => all.map((api) => ({ api, as })));
}
