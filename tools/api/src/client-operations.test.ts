import { readFileSync } from 'node:fs';
import { clientOperations, OPERATIONS_FILE } from './client-operations';
import { snapshotOf } from './documents';

test("the client's calls are those of the API document. `npm run api:snapshot` renews them", async () => {
  expect(readFileSync(OPERATIONS_FILE, 'utf8')).toBe(
    await clientOperations(snapshotOf('oprish-0.4')),
  );
});

test('a new route becomes a typed call', async () => {
  const json = (schema) => ({ content: { 'application/json': { schema } } });
  const named = (name) => ({ $ref: `#/components/schemas/${name}` });
  const put = {
    operationId: 'plant',
    summary: 'Plants.',
    parameters: [
      { name: 'bed', in: 'path', required: true, schema: { type: 'string' } },
      { name: 'depth', in: 'query', schema: { enum: ['low', 'high'] } },
      { name: 'X-Tool', in: 'header', schema: { type: 'string' } },
    ],
    requestBody: json(named('Seeds')),
    responses: { 200: json({ type: 'array', items: named('User') }), 204: {}, 404: json({}) },
  };
  const Seeds = {
    type: 'object',
    required: ['kinds'],
    properties: {
      kinds: { type: 'array', items: { anyOf: [{ type: 'integer' }, { const: 'any' }] } },
      note: { type: ['string', 'null'] },
    },
  };
  const document = { paths: { '/beds/{bed}': { put } }, components: { schemas: { Seeds } } };
  const text = (await clientOperations(document)).replace(/\s+/g, ' ');

  expect(text).toContain(
    "/** Plants. */ plant: (input: { bed: number | string; depth?: 'low' | 'high'; " +
      "body: { kinds: (number | 'any')[]; note?: string | null }; }) => Promise<t.User[] | undefined>;",
  );
  expect(text).toContain("plant: { method: 'PUT', path: '/beds/{bed}' }");
});
