import { releasedSurface } from '../releases/offered';
import { releases } from '../releases/release';
import { readSurface } from './surface';
import { surfaceBreaks } from './surface-breaks';

let today;
beforeAll(async () => {
  today = await readSurface();
});

test.each(releases())('the exports, commands and config keys of %s still work', (release) => {
  expect(surfaceBreaks(releasedSurface(release), today)).toEqual([]);
});

describe('the check of exports, commands and config keys', () => {
  function breaksAfter(change) {
    const changed = structuredClone(today);
    const { libraries, commands, settings, variables } = changed;
    change({
      client: libraries['eludris/client'].values,
      todel: libraries['eludris/todel'].values,
      commands,
      deploy: commands['eludris deploy'],
      logs: commands['eludris logs'],
      settings,
      oprish: settings.properties.oprish.properties,
      variables,
    });
    return surfaceBreaks(today, changed);
  }
  const remove = (list, item) => list.splice(list.indexOf(item), 1);
  const needed = { required: true, variadic: false, value: 'required' };

  test.each([
    ['eludris/client Lobby is gone', ({ client }) => delete client.Lobby],
    ['eludris/todel v03.Message is gone', ({ todel }) => delete todel['v03.Message']],
    ['eludris/todel timeOfId is now a number', ({ todel }) => (todel.timeOfId = 'number')],
    ['eludris users list is gone', ({ commands }) => delete commands['eludris users list']],
    ['eludris deploy -y is gone', ({ deploy }) => delete deploy.flags['-y']],
    [
      'eludris restore --data-only is gone',
      ({ commands }) => delete commands['eludris restore'].flags['--data-only'],
    ],
    ['eludris deploy --name is now required', ({ deploy }) => (deploy.flags['--name'] = needed)],
    ['eludris deploy --key is now required', ({ deploy }) => (deploy.flags['--key'] = needed)],
    [
      'eludris deploy --yes now takes a value',
      ({ deploy }) => (deploy.flags['--yes'].value = 'optional'),
    ],
    [
      'eludris deploy --host no longer takes a value',
      ({ deploy }) => (deploy.flags['--host'].value = 'none'),
    ],
    [
      'eludris deploy --host now takes only some values',
      ({ deploy }) => (deploy.flags['--host'].choices = ['a']),
    ],
    [
      'eludris deploy --host takes another number of values',
      ({ deploy }) => (deploy.flags['--host'].variadic = true),
    ],
    ['eludris logs argument 1 is gone', ({ logs }) => logs.arguments.pop()],
    ['eludris logs argument 1 is now required', ({ logs }) => (logs.arguments[0].required = true)],
    ['eludris logs argument 2 is now required', ({ logs }) => logs.arguments.push(needed)],
    [
      'eludris logs argument 1 lost "keydb"',
      ({ logs }) => remove(logs.arguments[0].choices, 'keydb'),
    ],
    [
      'eludris reports no longer runs list',
      ({ commands }) => delete commands['eludris reports'].default,
    ],
    ['Eludris.toml.oprish.lobby is gone', ({ oprish }) => delete oprish.lobby],
    [
      'Eludris.toml.oprish.rate_limits.info is gone',
      ({ oprish }) => delete oprish.rate_limits.properties.info,
    ],
    ['Eludris.toml.oprish.lobby has another type', ({ oprish }) => (oprish.lobby.type = 'string')],
    [
      'Eludris.toml.oprish.bio_limit has a stricter maximum',
      ({ oprish }) => oprish.bio_limit.maximum--,
    ],
    [
      'Eludris.toml.oprish.url has a stricter rule',
      ({ oprish }) => (oprish.url.rule = 'socketUrl'),
    ],
    [
      'Eludris.toml.rate_limit_multiplier has a stricter exclusiveMinimum',
      ({ settings }) => settings.properties.rate_limit_multiplier.exclusiveMinimum++,
    ],
    [
      'Eludris.toml.registration lost "invite"',
      ({ settings }) => remove(settings.properties.registration.enum, 'invite'),
    ],
    [
      'Eludris.toml.description is now required',
      ({ settings }) => settings.required.push('description'),
    ],
    ['.env STARTUP_WAIT is gone', ({ variables }) => remove(variables, 'STARTUP_WAIT')],
    ['.env DATABASE_PASSWORD is gone', ({ variables }) => remove(variables, 'DATABASE_PASSWORD')],
  ])('finds: %s', (finding, change) => {
    expect(breaksAfter(change)).toEqual([finding]);
  });

  test('lets additions and looser rules pass', () => {
    const change = ({ client, commands, deploy, logs, oprish, variables }) => {
      client.added = 'function';
      commands['eludris added'] = { arguments: [needed], flags: {} };
      deploy.flags['--added'] = { ...needed, required: false };
      deploy.flags['--name'].value = 'optional';
      logs.arguments[0].choices.push('added');
      oprish.added = { type: 'boolean' };
      oprish.bio_limit.maximum++;
      variables.push('ADDED');
    };
    expect(breaksAfter(change)).toEqual([]);
  });
});
