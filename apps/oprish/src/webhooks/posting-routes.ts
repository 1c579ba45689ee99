import { IdSchema, invalid, Message } from '@eludris/todel';
import Type from 'typebox';
import { route } from '../context';
import { maxBodyBytesOf } from '../fields';
import { DiscordMessage, fromDiscord } from './discord';
import { fromGitHub, GitHubEvent, isToldOf } from './github';
import { admit, checked, MAX_BODY_BYTES, post, postForm, readPayload } from './receiving';
import { fromSlack, SlackMessage } from './slack';

const PATH = '/webhooks/:webhookId/:token';
const GITHUB_EVENT = 'X-GitHub-Event';

/** A push lists up to 2,048 commits, each with its files. */
const MAX_GITHUB_BYTES = 5 * MAX_BODY_BYTES;

const POSTING = {
  method: 'POST',
  auth: 'optional',
  bucket: 'execute_webhook',
  per: 'address',
  params: Type.Object({ webhookId: IdSchema, token: Type.String() }),
  readsBody: true,
} as const;

export const executeWebhook = route({
  ...POSTING,
  path: PATH,
  summary:
    "Post through a webhook, with Discord's body. Without `wait`, the reply is an empty 204.",
  query: Type.Object({ wait: Type.Optional(Type.Boolean()) }),
  body: DiscordMessage,
  form: Type.Object({
    payload_json: Type.Optional(Type.String({ description: 'The JSON body.' })),
    'files[0]': Type.Optional(
      Type.String({ format: 'binary', description: 'Up to 10, under any names.' }),
    ),
  }),
  response: { status: 200, schema: Message, orEmpty: true },
  async handler(context, request) {
    const clearance = await admit(context, request);
    const translate = (payload: unknown) => fromDiscord(checked(DiscordMessage, payload));
    const message = /^multipart\/form-data/i.test(request.raw.request.get('content-type') ?? '')
      ? await postForm(context, request, clearance, translate)
      : await post(
          context,
          request,
          translate(await readPayload(request, maxBodyBytesOf(context.config))),
        );
    // Tools that were written for Discord look for exactly this status.
    if (!request.query.wait) request.raw.response.status(204).end();
    return message;
  },
});

export const executeSlackWebhook = route({
  ...POSTING,
  path: `${PATH}/slack`,
  summary: "Post through a webhook, with Slack's body. The reply is the text `ok`.",
  body: SlackMessage,
  response: { status: 200, bytes: true },
  async handler(context, request) {
    await admit(context, request);
    const body = checked(SlackMessage, await readPayload(request, MAX_BODY_BYTES));
    await post(context, request, fromSlack(body, context.config.messageLimit));
    // Alertmanager takes any other answer for a failure.
    request.raw.response.type('text').send('ok');
  },
});

export const executeGitHubWebhook = route({
  ...POSTING,
  path: `${PATH}/github`,
  summary: 'Take an event from GitHub. One that is not worth a message is passed over.',
  headers: { [GITHUB_EVENT]: "The event's name." },
  body: GitHubEvent,
  response: { status: 204 },
  async handler(context, request) {
    await admit(context, request);
    const name = request.raw.request.get(GITHUB_EVENT);
    if (!name) throw invalid(GITHUB_EVENT, `The header ${GITHUB_EVENT} must name the event`);
    const payload = await readPayload(request, MAX_GITHUB_BYTES);
    const wanted = isToldOf(name) && fromGitHub(name, checked(GitHubEvent, payload));
    if (wanted) await post(context, request, wanted);
  },
});
